"""Cox's partial likelihood with Efron's ties. `reliability.stats.cox` screens the covariates before they come here."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from common.ragged import Floats, Ints, floats
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter.library import surpyval

_COX = "univariate.regression.proportional_hazards"


class NoMaximum(Exception):
    """The likelihood rises for ever along these columns; with none, the search failed for another reason."""

    def __init__(self, columns: list[int]) -> None:
        self.columns = columns


class Uninformative(NoMaximum):
    """Among the lives at risk at each failure, these columns do not vary apart from the others."""


@dataclass(frozen=True)
class Proportionality:
    each: Floats
    overall: float


class PartialFit:
    """The columns are centred, scaled and independent, and there is a failure."""

    def __init__(self, lives: Lives, columns: Floats) -> None:
        self._lives, censored = lives, (~lives.failed).astype(int)
        # Only the order of ages matters, and ranks are safe from any unit of measure.
        self._ages, rank = np.unique(np.concatenate(([0], lives.age, lives.entry)), return_inverse=True)
        age, entry = np.split(floats(rank[1:]), 2)
        with surpyval() as library, surpyval(f"{_COX}.cox_separation") as separation:
            self._model: Any = library.CoxPH.fit(age, columns, c=censored, n=lives.count, tl=entry, center=True)
            self.coefficients = floats(self._model.beta)
            if np.isnan(self.coefficients).any():
                raise Uninformative(np.flatnonzero(np.isnan(self.coefficients)).tolist())
            if self._model.maximum != "verified":
                runoff = separation.runoff_direction(age, columns, censored, lives.count, entry, None, "efron")
                raise NoMaximum(np.flatnonzero(np.abs(runoff[0]) > 1e-6).tolist() if runoff else [])
            self.covariance: Floats = np.atleast_2d(self._model.covariance())
            self.likelihood_ratio = max(float(self._model.likelihood_ratio_test()["statistic"]), 0.0)

    def clustered_covariance(self, cluster: Ints) -> Floats:
        """Lin and Wei's sandwich."""
        return np.atleast_2d(self._model.robust_covariance(cluster))

    def cox_snell(self) -> Floats:
        """The hazard that each life ran up while it was watched."""
        martingale = floats(self._model.compute_residuals("martingale"))
        return np.maximum(self._lives.failed - martingale, 0)

    def proportionality(self) -> Proportionality:
        """The p-values of Grambsch and Therneau's test, on the Kaplan-Meier scale of time."""
        with surpyval(f"{_COX}.diagnostics") as diagnostics:
            test = diagnostics.zph_score_test(self._model)
        return Proportionality(floats([each["p_value"] for each in test["per_covariate"]]), test["global"]["p_value"])

    def baseline(self) -> tuple[Floats, Floats]:
        """Ages, and the cumulative hazard by each where every column is at its mean."""
        return self._ages[np.rint(self._model.x).astype(int)], floats(self._model.H0)
