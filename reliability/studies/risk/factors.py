"""The study of risk factors: Cox's model on the gaps between failures, or on imported lives."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from scipy.special import gammaincinv

from common.formatting import figure
from common.ragged import floats, ints
from reliability.forms.risk import BUILT_IN, LIVES_COLUMN, MOST_CURVES, RiskFactorForm, curve_values, custom_names
from reliability.history.gaps import covariates_of, find_gaps
from reliability.history.imported import units_of, usual_unit
from reliability.models.lives import ImportedLife
from reliability.stats.cox import CoxFit, Sample, backward_elimination, fit_cox, nelson_aalen
from reliability.stats.lives import Lives
from reliability.studies.registry import Json, StudyKind, register
from reliability.studies.risk import factors_page, subjects

MOST_GAPS = 100_000
FEWEST_EVENTS = 5
# A system gets a model of its own from this many failures, and only so many systems do.
SYSTEM_EVENTS, MODELLED_SYSTEMS = 20, 8
USUAL_KILOMETRES = [0.0, 100_000.0, 300_000.0]


def gather(given: dict[str, Any]) -> Json:
    names = given["covariates"]
    data = _imported(given) if names and names[0].startswith(LIVES_COLUMN) else _from_history(given)
    if len(data["age"]) > MOST_GAPS:
        message = _("These are %(count)s gaps, and a study takes %(most)s. Pick a fleet, a model or a component.")
        raise ValidationError(message % {"count": figure(len(data["age"])), "most": figure(MOST_GAPS)})
    return data


def _from_history(given: dict[str, Any]) -> Json:
    chosen = subjects.chosen(given)
    gaps, left_out = find_gaps(chosen)
    forest, labelled = chosen.history.forest, custom_names()
    covariates = covariates_of(chosen, gaps, given["covariates"] or list(BUILT_IN))
    if not given["covariates"]:
        covariates = {name: values for name, values in covariates.items() if name == "age" or len(set(values)) > 1}
    return {
        **subjects.basis(chosen.unit, chosen.others),
        "left_out": left_out,
        "age": gaps["entry"] + gaps["length"],
        "entry": gaps["entry"],
        "failed": gaps["failed"],
        "count": 1,
        "cluster": forest.ids[forest.nearest(forest.is_unit)[gaps["row"]]],
        "system": gaps.get("system"),
        "last_system": gaps.get("last_system"),
        "covariates": {labelled.get(name, name): values for name, values in covariates.items()},
    }


def _imported(given: dict[str, Any]) -> Json:
    lives = list(ImportedLife.objects.filter(component=given["component"], voided_at=None))
    if not lives:
        raise ValidationError(_("This component has no imported lives. Import a table of ages first."))
    known = units_of(given["component"].pk)
    units = [usual_unit(life.unit, known) for life in lives]
    unit = usual_unit(given["unit"], known) if given["unit"] else pd.Series(units).mode()[0]
    kept = [life for life, own in zip(lives, units, strict=True) if own == unit]
    if not kept:
        raise ValidationError(_("None of its imported lives is measured in %(unit)s.") % {"unit": unit})
    names = [name.removeprefix(LIVES_COLUMN) for name in given["covariates"]]
    columns = lives_as_columns(kept, names)
    columns["covariates"] = {LIVES_COLUMN + name: values for name, values in columns["covariates"].items()}
    return {**subjects.basis(unit), "left_out": len(lives) - len(kept), **columns}


def lives_as_columns(lives: Sequence[ImportedLife], names: Sequence[str]) -> Json:
    """Cox's model needs the order of the failures, so one between two ages is placed `midway`."""
    age, entry, last_ok = ([getattr(life, name) for life in lives] for name in ("age", "entry_age", "last_ok_age"))
    return {
        **{name: [getattr(life, name) for life in lives] for name in ("failed", "count")},
        "age": Lives.of(age, entry=entry, last_ok=np.array(last_ok, dtype=float)).midway().age.tolist(),
        "entry": entry,
        "midway": sum(life.count for life in lives if life.last_ok_age is not None),
        "covariates": {name: [life.covariates.get(name) for life in lives] for name in names},
    }


def sample_of(data: Json) -> Sample:
    lives = Lives.of(data["age"], data["failed"], entry=data["entry"], count=data["count"])
    return Sample.of(lives, data["covariates"], ints(data["cluster"]) if data.get("cluster") else None)


def analyse(inputs: Json, data: Json) -> Json:
    sample = sample_of(data)
    found: Json = {
        "lives": int(sample.lives.count.sum()),
        "events": sample.events,
        "incomplete": sample.left_out,
        "units": None if sample.cluster is None else len(np.unique(sample.cluster)),
        "systems": _systems(data) if data.get("system") else [],
    }
    if sample.events < FEWEST_EVENTS:
        return found | {"needs_events": FEWEST_EVENTS}
    full = fit_cox(sample)
    kept, dropped = backward_elimination(full, data["alpha"])
    found |= {
        "full": described(full, data["alpha"]),
        "kept": described(kept, data["alpha"]),
        "dropped": [{"covariate": name, "p": p} for name, p in dropped.items()],
    }
    if full.partial:
        residual, hazard = full.residual_hazard()
        found["residuals"] = subjects.thinned(residual=residual, hazard=hazard)
        found["curves"] = _curves(full, kept, curve_values(inputs["curve_values"] or ""), data["unit"])
    return found


def described(fit: CoxFit, alpha: float) -> Json:
    """Each hazard ratio is for a `step` of its covariate: a power of ten near the covariate's spread."""
    test = fit.partial.proportionality() if fit.partial else None
    proportional = dict(zip((effect.column for effect in fit.fitted), test.each if test else [], strict=True))
    effects = []
    for effect in fit.effects:
        column, step = effect.column, 1.0
        if not effect.problem and column.level is None:
            step = 10 ** np.floor(np.log10(2.5 * fit.sample.values(column).std()))
        figures = dict(zip(("ratio", "lower", "upper"), effect.hazard_ratio(1 - alpha, step), strict=True))
        effects.append(
            {"covariate": column.covariate, "level": column.level, "reference": column.reference, "step": step}
            | {name: getattr(effect, name) for name in ("problem", "estimate", "error", "wald", "p")}
            | {**figures, "proportionality_p": proportional.get(column)}
        )
    return {
        "effects": effects,
        "likelihood_ratio": fit.likelihood_ratio,
        "degrees": len(fit.fitted),
        "p": fit.p,
        "proportionality_p": test and test.overall,
    }


def _curves(full: CoxFit, kept: CoxFit, asked: list[float], unit: str) -> list[Json]:
    """For the first numeric covariate, and for each that elimination kept."""
    sample, found = full.sample, []
    fitted = list(dict.fromkeys(effect.column.covariate for effect in full.fitted))
    first = [name for name in fitted if sample.is_numeric(name)][:1]
    for name in list(dict.fromkeys([*first, *(effect.column.covariate for effect in kept.fitted)]))[:4]:
        seen = sample.covariates[name]
        values: list[Any]
        if not sample.is_numeric(name):
            own = [effect.column for effect in full.fitted if effect.column.covariate == name]
            known = {own[0].reference, *(column.level for column in own)}
            values = [level for level in seen.value_counts().index if level in known][:MOST_CURVES]
        elif asked and name in first:
            values = asked
        elif name == "age" and unit == "km" and seen.min() < USUAL_KILOMETRES[1] and seen.max() > USUAL_KILOMETRES[2]:
            values = USUAL_KILOMETRES
        else:
            values = sorted({float(f"{value:.3g}") for value in seen.quantile([0.1, 0.5, 0.9], "nearest")})
        curves = []
        for value in values:
            age, reliability = full.reliability({name: value})
            curves.append({"value": value, **subjects.thinned(age=age, reliability=reliability)})
        beyond = sample.is_numeric(name) and (min(values) < seen.min() or max(values) > seen.max())
        found.append({"covariate": name, "curves": curves, "extrapolated": bool(beyond and values is asked)})
    return found


def _systems(data: Json) -> list[Json]:
    """Cause-specific hazards: for each system in turn, a gap that another system ended counts as censored."""
    system, last = (np.array(data[name], dtype=object) for name in ("system", "last_system"))
    age, entry, tail = floats(data["age"]), floats(data["entry"]), (1 - data["confidence"]) / 2
    exposure, found = (age - entry).sum(), []
    for rank, (name, failures) in enumerate(pd.Series(system).value_counts().items()):
        at, hazard = nelson_aalen(Lives.of(age, system == name, entry=entry))
        effects = []
        if failures >= SYSTEM_EVENTS and rank < MODELLED_SYSTEMS:
            covariates = {key: values for key, values in data["covariates"].items() if key != "last_system"}
            sample = sample_of(
                data | {"failed": system == name, "covariates": covariates | {"repeat": 1 * (last == name)}}
            )
            effects = described(fit_cox(sample), data["alpha"])["effects"]
        found.append(
            {
                "system": name,
                "failures": failures,
                "rate": failures / exposure,
                "lower": gammaincinv(failures, tail) / exposure,
                "upper": gammaincinv(failures + 1, 1 - tail) / exposure,
                "effects": [effect for effect in effects if not effect["problem"]],
                **subjects.thinned(age=at, hazard=hazard),
            }
        )
    return found


register(
    StudyKind(
        name="risk_factors",
        label=gettext_lazy("Risk factors"),
        description=gettext_lazy("What goes with failing sooner: age, model, site, position or your own fields?"),
        version=2,
        also_shows=(1,),
        form=RiskFactorForm,
        title=lambda given: _("Risk factors of %(subject)s") % {"subject": subjects.named(given)},
        gather=gather,
        analyse=analyse,
        template="reliability/risk/study.html",
        context=factors_page.context,
        order=70,
    )
)
