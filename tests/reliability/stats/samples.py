import numpy as np
from scipy import stats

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


def inspected_samples(design, lives, shape, samples, seed=1):
    """Synthetic samples of scale 1, whose failures are found only when somebody looks."""
    rng = np.random.default_rng(seed)
    group = np.repeat(np.arange(samples), lives)
    n = len(group)
    entry = rng.uniform(0, 1, n) * (rng.random(n) < 0.5) if design == "truncated" else np.zeros(n)
    life = (entry**shape + rng.exponential(size=n)) ** (1 / shape)
    if design == "one_look":
        look = rng.uniform(0.2, 1.6, n)
        return Lives.of(look, life < look, last_ok=np.where(life < look, 0, np.nan), group=group)
    every = 0.5 if design == "coarse" else 0.25
    first = entry + (every if design in ("common", "coarse") else rng.uniform(0, every, n))
    limit = first + every * {"common": 4, "coarse": 5}.get(design, rng.integers(0, 9, n))
    found = first + every * np.ceil((life - first) / every)
    failed, exact = life < limit, (design == "half_exact") & (rng.random(n) < 0.5)
    last_ok = np.where(failed & ~exact, np.maximum(found - every, entry), np.nan)
    age = np.where(failed, np.where(exact, life, found), limit)
    return Lives.of(age, failed, entry=entry, last_ok=last_ok, group=group)


def cracked_parts():
    """Nelson, Applied Life Data Analysis (1982), p. 415: 167 turbine parts, inspected eight times. Months."""
    looks = [0, 6.12, 19.92, 29.64, 35.40, 39.72, 45.24, 52.32, 63.48]
    counts = [5, 16, 12, 18, 18, 2, 6, 17, 73]
    return Lives.of([*looks[1:], 63.48], [True] * 8 + [False], count=counts, last_ok=[*looks[:-1], np.nan])


def turbine_wheels():
    """Nelson (1982), p. 409: 432 wheels, each inspected once for cracks. Hundreds of hours."""
    looks = [4, 10, 14, 18, 22, 26, 30, 34, 38, 42, 46]
    cracked, sound = [0, 4, 2, 7, 5, 9, 9, 6, 22, 21, 21], [39, 49, 31, 66, 25, 30, 33, 7, 12, 19, 15]
    return Lives.of(looks * 2, [True] * 11 + [False] * 11, count=cracked + sound, last_ok=[0] * 11 + [np.nan] * 11)


def censored_data(lives):
    """Lives that were watched from new, as SciPy takes them."""
    low = np.where(lives.failed & (lives.last_ok >= 0), lives.last_ok, lives.age)
    ends = np.where(low > 0, low, -np.inf), np.where(lives.failed, lives.age, np.inf)
    return stats.CensoredData.interval_censored(*(np.repeat(end, lives.count.astype(int)) for end in ends))
