"""The life study's page, from what the study stored. `?model=` picks the distribution shown in full."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_tables2 import RequestConfig

from common.formatting import figure, money, percent
from common.links import link, may_open
from reliability import life_words, reasons
from reliability.figures import Figure
from reliability.models.results import ComponentResult
from reliability.models.studies import Study
from reliability.notes import Note
from reliability.stats.component_advice import MIN_FAILURES, MIN_SAVING, WEAR_OUT_LEVEL
from reliability.stats.life_models import AGES, PARAMETERS, Family, LifeModel
from reliability.studies.life import caveats, charts
from reliability.studies.registry import Json
from reliability.tables.life import FitTable
from reliability.tables.lives import StudiedLifeTable
from tenants.scoping import current_organisation

# Scores closer than this do not tell two distributions apart.
CLOSE = 2.0
LIVES_A_PAGE, LIVES_IN_PRINT = 25, 1000
# What a component's result says of its lives, as against its costs, plans and adopted models.
ABOUT_THE_LIVES = (
    *(Note.NEW_AT_START, Note.UNPLACED_FAILURES, Note.PESSIMISTIC, Note.MIXED_CLOCKS, Note.IMPORTED_UNIT_ASSUMED),
    *(Note.IMPORTED_REPEAT_LOG, Note.LOG_REPEATS_IMPORTED, Note.LOGGED_ONLY, Note.IMPORTED_ONLY),
)


def context(request: HttpRequest, study: Study) -> dict[str, Any]:
    data, result = study.data, study.result
    fit = shown_fit(request, study)
    found = {
        "warnings": caveats.warnings(data["lives"]) + _warnings(study, fit),
        "notes": caveats.notes(data["lives"]) + _notes(data),
        "fit_table": FitTable(_ranking(study, fit)),
        "counts": {name: result[name] for name in ("failures", "suspensions")},
        "confidence": data["confidence"],
        **lives_context(request, study, fit),
    }
    if fit is None:
        why = reasons.REASONS[result["no_fit"][Family.WEIBULL]]
        return {**found, "answer": [_("No distribution can be fitted."), why]}
    family, currency = fit["model"]["family"], current_organisation().currency
    adopt = link("study-adopt", study.pk, family=family)
    may_adopt = len(data["modes"]) <= 1 and result["failures"] >= MIN_FAILURES and may_open(request, adopt)
    return {
        **found,
        "answer": _answer(study),
        "family": life_words.FAMILIES[family],
        "figures": _figures(study, fit),
        "cost_figures": _cost_figures(data, fit, currency),
        "charts": charts.of_fit(result, fit, data, currency),
        "adopt_url": adopt if may_adopt else "",
    }


def shown_fit(request: HttpRequest, study: Study) -> Json | None:
    fits = study.result.get("fits", [])
    return next((fit for fit in fits if fit["model"]["family"] == request.GET.get("model")), next(iter(fits), None))


def lives_context(request: HttpRequest, study: Study, fit: Json | None = None) -> dict[str, Any]:
    table, printing = lives_table(study, fit), request.path == link("study-print", study.pk)
    RequestConfig(request, paginate={"per_page": LIVES_IN_PRINT if printing else LIVES_A_PAGE}).configure(table)
    return {"life_table": table, "as_of": datetime.fromisoformat(study.data["as_of"])}


def lives_table(study: Study, fit: Json | None) -> StudiedLifeTable:
    columns = study.data["lives"]
    rows = [
        {**dict(zip(columns, cells, strict=True)), "unit": study.data["unit"]}
        for cells in zip(*columns.values(), strict=True)
    ]
    running = [row for row in rows if row["running"] and row["age"] is not None]
    if fit and running:
        model = LifeModel.from_json(fit["model"])
        chances = model.conditional_reliability([row["age"] for row in running], study.result["further"])
        for row, chance in zip(running, chances.tolist(), strict=True):
            row["lasts"] = chance
    optional = ("side", "started_at", "ended_at", "entry_age", "left_out", "lasts")
    hidden = [name for name in optional if not any(row.get(name) for row in rows)]
    hidden += ["last_ok_age"] if set(columns.get("last_ok_age", [])) <= {None} else []
    hidden += ["count"] if set(columns["count"]) <= {1} else []
    table = StudiedLifeTable(
        sorted(rows, key=lambda row: (not row["failed"], row["age"] is None, row["age"])), exclude=hidden
    )
    if "lasts" not in hidden:
        further = figure(study.result["further"], study.data["unit"])
        table.columns["lasts"].column.verbose_name = _("Lasts %(use)s more") % {"use": further}
    return table


def between(bounded: Json, at: int, show: Any = figure) -> str:
    low, high = bounded["lower"][at], bounded["upper"][at]
    return "" if low is None else _("%(low)s to %(high)s") % {"low": show(low), "high": show(high)}


def _answer(study: Study) -> list[str]:
    best, *others = study.result["fits"]
    names = {
        "family": life_words.FAMILIES[best["model"]["family"]],
        "b10": figure(best["b_lives"]["value"][study.result["b_shares"].index(0.1)], study.data["unit"]),
        "mean": figure(best["mean"]["value"][0], study.data["unit"]),
    }
    found = [_("Best fit: %(family)s. By it, one part in ten fails by %(b10)s, and the mean life is %(mean)s.") % names]
    if close := [life_words.FAMILIES[fit["model"]["family"]] for fit in others if fit["score"] < best["score"] + CLOSE]:
        text = _("These fit about as well, so the lives do not settle the choice: %(families)s.")
        found.append(text % {"families": "; ".join(map(str, close))})
    return found


def _warnings(study: Study, fit: Json | None) -> list[str]:
    if fit is None:
        return []
    result, model, found = study.result, LifeModel.from_json(fit["model"]), []
    family = {"family": life_words.FAMILIES[model.family]}
    if result["failures"] < MIN_FAILURES:
        found.append(_("With under 5 failures these figures are too uncertain to act on, and no model can be adopted."))
    elif fit["optimum"]["interval"] and (result["wear_out_p"] or 0) >= WEAR_OUT_LEVEL:
        found.append(_("The Weibull test does not show wear-out, so a dip in the cost curve may be chance."))
    if rejected := life_words.rejection(fit):
        found.append(rejected)
    if (dead := 1 - model.reliability(0)[0]) > 0.01:
        found.append(_("The normal puts %(share)s of lives below 0, which no part has.") % {"share": percent(dead)})
    if model.family in (Family.WEIBULL3, Family.MIXTURE):
        found.append(_("%(family)s: its bounds are bootstrap percentiles, and only approximate.") % family)
    if fit["mean"]["value"][0] is None or fit["mean"]["value"][0] > 2 * fit["plot_ages"][-1]:
        found.append(_("%(family)s: its mean life lies far beyond the oldest part seen.") % family)
    return found


def _notes(data: Json) -> list[str]:
    found = reasons.notes(ComponentResult(notes=[note for note in data["notes"] if note["code"] in ABOUT_THE_LIVES]))
    if count := sum(map(bool, data["lives"]["left_out"])):
        text = ngettext(
            "%(count)s row is left out; the table says why.", "%(count)s rows are left out; the table says why.", count
        )
        found.append(text % {"count": count})
    if count := data["filtered_out"]:
        text = ngettext("%(count)s life does not pass the filters.", "%(count)s lives do not pass the filters.", count)
        found.append(text % {"count": count})
    if data["modes"]:
        found.append(_("The costs leave out failures by other modes. The part's own advice weighs them all."))
    return found


def _ranking(study: Study, shown: Json | None) -> list[Json]:
    rows = [
        {
            **fit,
            "family": fit["model"]["family"],
            "shown": fit is shown,
            "estimate": life_words.parameters(fit["model"], study.data["unit"]),
            "behind": fit["score"] - study.result["fits"][0]["score"],
        }
        for fit in study.result["fits"]
    ]
    refused = sorted(study.result["no_fit"].items(), key=lambda item: list(Family).index(item[0]))
    return rows + [{"family": family, "estimate": reasons.REASONS[reason]} for family, reason in refused]


def _figures(study: Study, fit: Json) -> list[Figure]:
    unit, result = study.data["unit"], study.result

    def bounded(label: Any, values: Json, at: int = 0, unit: str = unit) -> Figure:
        return Figure(label, figure(values["value"][at], unit), between(values, at))

    found = [
        bounded(life_words.PARAMETER_LABELS[name], fit["parameters"][name], unit=unit if name in AGES else "")
        for name in PARAMETERS[fit["model"]["family"]]
    ]
    for at, share in enumerate(result["b_shares"]):
        found.append(bounded(_("B%(percent)s life") % {"percent": round(100 * share)}, fit["b_lives"], at))
    found.append(bounded(_("Mean life"), fit["mean"]))
    for at, age in enumerate(result["present_ages"]):
        ages = {"age": figure(age, unit), "further": figure(result["further"], unit)}
        chance = percent(fit["conditional"]["value"][at]), between(fit["conditional"], at, percent)
        found.append(Figure(_("Lasts %(further)s more from %(age)s") % ages, *chance))
    return found


def _cost_figures(data: Json, fit: Json, currency: str) -> list[Figure]:
    best, costs, unit = fit["optimum"], data["costs"], data["unit"]
    saving = 1 - best["cost_rate"] / best["run_to_failure_rate"] if best["interval"] else 0
    label = _("Cheapest age to change it")
    if saving < MIN_SAVING:
        found = [Figure(label, _("none"), _("No age saves 2% against running to failure."))]
    else:
        near = _("Within 1%% of the lowest cost: %(low)s to %(high)s.") % {
            "low": figure(best["low"]),
            "high": figure(best["high"], unit),
        }
        found = [
            Figure(label, figure(best["interval"], unit), near if best["high"] else ""),
            Figure(_("Saving"), percent(saving), _("Against running to failure.")),
        ]
    if not costs["in_money"]:
        return [*found, Figure(_("Costs"), figure(None), str(reasons.NOTES[Note.COSTS_UNKNOWN]))]
    return [
        *found,
        Figure(_("Cost of a planned change"), money(costs["preventive"], currency), ""),
        Figure(_("Cost of a failure"), money(costs["failure"], currency), ""),
    ]
