"""`--covariates`: Cox's model on the files of lives."""

import sys
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from cmms.analysis.text import table
from common.formatting import figure
from common.text import fold
from imports.headings import split_unit
from reliability.models.lives import ImportedLife
from reliability.models.settings import AnalysisSettings
from reliability.services.studies import plain
from reliability.stats.cox import fit_cox
from reliability.studies.risk.factors import lives_as_columns, sample_of
from reliability.studies.risk.factors_page import midway_note, why_no_estimate
from reliability.tables.risk_studies import p_value


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--covariates", metavar="A,B", help="columns of a file of lives to fit Cox's model on")


def value(options: dict[str, Any]) -> dict[str, Any] | None:
    """A coefficient that has no estimate is null, and `reasons` says why."""
    if options.get("covariates") is None:
        return None
    lives = list(ImportedLife.objects.filter(voided_at=None).select_related("component"))
    columns = _columns(options["covariates"], lives)
    lives = _with_covariates(lives, list(columns.values()))
    data = lives_as_columns(lives, list(columns.values()))
    sample = sample_of(data | {"covariates": {asked: data["covariates"][name] for asked, name in columns.items()}})
    fit, confidence = fit_cox(sample), AnalysisSettings.current().confidence
    effects = {effect.column.name: effect for effect in fit.effects}
    warnings = [why_no_estimate(effect.problem, name) for name, effect in effects.items() if effect.problem]
    if sample.left_out:
        text = _("Lives left out of Cox's model for an empty covariate or no length: %(count)s.")
        warnings.append(text % {"count": sample.left_out})
    if len(components := sorted({life.component.code for life in lives})) > 1:
        text = _("Cox's model takes the lives of %(components)s as one population.")
        warnings.append(text % {"components": ", ".join(components)})
    for warning in warnings + midway_note(data):
        print(warning, file=sys.stderr)
    return plain(
        {
            "coefficients": {name: effect.estimate for name, effect in effects.items()},
            "errors": {name: effect.error for name, effect in effects.items()},
            "wald": {name: effect.wald for name, effect in effects.items()},
            "p": {name: effect.p for name, effect in effects.items()},
            "hazard_ratios": {name: effect.hazard_ratio(confidence)[0] for name, effect in effects.items()},
            "references": {e.column.covariate: e.column.reference for e in fit.effects if e.column.reference},
            "reasons": {name: effect.problem for name, effect in effects.items() if effect.problem},
            "lives": int(sample.lives.count.sum()),
            "failures": sample.events,
            "likelihood_ratio": {"statistic": fit.likelihood_ratio, "degrees": len(fit.fitted), "p": fit.p},
            "proportionality_p": fit.partial.proportionality().overall if fit.partial else None,
        }
    )


def _columns(text: str, lives: list[ImportedLife]) -> dict[str, str]:
    """Each name as it was asked for, with the column that it means."""
    if not lives:
        message = _("There are no lives to fit. Give a file with the columns component, age and failed.")
        raise ValidationError({"--covariates": message})
    known = sorted({name for life in lives for name in life.covariates})
    folded = {fold(name): name for name in known}
    found = {}
    for asked in (name.strip() for name in text.split(",")):
        name = asked if asked in known else folded.get(fold(asked)) or folded.get(fold(split_unit(asked)[0]))
        if not name:
            message = _("No file of lives has values for a covariate “%(name)s”. The covariates are: %(known)s.")
            raise ValidationError({"--covariates": message % {"name": asked, "known": ", ".join(known) or _("none")}})
        found[asked] = name
    return found


def _with_covariates(lives: list[ImportedLife], names: list[str]) -> list[ImportedLife]:
    """The lives of the components that have these columns."""
    components = {life.component_id for life in lives if any(name in life.covariates for name in names)}
    lives = [life for life in lives if life.component_id in components]
    if len(units := sorted({life.unit for life in lives} - {""})) > 1:
        message = _("These lives are in different units of measure (%(units)s), which one model cannot mix.")
        raise ValidationError({"--covariates": message % {"units": ", ".join(units)}})
    return lives


def as_text(found: dict[str, Any]) -> Iterator[str]:
    keys = ("coefficients", "errors", "wald", "p", "hazard_ratios", "reasons")
    rows = [{"name": name, **{key: found[key].get(name) for key in keys}} for name in found["coefficients"]]
    yield from ("", "Risk factors", "============")
    yield from table(
        rows,
        [
            ("Covariate", "name", str),
            ("Coefficient", "coefficients", lambda number: figure(number, digits=4)),
            ("Error", "errors", figure),
            ("Wald χ²", "wald", figure),
            ("p", "p", p_value),
            ("Hazard ratio", "hazard_ratios", lambda number: figure(number, digits=4)),
            ("No estimate", "reasons", str),
        ],
    )
    yield from ("", f"{found['failures']} failures among {found['lives']} lives.")
    yield from (f"{name!r} is set against {level!r}." for name, level in found["references"].items())
    if (test := found["likelihood_ratio"])["degrees"]:
        yield f"Likelihood ratio χ² {figure(test['statistic'])} on {test['degrees']} degrees, p {p_value(test['p'])}."
        yield f"Test of proportional hazards: p {p_value(found['proportionality_p'])}."
