"""Synthetic fleets whose true costs are known, to judge the advice by. Only `product` and `years` need Django."""
