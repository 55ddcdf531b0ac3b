"""The kinds of study. Each module here, at any depth, may register one with `registry.register`."""
