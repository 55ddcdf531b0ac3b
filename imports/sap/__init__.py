"""What the kinds of SAP export share."""
