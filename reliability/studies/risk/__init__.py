"""The studies of repairable units and of risk factors."""
