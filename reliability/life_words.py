"""Life models in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.formatting import figure, fixed
from reliability.stats.life_models import AGES, PARAMETERS, Family

FAMILIES: dict[str, StrOrPromise] = {
    Family.EXPONENTIAL.value: _("Exponential"),
    Family.WEIBULL.value: _("Weibull"),
    Family.WEIBULL3.value: _("Weibull, 3 parameters"),
    Family.LOGNORMAL.value: _("Lognormal"),
    Family.NORMAL.value: _("Normal"),
    Family.MIXTURE.value: _("Mixture of two Weibulls"),
}
REJECTED = 0.05
METHODS = {"likelihood": _("Maximum likelihood"), "regression": _("Rank regression")}
PARAMETER_LABELS = {
    "share": _("Share of the first population"),
    "shape": _("Shape β"),
    "scale": _("Scale η"),
    "location": _("Failure-free age γ"),
    "shape2": _("Second shape β₂"),
    "scale2": _("Second scale η₂"),
    "mean": _("Mean μ"),
    "deviation": _("Standard deviation σ"),
    "median": _("Median"),
    "sigma": _("Standard deviation of the natural logarithm σ"),
}


def parameters(model: Mapping[str, Any], unit: str) -> str:
    return "; ".join(
        f"{PARAMETER_LABELS[name]} {figure(model['parameters'][name], unit if name in AGES else '', 4)}"
        for name in PARAMETERS[model["family"]]
    )


def described(model: Mapping[str, Any], unit: str) -> str:
    return f"{FAMILIES[model['family']]}: {parameters(model, unit)}"


def p_value(chance: float) -> str:
    if chance > 0.999:
        return f"p > {fixed(0.999, 3)}"
    return f"p < {fixed(0.001, 3)}" if chance < 0.001 else f"p = {fixed(chance, 3)}"


def rejection(fit: Mapping[str, Any]) -> str:
    """Nothing, unless the test of fit rejects it."""
    if fit["p_value"] is None or fit["p_value"] >= REJECTED:
        return ""
    names = {"family": FAMILIES[fit["model"]["family"]], "p": p_value(fit["p_value"])}
    return _("%(family)s: the test of fit rejects it (%(p)s).") % names


def about_points(summary: str, in_intervals: bool) -> str:
    """Return the summary of a probability plot, with what its points mean where failures have no exact age."""
    turnbull = _(
        "Some failures are known only to lie between two ages, so each point is the share failed by its age, by "
        "Turnbull's estimate."
    )
    return f"{summary} {turnbull}" if in_intervals else summary
