import numpy as np

from reliability.stats.lives import Lives


def weibull_samples(design, lives, shape, samples, seed=1):
    """Synthetic samples of scale 1, watched in one of the ways in which workshops watch parts."""
    rng = np.random.default_rng(seed)
    group = np.repeat(np.arange(samples), lives)
    n = len(group)
    entry = rng.uniform(0, 1, n) * (rng.random(n) < 0.5) if design == "truncated" else np.zeros(n)
    limit = {
        "complete": np.inf,
        "third_suspended": rng.weibull(shape, n) * 2 ** (1 / shape),
        "fixed_age": 0.9,
        "few_of_many": (12 / np.max(lives)) ** (1 / shape),
        "truncated": entry + rng.uniform(0, 2, n),
    }[design]
    life = (entry**shape + rng.exponential(size=n)) ** (1 / shape)
    return Lives.of(np.minimum(life, limit), life < limit, entry=entry, group=group)
