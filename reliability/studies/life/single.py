"""The life study: its snapshot and its result."""

from contextlib import suppress
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from reliability.charts.advice import thinned
from reliability.forms.life import LifeStudyForm
from reliability.models.results import ComponentResult
from reliability.reasons import REASONS
from reliability.services.proposals import costs_are_money
from reliability.stats.codes import NoFit, Reason
from reliability.stats.lives import Lives
from reliability.stats.ranks import adjusted_ranks
from reliability.stats.survival import survival_steps
from reliability.stats.weibull import fit_weibull
from reliability.studies.life import population, single_page
from reliability.studies.life.rounds import between_rounds
from reliability.studies.registry import Json, StudyKind, register


def title(given: dict[str, Any]) -> str:
    return _("Life of %(subject)s") % {"subject": " · ".join([given["component"].code, *given["modes"]])}


def gather(given: dict[str, Any]) -> Json:
    result = population.result_for(given)
    lives = population.all_lives(result, given["modes"])
    wanted = population.chosen(lives, given)
    if not wanted.any():
        none = _("No life of this component passes the filters.") if len(lives) else REASONS[Reason.NO_LIVES]
        raise ValidationError(str(none))
    same = ComponentResult.objects.filter(component=result.component_id, unit=result.unit)
    priced = (same.filter(mode=given["modes"][0]).first() if len(given["modes"]) == 1 else None) or result
    return {
        **population.heading(given, result),
        "costs": {
            "preventive": priced.cost_preventive,
            "failure": priced.cost_failure,
            "in_money": costs_are_money(priced),
            "present_interval": result.present_interval,
        },
        "notes": result.notes,
        "filtered_out": int(lives["count"][~wanted].sum()),
        "lives": population.snapshot(between_rounds(lives, wanted)[wanted]),
    }


def analyse(inputs: Json, data: Json) -> Json:
    from reliability.stats.life_study.fitting import Method
    from reliability.stats.life_study.study import B_LIVES, TARGET_SHARES, Question, study
    from reliability.stats.surpyval_adapter import distributions, guard
    from reliability.stats.weibull_bounds import weibull_bounds

    lives, costs = population.sample_of(data["lives"]), data["costs"]
    ages, further = _present_ages(inputs, data["lives"]), inputs["further"] or _a_tenth(lives)
    question = Question(data["confidence"], costs["preventive"], costs["failure"], ages, further)
    fits, reasons = study(lives, question, Method(inputs["method"]))
    steps = turnbull = None
    if lives.in_interval.any():
        falls = survival_steps(lives)
        turnbull = {name: thinned(getattr(falls, name)) for name in ("start", "age", "survival")}
    else:
        with suppress(NoFit):
            estimate = distributions.kaplan_meier(guard.checked(lives, needs_spread=False), data["confidence"])
            steps = {name: thinned(values) for name, values in vars(estimate).items()}
    weibull = fit_weibull(lives)
    return {
        **plotted(lives),
        "wear_out_p": weibull_bounds(lives, weibull).wear_out_p[0],
        "fits": fits,
        "no_fit": reasons,
        "kaplan_meier": steps,
        "turnbull": turnbull,
        "b_shares": B_LIVES,
        "target_shares": TARGET_SHARES,
        "present_ages": ages,
        "further": further,
    }


def plotted(lives: Lives) -> Json:
    ranks = adjusted_ranks(lives)
    return {
        "failures": int(lives.count[lives.failed].sum()),
        "in_intervals": bool(lives.in_interval.any()),
        "suspensions": int(lives.count[~lives.failed].sum()),
        "points": {"age": thinned(ranks.age), "share": thinned(ranks.probability)},
        "suspended_at": thinned(np.unique(lives.age[~lives.failed])),
    }


def _present_ages(inputs: Json, lives: Json) -> list[float]:
    if inputs["present_age"] is not None:
        return [inputs["present_age"]]
    running = [age for age, runs in zip(lives["age"], lives["running"], strict=True) if runs and age]
    return sorted({0.0, *(np.quantile(running, [0, 0.5, 1], method="nearest").tolist() if running else [])})


def _a_tenth(lives: Lives) -> float:
    return float(f"{np.median(lives.age[lives.failed]) / 10:.1g}") if lives.failed.any() else 0.0


register(
    StudyKind(
        name="life",
        label=gettext_lazy("Life study"),
        description=gettext_lazy(
            "How long a part lasts: six distributions ranked by fit, with bounds, B-lives and the cheapest age to "
            "change it. A model can then become the basis of the part's advice."
        ),
        version=2,
        also_shows=(1,),
        form=LifeStudyForm,
        title=title,
        gather=gather,
        analyse=analyse,
        template="reliability/studies/life.html",
        context=single_page.context,
        order=10,
    )
)
