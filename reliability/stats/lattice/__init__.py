"""The life distribution of a part with its uncertainty: a Bayesian fit over a fixed lattice of forms and scales."""
