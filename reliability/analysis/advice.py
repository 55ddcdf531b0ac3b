"""The advice on one population, and on each of its groups, as the fields of its result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from common.ragged import Bools, Floats, floats
from reliability.analysis.cases import Case
from reliability.analysis.present import policy_of
from reliability.history.places import Places, Scope
from reliability.history.plans import HOURS_A_YEAR
from reliability.models.results import GROUP_FIELDS
from reliability.models.suggestions import CAUTIOUS_SINCE, Suggestion
from reliability.notes import Note
from reliability.stats.codes import Advice, Reason
from reliability.stats.component_advice import MIN_FAILURES, Basis
from reliability.stats.decision import (
    PARTS_SEEN,
    STEP_FURTHER,
    SURE,
    SURE_AMONG_UNWORN,
    SURE_AMONG_WORN,
    Choices,
    Decision,
    Situation,
)
from reliability.stats.lattice.belief import MOSTLY_RENEWED, Belief
from reliability.stats.lattice.likelihood import Records
from reliability.stats.lattice.prior import Prior
from reliability.stats.life_models import LifeModel
from reliability.stats.outlook import POINTS, Outlook
from reliability.stats.survival import observed_survival

Fields = dict[str, Any]
# An earlier method's advice to stop or lengthen a plan stands while it has this chance of saving.
STILL_SURE = 0.8
_BY_AGE = (Reason.COST_OPTIMUM, Reason.LENGTHEN_STEP, Reason.RELIABILITY_TARGET, Reason.PLAN_STANDS)
_NO_SPREAD = (Reason.ALL_LIVES_EQUAL, Reason.FAILURES_AT_LONGEST_LIFE, Reason.INVALID_AGES)


@dataclass(frozen=True)
class Terms:
    """What the planner and the plain fit say of a part. `basis` is its adopted model, if the advice rests on one.

    `target` is the reliability that the whole part must meet. It `has_target` also where only a mode has one.
    `target_age` is the age that the plain fit or the adopted model allows.
    """

    preventive_cost: float
    in_money: bool
    inspectable: bool
    target: float
    has_target: bool
    target_age: float
    plain_reason: Reason
    basis: Basis | None
    visits: list[float]
    confidence: float


def advise(case: Case, terms: Terms, prior: Prior, places: Places) -> Fields:
    """It adds its notes to the case's."""
    everyone = np.ones(len(case.present.ages), dtype=bool)
    base = {"by_calendar": case.by_calendar}
    if terms.basis:
        return base | _adopted(case, terms, terms.basis, everyone)
    if reason := _without_advice(case, terms, prior):
        for former in _former_advice(case):
            _doubt(case, former)
        situation = _situation(case, terms, everyone, 1.0)
        usual = {"present_interval": situation.present, "yearly_use": _yearly_use(case, everyone)}
        return base | usual | {"advice": Advice.TOO_FEW_DATA, "reason_code": reason}

    beliefs = _beliefs(case, terms, prior)
    if case.is_split and case.present.plans <= {Scope()} and max(each.wear_out_chance for each in beliefs) < 0.5:
        # Running to failure is the same advice everywhere.
        case = case.pooled()
        beliefs = _beliefs(case, terms, prior)
    groups = [_for_group(case, terms, prior, group, belief) for group, belief in enumerate(beliefs)]
    if case.grouping.scopes == [Scope()]:
        return base | groups[0]
    named = [
        {**vars(scope), "name": places.name(scope), **{name: _plain(fields.get(name)) for name in GROUP_FIELDS}}
        for scope, fields in zip(case.grouping.scopes, groups, strict=True)
    ]
    return base | _over_groups(groups) | {"groups": named}


def _without_advice(case: Case, terms: Terms, prior: Prior) -> Reason | None:
    """Under 5 failures, a part is advised on only where the organisation's types show wear-out, or against its plan."""
    if case.withheld:
        return case.withheld
    is_planned = bool((case.present.ages < np.inf).any())
    enough = case.failures >= (2 if prior.shows_wear_out and not case.is_selected else MIN_FAILURES)
    if not case.can_be_fitted or not (enough or (is_planned and case.lives.changed.sum() >= MIN_FAILURES)):
        return _why_too_few(case, terms)
    return terms.plain_reason if terms.plain_reason in _NO_SPREAD and not (is_planned or case.differs) else None


def _why_too_few(case: Case, terms: Terms) -> Reason:
    return terms.plain_reason if terms.plain_reason and not case.differs else Reason.TOO_FEW_FAILED_LIVES


def _beliefs(case: Case, terms: Terms, prior: Prior) -> list[Belief]:
    # What whole parts have taught says little of a single mode.
    draws = [each.draws(prior if len(case.causes) == 1 else Prior.starting()) for each in case.posteriors]
    costs = [cause.cost for cause in case.causes]
    return [
        Belief([each[group] for each in draws], terms.preventive_cost, costs, case.renewed, _ages_now(case, group))
        for group in range(len(case.grouping.scopes))
    ]


def _ages_now(case: Case, group: int) -> Floats:
    """Ten that stand for those of the parts now fitted."""
    lives = case.of_group(group)
    ages = lives.age[lives.running & lives.known]
    return np.quantile(ages, np.linspace(0.05, 0.95, 10)) if len(ages) else ages


def _situation(case: Case, terms: Terms, which: Bools, typical: float) -> Situation:
    policy = policy_of(case.present, _use_rates(case), which)
    situation = Situation(typical, case.by_calendar, policy.interval, policy.ages, policy.shares)
    return replace(situation, target=terms.target_age, visits=terms.visits, confidence=terms.confidence)


def _use_rates(case: Case) -> Floats:
    return case.positions["use_rate"].to_numpy(float) if len(case.positions) else floats(np.nan)


def _yearly_use(case: Case, which: Bools) -> float:
    """With no position there is no use to save on, which is not a saving of nothing."""
    return HOURS_A_YEAR * float(np.nansum(_use_rates(case)[which])) if len(case.positions) else np.nan


def _for_group(case: Case, terms: Terms, prior: Prior, group: int, belief: Belief) -> Fields:
    scope, records = case.grouping.scopes[group], case.records[group]
    which = case.grouping.group == group if len(case.positions) else np.ones(1, dtype=bool)
    seen = records.longest(PARTS_SEEN)
    # Without its own plan, a group falls back on a wider one.
    is_only_plan = scope in case.present.plans and (scope == Scope() or Scope() not in case.present.plans)
    situation = _situation(case, terms, which, belief.typical_age)
    situation = replace(
        situation,
        seen=seen,
        failed_by_then=1 - float(np.exp(-belief.hazard(seen * STEP_FURTHER)).mean()),
        may_stop=is_only_plan and (case.renewed >= MOSTLY_RENEWED or belief.wear_out_chance < 0.5),
        sure=SURE_AMONG_WORN if prior.shows_wear_out else SURE_AMONG_UNWORN if prior.types else SURE,
        target=_target_age(case, terms, belief, situation.present),
    )
    choices = Choices(belief.rates, situation)
    decision = choices.decide()
    for former in _former_advice(case) if group == 0 else []:
        if not _still_stands(former, choices):
            _doubt(case, former)
    advice, reason = _worded(decision, case, terms, belief.wear_out_chance >= SURE)
    if advice != Advice.REPLACE and not situation.has_plan and case.failures < MIN_FAILURES:
        advice, reason = Advice.TOO_FEW_DATA, _why_too_few(case, terms)
    fields = _figures(decision, choices, terms, _yearly_use(case, which), _survival(records, belief, terms.confidence))
    counts = {"positions": int(which.sum()), "failures": round(records.failures)}
    counts["suspensions"] = round(records.lives.count[~records.lives.failed].sum())
    model = _life_model(case, belief) if advice != Advice.TOO_FEW_DATA else {}
    return (
        fields
        | {"advice": advice, "reason_code": reason, "life_model": model}
        | (counts if scope != Scope() or case.is_split else {})
    )


def _adopted(case: Case, terms: Terms, basis: Basis, everyone: Bools) -> Fields:
    """The model is taken as exact, so the saving has no range and no age is out of reach."""
    situation = _situation(case, terms, everyone, float(basis.model.age_at_hazard(1.0)[0]))
    situation = replace(situation, may_stop=not terms.has_target)
    choices = Choices(lambda ages: basis.curve.rate(ages)[None, :], situation)
    decision = choices.decide()
    advice, reason = _worded(decision, case, terms, basis.model.wears_out)
    adopted = {Reason.COST_OPTIMUM: Reason.ADOPTED_OPTIMUM}
    adopted |= dict.fromkeys((Reason.NO_WEAR_OUT, Reason.EARLY_FAILURES), Reason.ADOPTED_NO_WEAR_OUT)
    fields = _figures(decision, choices, terms, _yearly_use(case, everyone), {})
    fields |= dict.fromkeys(("saving_low", "saving_high", "chance_of_saving"), np.nan)
    return fields | {"advice": advice, "reason_code": adopted.get(reason, reason), "life_model": basis.as_json()}


def _target_age(case: Case, terms: Terms, belief: Belief, present: float) -> float:
    """From the plain fit's confidence bound, unless that was fitted to other lives or shows no wear-out.

    Without wear-out a shorter age would not help. A target then only keeps the `present` plan from being eased.
    """
    if not terms.has_target:
        return np.nan
    if terms.target_age > 0 and belief.wear_out_chance >= 0.5 and (np.isnan(terms.target) or not case.differs):
        return terms.target_age
    if np.isnan(terms.target):
        return present
    ages = belief.typical_age * np.geomspace(1e-3, 3, 400)
    worst = np.quantile(belief.hazard(ages), terms.confidence, axis=0)
    age = float(np.interp(-np.log(terms.target), worst, ages))
    return age if belief.wear_out_chance >= SURE else float(np.maximum(age, present))


def _worded(decision: Decision, case: Case, terms: Terms, wears_out: bool) -> tuple[Advice, Reason]:
    reason = decision.reason
    if reason == Reason.COST_OPTIMUM and case.renewed < MOSTLY_RENEWED:
        return Advice.REPLACE, Reason.RENEWAL_PAYS
    if reason in _BY_AGE:
        return Advice.REPLACE, reason
    if reason == Reason.PLAN_UNPROVEN:
        return Advice.KEEP, reason
    if reason == Reason.PLAN_USELESS:
        return Advice.INSPECT if terms.inspectable else Advice.RUN_TO_FAILURE, reason
    if terms.inspectable:
        return Advice.INSPECT, Reason.FOUND_BY_INSPECTION
    if not wears_out:
        is_early = terms.plain_reason == Reason.EARLY_FAILURES
        return Advice.RUN_TO_FAILURE, Reason.EARLY_FAILURES if is_early else Reason.NO_WEAR_OUT
    costs = terms.basis.failure_costs if terms.basis else [cause.cost for cause in case.causes]
    return Advice.RUN_TO_FAILURE, reason if max(costs) > terms.preventive_cost else Reason.FAILURE_NOT_DEARER


def _figures(decision: Decision, choices: Choices, terms: Terms, use: float, survival: dict[str, Floats]) -> Fields:
    situation, in_money = choices.situation, use if terms.in_money else np.nan
    by_age = bool(np.isfinite(decision.interval))
    return {
        "interval": decision.interval if by_age else np.nan,
        "interval_low": decision.low,
        "interval_high": decision.high,
        "visit_interval": decision.joined,
        "cost_rate": decision.cost_rate if by_age else np.nan,
        "failure_cost_rate": decision.run_to_failure_rate,
        "present_interval": situation.present,
        "present_cost_rate": decision.today if np.isfinite(situation.ages).any() else np.nan,
        "yearly_use": use,
        "yearly_saving": decision.saving * in_money,
        "saving_low": decision.saving_low * in_money,
        "saving_high": decision.saving_high * in_money,
        "chance_of_saving": decision.chance,
        "outlook": Outlook.of(choices, decision, survival).as_json(),
    }


def _survival(records: Records, belief: Belief, confidence: float) -> dict[str, Floats]:
    ages, tail = np.linspace(0, STEP_FURTHER * records.longest() or belief.typical_age, POINTS), (1 - confidence) / 2
    alive = np.exp(-belief.hazard(ages))
    low, high = np.quantile(alive, [tail, 1 - tail], axis=0)
    found = {"ages": ages, "model": alive.mean(axis=0), "low": low, "high": high}
    if not len(records.lives.age):
        return found
    steps, share = observed_survival(records.lives)
    seen = ages[ages <= records.lives.age.max()]
    return found | {"observed": np.append(1, share)[np.searchsorted(steps, seen, side="right")]}


def _life_model(case: Case, belief: Belief) -> dict[str, Any]:
    """The likeliest model, for forecasts. It is left empty where the plain Weibull fit says the same."""
    models = [draws.likeliest() for draws in belief.causes]
    if not all(models) or (len(models) == 1 and not case.differs and belief.causes[0].is_plain_weibull):
        return {}
    found = [model for model in models if model]
    model = found[0] if len(found) == 1 else LifeModel.competing(found)
    costs = (
        [cause.cost for cause in case.causes] if len(found) > 1 else [case.causes[0].cost] * max(len(model.modes), 1)
    )
    return Basis(model, belief.preventive_cost, tuple(costs)).as_json()


def _over_groups(groups: list[Fields]) -> Fields:
    """The type's own row has no interval. Its saving is that of all the groups."""
    order = [Advice.REPLACE, Advice.KEEP, Advice.INSPECT, Advice.RUN_TO_FAILURE, Advice.TOO_FEW_DATA]
    found: Fields = {
        "advice": min((each["advice"] for each in groups), key=order.index),
        "reason_code": Reason.GROUPS_DIFFER,
    }
    for name in ("yearly_use", "yearly_saving"):
        values = floats([each[name] for each in groups])
        found[name] = np.nansum(values) if np.isfinite(values).any() else np.nan
    return found


def _former_advice(case: Case) -> list[Suggestion]:
    """The last decision on the plan, if it stopped or lengthened it on the advice of an earlier method."""
    last = case.present.accepted[:1]
    # A planner who has since put the plan back has settled the matter.
    return [
        each
        for each in last
        if each.method_version < CAUTIOUS_SINCE
        and each.eases_plan
        and case.present.ages.max() > 1.05 * (each.present_interval or 0)
    ]


def _still_stands(former: Suggestion, choices: Choices) -> bool:
    old, new = floats(former.present_interval or np.nan), former.accepted_interval or np.inf
    before = replace(choices.situation, present=old[0], ages=old, shares=floats(1), may_stop=True)
    in_reach = before.can_stop if np.isinf(new) else new <= before.limit
    return in_reach and Choices(choices.rates, before).chance(new) >= STILL_SURE


def _doubt(case: Case, former: Suggestion) -> None:
    case.notes.append({"code": Note.FORMER_ADVICE.value, "interval": former.present_interval})


def _plain(value: Any) -> Any:
    """As JSON has it."""
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else None
    return str(value) if isinstance(value, str) else value
