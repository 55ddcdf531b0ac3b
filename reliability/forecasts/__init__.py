"""What the fitted lives predict for the parts now in place, and how earlier predictions fared."""
