"""Proportional hazards, h(t, z) = h₀(t) · exp(β·z), with a named reason for every covariate that has no estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from common.ragged import Floats, Ints, floats, total
from reliability.stats.codes import NoFit
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter.hazards import NoMaximum, PartialFit, Uninformative

MOST_LEVELS = 20
# With fewer units than this behind an estimate, the clustered error is itself too uncertain to stand alone.
FEW_CLUSTERS = 10
_INDEPENDENT = 1e-7


class Problem(StrEnum):
    NONE = ""
    NO_EVENTS = "no_events"
    UNKNOWN = "unknown"
    CONSTANT = "constant"
    REPEATS = "repeats"
    SEPARATES = "separates"
    UNINFORMATIVE = "uninformative"
    TOO_MANY_LEVELS = "too_many_levels"
    NO_CONVERGENCE = "no_convergence"


@dataclass(frozen=True)
class Column:
    """A numeric covariate, or one `level` of a category against its commonest, the `reference`."""

    covariate: str
    level: str | None = None
    reference: str | None = None

    @property
    def name(self) -> str:
        return self.covariate if self.level is None else f"{self.covariate}={self.level}"


@dataclass(frozen=True)
class Effect:
    column: Column
    problem: Problem = Problem.NONE
    estimate: float = np.nan
    error: float = np.nan

    @property
    def wald(self) -> float:
        return (self.estimate / self.error) ** 2

    @property
    def p(self) -> float:
        return float(chdtrc(1, self.wald))

    def hazard_ratio(self, confidence: float, step: float = 1.0) -> Floats:
        """For a rise of `step`: the ratio, then its lower and upper bound."""
        margin = ndtri((1 + confidence) / 2) * self.error
        with np.errstate(over="ignore"):
            return np.exp(step * (self.estimate + floats([0, -margin, margin])))


@dataclass(frozen=True)
class Sample:
    """Lives of some length whose covariates are all known. A covariate is numbers, or else a category."""

    lives: Lives
    covariates: pd.DataFrame
    cluster: Ints | None = None
    left_out: int = 0

    @classmethod
    def of(cls, lives: Lives, covariates: Mapping[str, Any], cluster: Ints | None = None) -> "Sample":
        """`lives` are one group. A covariate that is known nowhere costs no life: it is reported instead."""
        table = pd.DataFrame({name: _typed(values) for name, values in covariates.items()}, index=range(len(lives.age)))
        known = table.notna()
        kept = known.loc[:, known.any()].all(axis=1).to_numpy() & (lives.age > lives.entry) & (lives.count > 0)
        table = table[kept].reset_index(drop=True)
        return cls(lives.where(kept), table, None if cluster is None else cluster[kept], int(lives.count[~kept].sum()))

    @property
    def events(self) -> int:
        return int(self.lives.count[self.lives.failed].sum())

    def is_numeric(self, covariate: str) -> bool:
        return self.covariates[covariate].dtype == float

    def values(self, column: Column) -> Floats:
        own = self.covariates[column.covariate]
        return floats(own if column.level is None else own == column.level)


def _typed(values: Any) -> pd.Series:
    series = pd.Series(np.asarray(values, dtype=object), dtype=object)
    series = series.where(series.notna() & (series != ""), None)
    numbers = pd.to_numeric(series, errors="coerce").astype(float)
    if (numbers.notna() == series.notna()).all() and not any(isinstance(each, str) for each in series):
        return numbers.where(np.isfinite(numbers))
    return series.map(str, na_action="ignore").astype(object)


@dataclass(frozen=True)
class CoxFit:
    """`effects` has every column, and `fitted` those with an estimate, in the order of `covariance`."""

    sample: Sample
    effects: list[Effect]
    partial: PartialFit | None = None
    covariance: Floats = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def fitted(self) -> list[Effect]:
        return [effect for effect in self.effects if not effect.problem]

    @property
    def likelihood_ratio(self) -> float:
        return self.partial.likelihood_ratio if self.partial else np.nan

    @property
    def p(self) -> float:
        return float(chdtrc(len(self.fitted), self.likelihood_ratio))

    def covariate_p(self) -> dict[str, float]:
        """Wald's test of each covariate, with all the levels of a category together."""
        owner = np.array([effect.column.covariate for effect in self.fitted])
        z = floats([effect.estimate / effect.error for effect in self.fitted])
        errors = np.sqrt(np.diag(self.covariance))
        correlation, found = self.covariance / np.outer(errors, errors), {}
        for name in dict.fromkeys(owner.tolist()):
            own = owner == name
            found[name] = float(chdtrc(own.sum(), z[own] @ np.linalg.pinv(correlation[np.ix_(own, own)]) @ z[own]))
        return found

    def reliability(self, given: Mapping[str, float | str]) -> tuple[Floats, Floats]:
        """Ages and the share that lasts to each, for the given values and the sample's mean of everything else."""
        assert self.partial is not None
        score = 0.0
        for effect in self.fitted:
            if (value := given.get(effect.column.covariate)) is not None:
                own = float(value if effect.column.level is None else value == effect.column.level)
                mean = np.average(self.sample.values(effect.column), weights=self.sample.lives.count)
                score += effect.estimate * (own - mean)
        age, hazard = self.partial.baseline()
        return age, np.exp(-hazard * np.exp(min(score, 700)))

    def residual_hazard(self) -> tuple[Floats, Floats]:
        """Cox-Snell residuals and their own cumulative hazard, which equals them if the model is right."""
        assert self.partial is not None
        lives = self.sample.lives
        return nelson_aalen(Lives.of(self.partial.cox_snell(), lives.failed, count=lives.count, entry=-1.0))


def nelson_aalen(lives: Lives) -> tuple[Floats, Floats]:
    """The ages at failure and Σ failures / at risk. With only one cause's as failures it is cause-specific."""
    age, which = np.unique(lives.age[lives.failed], return_inverse=True)

    def before(bound: Floats) -> Floats:
        rows = np.argsort(bound)
        return np.append(0, np.cumsum(lives.count[rows]))[np.searchsorted(bound[rows], age)]

    return age, np.cumsum(total(which, lives.count[lives.failed], len(age)) / (before(lives.entry) - before(lives.age)))


def fit_cox(sample: Sample, covariates: Sequence[str] | None = None) -> CoxFit:
    """A column that can have no estimate is left out with its reason, and the rest are fitted without it."""
    problems: dict[Column, Problem] = {}
    for name in sample.covariates.columns if covariates is None else covariates:
        problems |= _columns(sample, name)
    if not sample.events:
        problems = dict.fromkeys(problems, Problem.NO_EVENTS)
    while columns := _independent(sample, problems):
        standard, spread = _standardised(sample, columns)
        try:
            partial = PartialFit(sample.lives, standard)
        except NoMaximum as error:
            problem = Problem.UNINFORMATIVE if isinstance(error, Uninformative) else Problem.SEPARATES
            blamed = [columns[index] for index in error.columns]
            problems |= dict.fromkeys(blamed or columns, problem if blamed else Problem.NO_CONVERGENCE)
            continue
        except NoFit:
            problems |= dict.fromkeys(columns, Problem.NO_CONVERGENCE)
            continue
        covariance = _covariance(sample, partial, standard) / np.outer(spread, spread)
        found = zip(columns, partial.coefficients / spread, np.sqrt(np.diag(covariance)), strict=True)
        effects = {column: Effect(column, Problem.NONE, float(beta), float(error)) for column, beta, error in found}
        return CoxFit(sample, [effects.get(c) or Effect(c, why) for c, why in problems.items()], partial, covariance)
    return CoxFit(sample, [Effect(column, why) for column, why in problems.items()])


def _columns(sample: Sample, name: str) -> dict[Column, Problem]:
    values = sample.covariates[name]
    distinct = values.nunique()
    if distinct < 2 or (sample.is_numeric(name) and np.ptp(values) <= 1e-12 * values.abs().max()):
        return {Column(name): Problem.CONSTANT if distinct else Problem.UNKNOWN}
    if sample.is_numeric(name):
        return {Column(name): Problem.NONE}
    if distinct > MOST_LEVELS:
        return {Column(name): Problem.TOO_MANY_LEVELS}
    lives = sample.lives
    weights = pd.DataFrame({"parts": lives.count, "failed": lives.count * lives.failed}).groupby(values).sum()
    # Against a level that never failed, every other would have an infinite ratio.
    reference = str((weights["parts"] * (weights["failed"] > 0)).idxmax())
    return {Column(name, str(level), reference): Problem.NONE for level in weights.index if level != reference}


def _standardised(sample: Sample, columns: list[Column]) -> tuple[Floats, Floats]:
    matrix = np.column_stack([sample.values(column) for column in columns])
    size = np.abs(matrix).max(axis=0)
    centred = matrix / size - np.average(matrix / size, axis=0, weights=sample.lives.count)
    spread = np.sqrt((centred**2).mean(axis=0))
    return centred / spread, spread * size


def _independent(sample: Sample, problems: dict[Column, Problem]) -> list[Column]:
    """Marks each column that follows from those before it, and gives the others."""
    basis: list[Floats] = []
    for column in [column for column, problem in problems.items() if not problem]:
        rest = _standardised(sample, [column])[0][:, 0]
        for earlier in basis:
            rest = rest - earlier * (earlier @ rest)
        if (length := np.linalg.norm(rest)) < _INDEPENDENT * np.sqrt(len(rest)):
            problems[column] = Problem.REPEATS
        else:
            basis.append(rest / length)
    return [column for column, problem in problems.items() if not problem]


def _covariance(sample: Sample, partial: PartialFit, columns: Floats) -> Floats:
    """Clustered by unit. Where few units lie on one side of a column's mean, the larger of the two errors."""
    if sample.cluster is None:
        return partial.covariance
    plain, clustered = partial.covariance, partial.clustered_covariance(sample.cluster)
    behind = np.array([min(len(np.unique(sample.cluster[side])) for side in (z > 0, z <= 0)) for z in columns.T])
    shortfall = np.diag(plain) - np.diag(clustered)
    if len(np.unique(sample.cluster)) < max(FEW_CLUSTERS, 2 * len(plain)):
        return plain + np.diag(np.maximum(-shortfall, 0))
    return clustered + np.diag(np.where(behind < FEW_CLUSTERS, np.maximum(shortfall, 0), 0))


def backward_elimination(full: CoxFit, alpha: float) -> tuple[CoxFit, dict[str, float]]:
    """Drops the covariate with the largest p until all are under `alpha`. Also gives each dropped one's p, in order."""
    fit, dropped = full, {}
    while (tests := fit.covariate_p()) and tests[worst := max(tests, key=tests.__getitem__)] >= alpha:
        dropped[worst] = tests.pop(worst)
        fit = fit_cox(fit.sample, list(tests))
    return fit, dropped
