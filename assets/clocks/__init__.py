"""The arithmetic of clocks, on arrays and with no Django in it. Times are hours since 1970."""
