"""What is believed of a part before its own records are read, learnt from the organisation's other component types."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.lattice.forms import ADDITIONS, EARLY, MAINS, RANDOM

# The starting prior counts as this many types. No more than as many leave it as it is.
WORTH = 8
_ROUNDS = 200
_SHAPES = (3, 5, 9, 17, 4, 4.5, 5, 6, 6.5, 6.5, 6, 5, 4, 2.5, 1.5, 0.7, 0.3)
_SIGMAS = (0.7, 1.3, 2, 2.5, 2.5, 2, 2.5)


@dataclass(frozen=True)
class Prior:
    """The chance of each main life and of each addition, taken as independent, and how many `types` taught them."""

    mains: Floats
    additions: Floats
    types: int = 0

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
        mains, additions, types = start.mains, start.additions, len(evidence)
        for _ in range(_ROUNDS):
            by_main, by_addition = likelihood @ additions * mains, mains @ likelihood * additions
            whole = by_main.sum(axis=1, keepdims=True)
            mains = ((by_main / whole).sum(axis=0) + WORTH * start.mains) / (types + WORTH)
            additions = ((by_addition / whole).sum(axis=0) + WORTH * start.additions) / (types + WORTH)
        # The order in which the types were added up must not show in the results.
        return cls(mains.round(9), additions.round(9), types)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(floats(stored["mains"]), floats(stored["additions"]), stored["types"]) if stored else cls.starting()

    def as_json(self) -> dict[str, Any]:
        return {"mains": self.mains.tolist(), "additions": self.additions.tolist(), "types": self.types}

    @property
    def of_forms(self) -> Floats:
        return np.outer(self.mains, self.additions).ravel()
