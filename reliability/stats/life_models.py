"""A life distribution that can be stored, typed in and evaluated, whatever its family."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, log_ndtr, ndtr, ndtri_exp, xlogy

from common.ragged import Floats, bisect, floats


class Family(StrEnum):
    EXPONENTIAL = "exponential"
    WEIBULL = "weibull"
    WEIBULL3 = "weibull3"
    LOGNORMAL = "lognormal"
    NORMAL = "normal"
    MIXTURE = "mixture"
    COMPETING = "competing"


PARAMETERS: dict[str, tuple[str, ...]] = {
    Family.EXPONENTIAL: ("mean",),
    Family.WEIBULL: ("shape", "scale"),
    Family.WEIBULL3: ("shape", "scale", "location"),
    Family.LOGNORMAL: ("median", "sigma"),
    Family.NORMAL: ("mean", "deviation"),
    Family.MIXTURE: ("share", "shape", "scale", "shape2", "scale2"),
    Family.COMPETING: (),
}
# The parameters that are ages, and so change with the unit of measure.
AGES = frozenset({"mean", "scale", "location", "median", "deviation", "scale2"})
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class BadParameter(ValueError):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name


@dataclass(frozen=True)
class LifeModel:
    """Every method takes ages or shares of any shape, and gives an array of at least one dimension.

    A mixture has `share` of its parts from the first Weibull. Competing `modes` are independent, and the first to
    strike ends the life. What a normal puts below 0 counts as failing when new.
    """

    family: Family
    parameters: Mapping[str, float] = field(default_factory=dict)
    modes: tuple["LifeModel", ...] = ()

    def __post_init__(self) -> None:
        names = PARAMETERS[self.family]
        for name in (*names, *self.parameters):
            value = self.parameters.get(name) if name in names else None
            if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
                raise BadParameter(name)
            if not (0 < value < 1 if name == "share" else value >= 0 if name == "location" else value > 0):
                raise BadParameter(name)
        if bool(self.modes) != (self.family == Family.COMPETING):
            raise BadParameter("modes")

    @classmethod
    def of(cls, family: str, **parameters: float) -> Self:
        return cls(Family(family), {name: float(value) for name, value in parameters.items()})

    @classmethod
    def weibull(cls, shape: float, scale: float) -> Self:
        return cls.of(Family.WEIBULL, shape=shape, scale=scale)

    @classmethod
    def competing(cls, modes: Sequence["LifeModel"]) -> Self:
        return cls(Family.COMPETING, modes=tuple(modes))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        modes = tuple(cls.from_json(mode) for mode in stored.get("modes") or ())
        return cls(Family(stored["family"]), dict(stored.get("parameters") or {}), modes)

    def as_json(self) -> dict[str, Any]:
        modes = [mode.as_json() for mode in self.modes]
        return {"family": str(self.family), "parameters": dict(self.parameters), "modes": modes}

    @property
    def values(self) -> Floats:
        """The parameters in the order of `PARAMETERS`."""
        return floats([self.parameters[name] for name in PARAMETERS[self.family]])

    @property
    def wears_out(self) -> bool:
        """Whether the hazard rises anywhere in the bulk of the lives."""
        return bool((np.diff(self.log_hazard(self.quantile(np.geomspace(1e-4, 0.999, 200)))) > 1e-9).any()) or (
            self.parameters.get("location", 0) > 0
        )

    def rescaled(self, factor: float) -> Self:
        """The same lives with every age multiplied by `factor`."""
        parameters = {name: value * factor if name in AGES else value for name, value in self.parameters.items()}
        return type(self)(self.family, parameters, tuple(mode.rescaled(factor) for mode in self.modes))

    def reliability(self, age: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def density(self, age: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            hazard = self.cumulative_hazard(age)
            return np.where(np.isinf(hazard), 0.0, np.exp(self.log_hazard(age) - hazard))

    def hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self.log_hazard(age))

    def conditional_reliability(self, age: ArrayLike, further: ArrayLike) -> Floats:
        """The chance that a part which has reached `age` lasts `further` more."""
        with np.errstate(invalid="ignore"):
            gained = self.cumulative_hazard(floats(age) + floats(further)) - self.cumulative_hazard(age)
        return np.exp(-np.where(np.isinf(self.cumulative_hazard(age)), np.inf, gained))

    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which this share has failed: 0.1 gives the B10 life."""
        with np.errstate(divide="ignore"):
            return self.age_at_hazard(-np.log1p(-floats(share)))

    def mean(self) -> float:
        return float(self._mean())

    def _mean(self) -> Any:
        p = self.parameters
        with np.errstate(over="ignore"):
            match self.family:
                case Family.EXPONENTIAL:
                    return p["mean"]
                case Family.WEIBULL | Family.WEIBULL3:
                    return p.get("location", 0) + p["scale"] * np.exp(gammaln(1 + 1 / p["shape"]))
                case Family.LOGNORMAL:
                    return p["median"] * np.exp(p["sigma"] ** 2 / 2)
                case Family.NORMAL:
                    z = p["mean"] / p["deviation"]
                    return p["mean"] * ndtr(z) + p["deviation"] * np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI)
                case Family.MIXTURE:
                    first, second = self._mixed()
                    return p["share"] * first._mean() + (1 - p["share"]) * second._mean()
        log_hazard = np.linspace(-25, 5, 3001)
        hazard = np.exp(log_hazard)
        return float(np.trapezoid(self.age_at_hazard(hazard) * hazard * np.exp(-hazard), log_hazard))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """-ln R."""
        age, p = np.maximum(floats(age), 0), self.parameters
        with np.errstate(all="ignore"):
            match self.family:
                case Family.EXPONENTIAL:
                    return age / p["mean"]
                case Family.WEIBULL | Family.WEIBULL3:
                    return (np.maximum(age - p.get("location", 0), 0) / p["scale"]) ** p["shape"]
                case Family.LOGNORMAL:
                    return -log_ndtr(-np.log(age / p["median"]) / p["sigma"])
                case Family.NORMAL:
                    return -log_ndtr((p["mean"] - age) / p["deviation"])
                case Family.MIXTURE:
                    return np.maximum(-np.logaddexp(*self._log_survivors(age)), 0)
        return np.sum([mode.cumulative_hazard(age) for mode in self.modes], axis=0)

    def log_hazard(self, age: ArrayLike) -> Floats:
        age, p = np.maximum(floats(age), 0), self.parameters
        with np.errstate(all="ignore"):
            match self.family:
                case Family.EXPONENTIAL:
                    return 0 * age - np.log(p["mean"])
                case Family.WEIBULL | Family.WEIBULL3:
                    since = (age - p.get("location", 0)) / p["scale"]
                    power = xlogy(p["shape"] - 1, since)
                    return np.where(since < 0, -np.inf, np.log(p["shape"] / p["scale"]) + power)
                case Family.LOGNORMAL:
                    z = np.log(age / p["median"]) / p["sigma"]
                    return np.where(age == 0, -np.inf, _log_normal_hazard(z) - np.log(p["sigma"] * age))
                case Family.NORMAL:
                    return _log_normal_hazard((age - p["mean"]) / p["deviation"]) - np.log(p["deviation"])
                case Family.MIXTURE:
                    left = self._log_survivors(age)
                    failing = [part.log_hazard(age) + own for part, own in zip(self._mixed(), left, strict=True)]
                    return np.logaddexp(*failing) - np.logaddexp(*left)
            return np.logaddexp.reduce([mode.log_hazard(age) for mode in self.modes], axis=0)

    def age_at_hazard(self, hazard: ArrayLike) -> Floats:
        """The inverse of `cumulative_hazard`."""
        hazard, p = floats(hazard), self.parameters
        with np.errstate(all="ignore"):
            match self.family:
                case Family.EXPONENTIAL:
                    return hazard * p["mean"]
                case Family.WEIBULL | Family.WEIBULL3:
                    return p.get("location", 0) + p["scale"] * hazard ** (1 / p["shape"])
                case Family.LOGNORMAL:
                    return p["median"] * np.exp(-p["sigma"] * ndtri_exp(-hazard))
                case Family.NORMAL:
                    return np.maximum(p["mean"] - p["deviation"] * ndtri_exp(-hazard), 0)
            parts = self.modes or self._mixed()
            low = np.min([part.age_at_hazard(hazard / len(parts)) for part in parts], axis=0)
            high = np.max([part.age_at_hazard(hazard) for part in parts], axis=0)
            ends = (np.log(np.clip(end, 1e-300, 1e300)) for end in (low, high))
            found = np.exp(bisect(lambda at: self.cumulative_hazard(np.exp(at)) - hazard, *ends))
            return np.where((hazard > 0) & np.isfinite(hazard), found, low)

    def _mixed(self) -> tuple["LifeModel", ...]:
        p = self.parameters
        return tuple(type(self)(Family.WEIBULL, {"shape": p[f"shape{n}"], "scale": p[f"scale{n}"]}) for n in ("", "2"))

    def _log_survivors(self, age: Floats) -> list[Floats]:
        shares = (self.parameters["share"], 1 - self.parameters["share"])
        return [np.log(share) - part.cumulative_hazard(age) for share, part in zip(shares, self._mixed(), strict=True)]


class LifeModels(LifeModel):
    """Many models of one family, unchecked. Each parameter is a column, so every answer has a row for each model."""

    def __post_init__(self) -> None:
        pass

    @classmethod
    def of_rows(cls, family: Family, values: Floats) -> Self:
        columns: dict[str, Any] = dict(zip(PARAMETERS[family], np.atleast_2d(values).T[:, :, None], strict=True))
        return cls(family, columns)

    def means(self) -> Floats:
        return self._mean()


def _log_normal_hazard(z: Any) -> Any:
    return -(z**2) / 2 - _LOG_ROOT_TWO_PI - log_ndtr(-z)
