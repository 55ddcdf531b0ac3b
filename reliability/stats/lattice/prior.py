"""What is believed of a part before its own records are read, learnt from the organisation's other component types."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.lattice.forms import ADDITIONS, EARLY, MAINS, RANDOM, WEARS_OUT

# The starting prior counts as this many types. No more than as many leave it as it is.
WORTH = 8
# The log-likelihood that wear-out must add.
PLAINLY = 4.0
_ROUNDS = 100
_SHAPES = (3, 5, 9, 17, 4, 4.5, 5, 6, 6.5, 6.5, 6, 5, 4, 2.5, 1.5, 0.7, 0.3)
_SIGMAS = (0.7, 1.3, 2, 2.5, 2.5, 2, 2.5)


@dataclass(frozen=True)
class Prior:
    """The chance of each main life and of each addition, taken as independent, and how many `types` taught them.

    It `shows_wear_out` if those types together fit plainly better with wear-out than with none.
    """

    mains: Floats
    additions: Floats
    types: int = 0
    shows_wear_out: bool = False

    @classmethod
    def starting(cls) -> Self:
        """Over a third on no wear-out, and two thirds on no addition."""
        mains = floats([*_SHAPES, *_SIGMAS])
        additions = floats([0.67, *[0.24 / len(EARLY)] * len(EARLY), *[0.09 / len(RANDOM)] * len(RANDOM)])
        return cls(mains / mains.sum(), additions)

    @classmethod
    def learnt(cls, evidence: Sequence[Floats]) -> Self:
        """Empirical Bayes, by expectation and maximisation. `evidence` has each type's likelihood of each form."""
        start = cls.starting()
        if len(evidence) <= WORTH:
            return start
        likelihood = np.array([each / each.max() for each in evidence]).reshape(-1, len(MAINS), ADDITIONS)
        mains, additions, fit = _estimated(likelihood, start.mains, start.additions)
        unworn = start.mains * ~WEARS_OUT
        shown = fit - _estimated(likelihood, unworn / unworn.sum(), start.additions)[2] > PLAINLY
        # The order in which the types were added up must not show in the results.
        return cls(mains.round(9), additions.round(9), len(evidence), bool(shown))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        if not stored:
            return cls.starting()
        return cls(floats(stored["mains"]), floats(stored["additions"]), stored["types"], stored["shows_wear_out"])

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"mains": self.mains.tolist(), "additions": self.additions.tolist()}

    @property
    def of_forms(self) -> Floats:
        return np.outer(self.mains, self.additions).ravel()


def _estimated(likelihood: Floats, first_mains: Floats, first_additions: Floats) -> tuple[Floats, Floats, float]:
    """The chances of the main lives and of the additions, and the log-likelihood of all the types under them."""
    mains, additions, weight = first_mains, first_additions, len(likelihood) + WORTH
    for _ in range(_ROUNDS):
        by_main, by_addition = likelihood @ additions * mains, mains @ likelihood * additions
        whole = by_main.sum(axis=1, keepdims=True)
        mains = ((by_main / whole).sum(axis=0) + WORTH * first_mains) / weight
        additions = ((by_addition / whole).sum(axis=0) + WORTH * first_additions) / weight
    return mains, additions, float(np.log(whole).sum())
