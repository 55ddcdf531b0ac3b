"""What the demo has beyond its imported files, all of it synthetic.

A module's `populate(slug)` is called in each demo organisation's scope, once its files are imported and its results
computed, in the order of the modules' `ORDER`. A module can bring organisations of its own in a list called `demos`.
"""
