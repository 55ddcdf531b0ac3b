import gc

# Starting up, and a large import, make a million objects that all stay. By default the collector walks them again and
# again. Every process reads this file first.
gc.set_threshold(50_000)
