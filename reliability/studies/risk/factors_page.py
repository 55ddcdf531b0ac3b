"""A study of risk factors in plain words."""

import math
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from common.charts import Chart, line, points
from common.formatting import figure, percent
from reliability.forms.risk import covariate_label
from reliability.models.studies import Study
from reliability.stats.cox import FEW_CLUSTERS, MOST_LEVELS, Problem
from reliability.studies.registry import Json
from reliability.studies.risk.sections import Section, page
from reliability.studies.risk.subjects import others_note
from reliability.tables.risk_studies import EffectTable, SystemTable, p_value

DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
EVENTS_A_COEFFICIENT = 10


def context(request: HttpRequest, study: Study) -> dict[str, Any]:
    data: Json = study.data or {}
    result: Json = study.result or {}
    if "needs_events" in result:
        missing = _(
            "Usable gaps that end in a failure: %(events)s. It takes %(least)s to say anything, and about ten for each "
            "factor. Import older failures, study more units, or untick factors that are often unknown."
        )
        counts = {"events": figure(result["events"]), "least": result["needs_events"]}
        return page(request, [missing % counts], [], _notes(data, result))
    sections = [_effects(data, result), _kept(data, result), _curves(data, result), _systems(data, result)]
    return page(request, _answer(data, result), [*sections, _checks(data, result)], _notes(data, result))


def why_no_estimate(problem: str, name: str) -> str:
    text = {
        Problem.NO_EVENTS: _("%(name)s has no estimate: no life ended in a failure."),
        Problem.UNKNOWN: _("%(name)s is left out: it has no value for any life."),
        Problem.CONSTANT: _("%(name)s is left out: it is constant, so there is nothing to compare."),
        Problem.REPEATS: _("%(name)s is left out: it repeats other factors, so its own effect cannot be told apart."),
        Problem.SEPARATES: _(
            "%(name)s is left out: it separates the failures from the survivors, so its effect has no finite estimate. "
            "It may matter greatly, or rest on very few lives; the other estimates do not allow for it."
        ),
        Problem.UNINFORMATIVE: _("%(name)s is left out: it does not differ among the lives at risk at any failure."),
        Problem.TOO_MANY_LEVELS: _("%(name)s is left out: it is text with over %(most)s different values."),
        Problem.NO_CONVERGENCE: _("%(name)s has no estimate: the fit did not converge."),
    }[Problem(problem)]
    return text % {"name": name, "most": MOST_LEVELS}


def _label(effect: Json, unit: str) -> str:
    name = effect["covariate"]
    names = {"name": covariate_label(name), "level": effect["level"], "reference": effect["reference"]}
    if name == "repeat":
        return _("It was the last to fail")
    if effect["level"] is not None:
        return _("%(name)s: %(level)s against %(reference)s") % names
    if effect["problem"]:
        return names["name"]
    return _("%(name)s: each %(step)s more") % (names | {"step": figure(effect["step"], unit if name == "age" else "")})


def _answer(data: Json, result: Json) -> list[str]:
    full, alpha = result["full"], data["alpha"]
    separating = [
        why_no_estimate(effect["problem"], _label(effect, data["unit"]))
        for effect in full["effects"]
        if effect["problem"] == Problem.SEPARATES and effect["level"] is None
    ]
    if not full["degrees"]:
        return [_("No factor could be estimated. The reasons are below: pick factors that differ between the lives.")]
    shown = [effect for effect in result["kept"]["effects"] if not effect["problem"] and effect["p"] < alpha]
    if not shown:
        text = _("No factor shows a clear effect in these %(events)s failures. A small one may take more to show.")
        return [text % {"events": figure(result["events"])}, *separating]
    sentences = [_effect_in_words(effect, data) for effect in sorted(shown, key=lambda effect: effect["p"])]
    if full["p"] >= alpha:
        sentences.append(_("Taken together the factors explain no more than chance would, so treat this as a lead."))
    return [*sentences, *separating, _("These go with failure; the records cannot show that they cause it.")]


def _effect_in_words(effect: Json, data: Json) -> str:
    if effect["estimate"] > 0:
        text = _("%(factor)s raises the risk of failure, to %(ratio)s times as much (%(lower)s to %(upper)s).")
    else:
        text = _("%(factor)s lowers the risk of failure, to %(ratio)s times as much (%(lower)s to %(upper)s).")
    return text % {
        "factor": _label(effect, data["unit"]),
        **{n: figure(effect[n]) for n in ("ratio", "lower", "upper")},
    }


def _rows(model: Json, unit: str) -> list[Json]:
    """The estimate and its error are for the step that the label names, as the hazard ratio is."""
    return [
        effect
        | {"label": _label(effect, unit)}
        | {name: effect[name] * effect["step"] for name in ("estimate", "error") if effect[name] is not None}
        for effect in model["effects"]
    ]


def _effects(data: Json, result: Json) -> Section:
    full, rows = result["full"], _rows(result["full"], data["unit"])
    sentences = [why_no_estimate(row["problem"], row["label"]) for row in rows if row["problem"]]
    fitted = [row for row in rows if not row["problem"]]
    if not fitted:
        return Section("effects", _("Every factor"), sentences)
    test = _(
        "All together, against no effect: likelihood ratio χ² %(ratio)s on %(degrees)s degrees of freedom, p %(p)s."
    )
    figures = {"ratio": figure(full["likelihood_ratio"]), "degrees": full["degrees"], "p": p_value(full["p"])}
    drawn = [row for row in fitted if row["upper"]]
    marks = points(_("Hazard ratio"), [row["ratio"] for row in drawn], range(len(drawn)))
    marks["error_x"] = {
        "array": [row["upper"] - row["ratio"] for row in drawn],
        "arrayminus": [row["ratio"] - row["lower"] for row in drawn],
    }
    names = [row["level"] or covariate_label(row["covariate"]) for row in drawn]
    chart = Chart(
        _("Hazard ratios, with %(confidence)s bounds") % {"confidence": percent(1 - data["alpha"], 0)},
        _("Right of the line the risk is higher, other factors being equal. A bar across the line is no clear effect."),
        [marks | {"hovertemplate": "%{x:.3~r}"}, line(_("No effect"), [1, 1], [-0.5, len(drawn) - 0.5], "dot")],
        _("Hazard ratio"),
        layout={
            "xaxis": {"type": "log"},
            "yaxis": {"tickvals": range(len(drawn)), "ticktext": names, "autorange": "reversed", "zeroline": False},
            "showlegend": False,
        },
    )
    return Section("effects", _("Every factor"), [test % figures, *sentences], [chart], EffectTable(fitted))


def _kept(data: Json, result: Json) -> Section | None:
    if not result["dropped"]:
        return None
    steps = ", ".join(f"{covariate_label(step['covariate'])} (p {p_value(step['p'])})" for step in result["dropped"])
    sentences = [_("Backward elimination dropped, the weakest first: %(factors)s.") % {"factors": steps}]
    rows = [row for row in _rows(result["kept"], data["unit"]) if not row["problem"]]
    if rows:
        sentences.append(_("What remains was picked on these same data, so it looks a little surer than it is."))
    return Section("kept", _("The factors that remain"), sentences, table=EffectTable(rows) if rows else None)


def _axis(data: Json) -> str:
    text = _("Use since the last failure (%(unit)s)") if data.get("system") else _("Age (%(unit)s)")
    return text % {"unit": data["unit"]} if data["unit"] else _("Age")


def _curves(data: Json, result: Json) -> Section | None:
    charts = []
    for each in result.get("curves", []):
        unit = data["unit"] if each["covariate"] == "age" else ""
        traces = [
            line(
                curve["value"] if isinstance(curve["value"], str) else figure(curve["value"], unit),
                [0, *curve["age"]],
                [1, *curve["reliability"]],
                dash,
                shape="hv",
            )
            for curve, dash in zip(each["curves"], DASHES, strict=False)
        ]
        summary = _("The chance of getting this far with no failure, with the other factors at their averages.")
        if each["extrapolated"]:
            summary += " " + _("Some of these values lie outside those on record.")
        layout = {"yaxis": {"tickformat": ".0%", "range": [0, 1.02]}}
        charts.append(Chart(covariate_label(each["covariate"]), summary, traces, _axis(data), _("Reliability"), layout))
    return Section("curves", _("What it means for reliability"), charts=charts) if charts else None


def _systems(data: Json, result: Json) -> Section | None:
    systems = result["systems"]
    if len(systems) < 2:
        return None
    per = 10 ** max(0, math.ceil(-math.log10(systems[0]["rate"])) + 1)
    # Many effects are tried here, so each must clear Bonferroni's bar.
    alpha = data["alpha"] / max(sum(len(system["effects"]) for system in systems), 1)
    rows = [
        {
            **{name: system[name] for name in ("system", "failures")},
            **{name: system[name] * per for name in ("rate", "lower", "upper")},
            "drivers": "; ".join(
                f"{_label(effect, data['unit'])} (×{figure(effect['ratio'])})"
                for effect in system["effects"]
                if effect["p"] < alpha
            ),
        }
        for system in systems
    ]
    chart = Chart(
        _("Cumulative hazard of each system"),
        _("The steeper a line, the likelier that system is to fail next."),
        [
            line(system["system"], [0, *system["age"]], [0, *system["hazard"]], dash, shape="hv")
            for system, dash in zip(systems, DASHES, strict=False)
        ],
        _axis(data),
        _("Cumulative hazard"),
    )
    text = _("Each system's own hazard, in failures for each %(use)s. A gap that another system ended is censored.")
    sentences = [text % {"use": figure(per, data["unit"])}]
    return Section("systems", _("Which system fails next?"), sentences, [chart], SystemTable(rows))


def _checks(data: Json, result: Json) -> Section | None:
    if not (residuals := result.get("residuals")):
        return None
    p = result["full"]["proportionality_p"]
    if p is None:
        text = _("Whether the effects stay the same as a gap goes on cannot be tested on these failures.")
    elif p < data["alpha"]:
        text = _("Some effects change as a gap goes on (p %(p)s). Read each ratio as an average over the gap.")
    else:
        text = _("Nothing suggests that the effects change as a gap goes on (p %(p)s), which the model assumes.")
    ends = [0, max(residuals["residual"])]
    chart = Chart(
        _("Cox-Snell residuals"),
        _("Points near the line mean that the model describes the data. The last few always stray."),
        [
            points(_("Residuals"), residuals["residual"], residuals["hazard"], size=5),
            line(_("Unit exponential"), ends, ends, "dash"),
        ],
        _("Residual"),
        _("Cumulative hazard"),
    )
    return Section("checks", _("Can the model be trusted?"), [text % {"p": p_value(p)}], [chart])


def _notes(data: Json, result: Json) -> list[str]:
    counts = {name: figure(result[name]) for name in ("lives", "events", "units", "incomplete")}
    notes = [_("Gaps or lives used: %(lives)s. Of those, ended by a failure: %(events)s.") % counts]
    if result["units"]:
        notes.append(_("Each factor is as it stood when the gap began. An asset's own fields are taken as of today."))
        few = _("With so few units (%(units)s), each error is the larger of the plain one and that clustered by unit.")
        notes.append(
            (few if result["units"] < FEW_CLUSTERS else _("Errors are clustered by unit (%(units)s).")) % counts
        )
    if data["left_out"] and data.get("cluster") is not None:
        text = _(
            "Gaps left out because they have no length, were excluded, or began at an unknown time: %(count)s. For the "
            "first gap to count, enter when the unit entered service."
        )
        notes.append(text % {"count": figure(data["left_out"])})
    elif data["left_out"]:
        notes.append(_("Rows left out for another unit of measure: %(count)s.") % {"count": figure(data["left_out"])})
    if result["incomplete"]:
        notes.append(_("Left out because a factor is unknown or the life has no length: %(incomplete)s.") % counts)
    if "full" in result and result["events"] < EVENTS_A_COEFFICIENT * result["full"]["degrees"]:
        notes.append(_("There are under ten failures for each estimate, so the estimates are rough."))
    return notes + midway_note(data) + others_note(data)


def midway_note(data: Json) -> list[str]:
    text = _(
        "Failures known only to lie between two ages: %(count)s. Cox's model takes each as midway, so its estimates "
        "are rough where those ages are far apart."
    )
    return [text % {"count": figure(data["midway"])}] if data.get("midway") else []
