"""How often confidence bounds cover the truth, on synthetic lives: `python benchmarks/bounds.py`.

The lives go through the functions that the recompute and the life study call. It prints the tables of docs/methods.md,
and exits with 1 if a figure misses its limit by more than two standard errors of the simulation.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import stats

sys.path.insert(0, str(Path(__file__).parents[1]))

from reliability.stats.codes import NoFit
from reliability.stats.life_models import Family
from reliability.stats.life_study.bootstrap import bootstrap
from reliability.stats.life_study.fitting import Method, fit
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds

SEED = 1
# A table's row, and whether it keeps its limit.
Row = tuple[list[str], bool]


def simulate(design: str, lives: int, shape: float, samples: int) -> Lives:
    """Weibull lives of scale 1."""
    random, n = np.random.default_rng([SEED, lives, int(shape * 10), len(design)]), samples * lives
    entry = random.uniform(0, 1, n) * (random.random(n) < 0.5) if design == "half truncated" else np.zeros(n)
    limit = {
        "complete": np.inf,
        "a third suspended": random.weibull(shape, n) * 2 ** (1 / shape),
        "stopped at one age": 0.9,
        "few of many": (12 / lives) ** (1 / shape),
        "half truncated": entry + random.uniform(0, 2, n),
    }[design]
    life = (entry**shape + random.exponential(size=n)) ** (1 / shape)
    return Lives.of(np.minimum(life, limit), life < limit, entry=entry, group=np.repeat(np.arange(samples), lives))


def slack(share: float, samples: int) -> float:
    return 2 * float(np.sqrt(share * (1 - share) / samples))


def coverage(samples: int) -> Iterator[Row]:
    designs = [("complete", n) for n in (10, 30)] + [("a third suspended", n) for n in (15, 45, 150)]
    for design, size in [*designs, ("stopped at one age", 20), ("half truncated", 18), ("few of many", 400)]:
        lives = simulate(design, size, 2, samples)
        weibull = fit_weibull(lives)
        bounds, kept = weibull_bounds(lives, weibull), weibull.failures >= 2
        figures = [(bounds.shape, 2), (bounds.scale, 1)]
        figures.append((lambda level, own=bounds: own.age_at_reliability(0.9, level), stats.weibull_min.ppf(0.1, 2)))
        shares = [np.mean(((bound(0.05) <= truth) & (truth <= bound(0.95)))[kept]) for bound, truth in figures]
        cells = [design, str(size), f"{weibull.failures.mean():.0f}", *(f"{share:.1%}" for share in shares)]
        yield cells, max(abs(share - 0.9) for share in shares) <= 0.02 + slack(0.9, samples)


def study_coverage(samples: int) -> Iterator[Row]:
    """Each sample has a bootstrap of its own, so there are a tenth as many."""
    truths = {Family.EXPONENTIAL: stats.expon(), Family.LOGNORMAL: stats.lognorm(0.5)}
    for family, truth in truths.items():
        random, hits = np.random.default_rng(SEED), []
        for seed in range(samples // 10):
            life, limit = truth.rvs(15, random), truth.isf(random.random(15) ** 2)
            lives = Lives.of(np.minimum(life, limit), life < limit)
            try:
                found = bootstrap(fit(lives, family), lives, Method.LIKELIHOOD, seed)
            except NoFit:
                continue
            if found.plausible:
                low, high = np.quantile(found.plausible.quantile([0.1, 0.5]), [0.05, 0.95], axis=0, method="weibull")
                hits.append([*((low <= truth.ppf([0.1, 0.5])) & (truth.ppf([0.1, 0.5]) <= high)), found.p_value < 0.05])
        shares = np.mean(hits, axis=0)
        kept = np.abs(shares[:2] - 0.9).max() <= 0.02 + slack(0.9, len(hits))
        yield [family, *(f"{share:.1%}" for share in shares)], kept


TABLES = {
    "Weibull, β = 2 | Lives | Mean failures | β covered | η covered | B10 covered": coverage,
    "Life study, 15 lives, a third suspended | B10 covered | Median covered | Rejected at 5%": study_coverage,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000, help="simulated components for each figure")
    samples, missed = parser.parse_args().samples, 0
    for heading, rows in TABLES.items():
        print(f"\n| {heading} |\n{'|---' * (heading.count('|') + 1)}|")
        for cells, kept in rows(samples):
            print(f"| {' | '.join(cells)} |{'' if kept else ' MISSED'}", flush=True)
            missed += not kept
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
