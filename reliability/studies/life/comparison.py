"""Two populations of one component: before and after a recall, or two suppliers."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.formatting import figure, fixed, percent
from reliability.forms.life import FILTERS, ComparisonForm
from reliability.life_words import p_value
from reliability.models.studies import Study
from reliability.reasons import REASONS
from reliability.stats.codes import NoFit
from reliability.stats.component_advice import MIN_FAILURES
from reliability.stats.weibull import age_at_reliability, fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds
from reliability.studies.life import caveats, charts, population
from reliability.studies.life.rounds import between_rounds
from reliability.studies.life.single import plotted
from reliability.studies.life.single_page import between, lives_context
from reliability.studies.registry import Json, StudyKind, register
from reliability.tables.life import ComparisonTable

SIDES = ("A", "B")


def title(given: dict[str, Any]) -> str:
    return _("Two populations of %(subject)s") % {"subject": " · ".join([given["component"].code, *given["modes"]])}


def gather(given: dict[str, Any]) -> Json:
    result = population.result_for(given)
    lives = population.all_lives(result, given["modes"])
    first = population.chosen(lives, given, "a_")
    second = population.chosen(lives, given, "b_") if any(given[f"b_{name}"] for name in FILTERS) else ~first
    if shared := int((first & second).sum()):
        message = _("The populations have lives in common (%(count)s). The test needs two that share none.")
        raise ValidationError(message % {"count": shared})
    for side, wanted in zip(SIDES, (first, second), strict=True):
        if not wanted.any():
            raise ValidationError(_("No life passes the filters of population %(side)s.") % {"side": side})
    either, lives = first | second, between_rounds(lives, first, second)
    sides = ["A" if in_first else "B" for in_first in first[either]]
    return {**population.heading(given, result), "lives": {**population.snapshot(lives[either]), "side": sides}}


def analyse(inputs: Json, data: Json) -> Json:
    from reliability.stats.life_study.comparison import compare, contour

    columns, tail = data["lives"], (1 - data["confidence"]) / 2
    samples, sides = [], []
    for side in SIDES:
        apart = [why or own != side for why, own in zip(columns["left_out"], columns["side"], strict=True)]
        samples.append(lives := population.sample_of({**columns, "left_out": apart}))
        fit = fit_weibull(lives)
        if not fit.found[0]:
            message = _("Population %(side)s has no Weibull fit. %(reason)s")
            raise ValidationError(message % {"side": side, "reason": REASONS[fit.reason[0]]})
        bounds, b10 = weibull_bounds(lives, fit), age_at_reliability(0.9, fit.shape, fit.scale)
        figures = {
            "shape": (fit.shape, bounds.shape(tail), bounds.shape(1 - tail)),
            "scale": (fit.scale, bounds.scale(tail), bounds.scale(1 - tail)),
            "b10": (b10, bounds.age_at_reliability(0.9, tail), bounds.age_at_reliability(0.9, 1 - tail)),
        }
        named = {name: dict(zip(("value", "lower", "upper"), each, strict=True)) for name, each in figures.items()}
        sides.append({"side": side, **plotted(lives), **named, "contour": contour(lives, data["confidence"])})
    try:
        return {"sides": sides, "test": compare(samples[0], samples[1])}
    except NoFit as refusal:
        raise ValidationError(str(REASONS[refusal.reason])) from refusal


def context(request: HttpRequest, study: Study) -> dict[str, Any]:
    data, sides, test = study.data, study.result["sides"], study.result["test"]
    unit, level = data["unit"], 1 - data["confidence"]
    names = {"p": p_value(test["p_value"]), "level": percent(level, 0)}
    if test["p_value"] < level:
        answer = _("The two populations have different lives (%(p)s, tested at a level of %(level)s).") % names
    else:
        answer = _("The lives show no difference beyond chance (%(p)s, tested at a level of %(level)s).") % names
    b10 = {side["side"]: figure(side["b10"]["value"][0], unit) for side in sides}
    method = _("The likelihood-ratio statistic is %(statistic)s, which χ² with 2 degrees of freedom puts at %(p)s.") % {
        "statistic": fixed(test["statistic"]),
        "p": p_value(test["chi_square_p"]),
    }
    if test["runs"]:
        simulated = _("χ² overstates differences in small samples, so the answer comes from %(runs)s simulated pairs.")
        method += " " + simulated % {"runs": test["runs"]}
    warnings = [
        _("Population %(side)s has under 5 failures, so only a very large difference could show.") % side
        for side in sides
        if side["failures"] < MIN_FAILURES
    ]
    rows = [
        {
            **side,
            **{name: _with_bounds(side[name], "" if name == "shape" else unit) for name in ("shape", "scale", "b10")},
        }
        for side in sides
    ]
    return {
        "answer": [answer, _("One part in ten fails by %(A)s in population A, and by %(B)s in population B.") % b10],
        "warnings": warnings + caveats.warnings(data["lives"]),
        "method": " ".join([method, *caveats.notes(data["lives"])]),
        "confidence": data["confidence"],
        "side_table": ComparisonTable(rows),
        "charts": [charts.contours(sides, unit, data["confidence"]), charts.two_on_paper(sides, unit)],
        **lives_context(request, study),
    }


def _with_bounds(bounded: Json, unit: str) -> str:
    bounds = between(bounded, 0)
    return f"{figure(bounded['value'][0], unit)} ({bounds})" if bounds else figure(bounded["value"][0], unit)


register(
    StudyKind(
        name="life_comparison",
        label=gettext_lazy("Two populations compared"),
        description=gettext_lazy(
            "Whether two suppliers, fleets or periods give a part different lives. Describe population A; if B is left "
            "empty, it is all the other parts."
        ),
        version=2,
        also_shows=(1,),
        form=ComparisonForm,
        title=title,
        gather=gather,
        analyse=analyse,
        template="reliability/studies/life_comparison.html",
        context=context,
        order=20,
    )
)
