"""Studies of a fleet over a period, worked out when they are asked for."""
