"""The invented plans and work of the demo."""
