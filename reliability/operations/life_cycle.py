"""An asset's life-cycle cost, and whether to keep it."""

from dataclasses import dataclass, field

from django.db.models import CharField, Exists, F, FloatField, Func, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Concat, Length
from django.db.models.lookups import Contains, Exact
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assets.models.tree import Level
from common.formatting import figure, money
from common.frames import to_hours
from reliability.history.plans import HOURS_A_YEAR
from reliability.models.life_cycle import LifeCycle
from reliability.models.results import AssetResult, Trend
from reliability.models.settings import UnitPolicy
from reliability.observed import UNOBSERVED, Observed
from reliability.operations.chains import Row
from reliability.stats.life_cycle import HORIZON_YEARS, life_cycle_cost, repair_or_replace, yearly_failures
from reliability.unknowns import known
from tenants.scoping import current_organisation
from workorders.models.orders import PLANNED, WorkOrder


def _booked(function: str, which: Q) -> Subquery:
    below = Concat(OuterRef("asset__path"), Cast(OuterRef("asset"), CharField()), Value("/"), output_field=CharField())
    own = Q(asset=OuterRef("asset")) | Q(asset__path__startswith=below)
    orders = WorkOrder.objects.filter(own, which, state=WorkOrder.State.DONE, total_cost__gt=0).order_by()
    return Subquery(orders.values(amount=Func(F("total_cost"), function=function, output_field=FloatField())))


def with_history(costs: QuerySet[LifeCycle]) -> QuerySet[LifeCycle]:
    """Adds what `appraise` reads, so that it makes no query unless its window has an unobserved stretch."""
    corrective = Q(type=WorkOrder.Type.CORRECTIVE)
    planned = Q(type__in=PLANNED)
    window = [OuterRef("asset__result__window_start"), OuterRef("asset__result__window_end")]
    own = Q(asset=OuterRef("asset"))
    above = Q(Contains(OuterRef("asset__path"), Concat(Value("/"), Cast("asset", CharField()), Value("/"))))
    # Costs entered for a site or fleet hold for its units.
    policies = UnitPolicy.objects.filter(
        own | (above & Q(Exact(OuterRef("asset__level"), Level.UNIT))), cost_failure__isnull=False
    )
    return costs.select_related("asset__result").annotate(
        has_gaps=Exists(UNOBSERVED.filter(Q(asset=None) | own | above, start__lt=window[1]).exclude(end__lt=window[0])),
        entered_cost=Subquery(policies.order_by(Length("asset__path").desc()).values("cost_failure")[:1]),
        repair_mean=_booked("AVG", corrective),
        planned_sum=_booked("SUM", planned & Q(completed_at__gte=window[0], completed_at__lte=window[1])),
    )


@dataclass
class Appraisal:
    """Money is in the organisation's currency. `parts` are present values, and add up to `total`."""

    failures_a_year: float | None = None
    cost_failure: float | None = None
    yearly_maintenance: float | None = None
    parts: dict[str, float] = field(default_factory=dict)
    total: float | None = None
    annual: float | None = None
    decision: str = "unknown"
    reason: str = ""
    keep_years: int | None = None
    next_year: float | None = None
    new_annual: float | None = None
    economic_life: int | None = None
    years: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def appraise(costs: LifeCycle) -> Appraisal:
    """`costs` comes from `with_history`."""
    found, result = Appraisal(), getattr(costs.asset, "result", None)
    if result is None or not (result.exposure and result.window_start and result.window_end):
        found.reason = _(
            "Its failure rate is not known. It needs failures or a period of observation, and a recompute."
        )
        return found
    start, end = to_hours([result.window_start, result.window_end]).tolist()
    watched = (end - start) / HOURS_A_YEAR
    if vars(costs)["has_gaps"]:
        watched = float(Observed([costs.asset], start, end).years[0])
    found.failures_a_year = result.failures / watched
    _fill_costs(found, costs, watched)
    if not result.failures:
        found.notes.append(_("No failure has been counted, so the cost includes none."))
    elif found.cost_failure is None:
        found.reason = _("The cost of a failure is not known. Enter it, or book costs on its corrective orders.")
        return found
    rate, disposal = costs.discount_percent / 100, float(costs.disposal_cost)
    yearly = {
        "operation": float(costs.yearly_operation),
        "maintenance": found.yearly_maintenance or 0.0,
        "failures": found.failures_a_year * (found.cost_failure or 0.0),
    }
    first = {"design": float(costs.design_cost), "build": float(costs.build_cost)}
    whole = life_cycle_cost(sum(first.values()), sum(yearly.values()), disposal, rate, costs.life_years)
    found.parts = (
        first | {name: amount * whole.annuity for name, amount in yearly.items()} | {"disposal": whole.disposal}
    )
    found.total, found.annual = whole.total, whole.annual
    _decide(found, costs, result, yearly["operation"] + yearly["maintenance"])
    return found


def _fill_costs(found: Appraisal, costs: LifeCycle, watched: float) -> None:
    currency = current_organisation().currency
    entered, repair_mean, planned_sum = (
        getattr(costs, name) for name in ("entered_cost", "repair_mean", "planned_sum")
    )
    for amount, note in (
        (costs.cost_failure, ""),
        (entered, _("A failure costs %(amount)s, as entered under Overhaul costs.")),
        (
            repair_mean,
            _("A failure costs %(amount)s, the mean of its corrective orders. Lost production is not in it."),
        ),
    ):
        if amount is not None:
            found.cost_failure = float(amount)
            found.notes += [note % {"amount": money(amount, currency)}] if note else []
            break
    if costs.yearly_maintenance is not None:
        found.yearly_maintenance = float(costs.yearly_maintenance)
    elif planned_sum:
        found.yearly_maintenance = float(planned_sum) / watched
        note = _("Planned maintenance costs %(amount)s a year, going by its closed preventive and inspection orders.")
        found.notes.append(note % {"amount": money(found.yearly_maintenance, currency)})
    else:
        found.notes.append(_("No cost of planned maintenance is entered or booked, so the total leaves it out."))


def _decide(found: Appraisal, costs: LifeCycle, result: AssetResult, steady: float) -> None:
    shape, exposure, mtbf = result.crow_shape, result.exposure, result.current_mtbf
    if result.trend == Trend.TOO_FEW_DATA:
        found.reason = _("With under 4 failures it cannot be told whether its failure rate is rising.")
        return
    if result.trend != Trend.INCREASING or not (shape and shape > 1 and exposure and mtbf):
        found.decision = "keep"
        found.reason = _("Its failure rate is not shown to be rising, so a new one would fail no less.")
        return
    if not result.use_rate:
        found.reason = _("It is retired or has not been used of late, so its coming failures cannot be forecast.")
        return
    use, each = result.use_rate * HOURS_A_YEAR, found.cost_failure or 0.0
    old = yearly_failures(shape, exposure, mtbf, exposure, use, HORIZON_YEARS)
    new = yearly_failures(shape, exposure, mtbf, 0, use, costs.life_years)
    if not known(old[0]) or not known(old[-1] * each + 1) or not known(new[-1] * each + 1):
        found.reason = _("Its failures are bunched at the end of its history, too closely for a forecast. Investigate.")
        return
    price = float(costs.build_cost if costs.replacement_cost is None else costs.replacement_cost)
    rate, disposal = costs.discount_percent / 100, float(costs.disposal_cost)
    choice = repair_or_replace(steady + each * old, steady + each * new, price, disposal, rate)
    found.keep_years, found.economic_life = choice.keep_years, choice.economic_life
    found.next_year, found.new_annual = float(choice.keeping[0]), choice.best_annual
    shown = min(HORIZON_YEARS, max(5, 3 + (costs.life_years if choice.keep_years is None else choice.keep_years)))
    found.years = [
        {"year": at + 1, "failures": float(old[at]), "keeping": float(choice.keeping[at]), "new": choice.best_annual}
        for at in range(shown)
    ]
    currency = current_organisation().currency
    names = {"old": money(found.next_year, currency), "new": money(found.new_annual, currency)}
    found.decision = "replace" if choice.keep_years == 0 else "repair"
    found.reason = _("Keeping it costs %(old)s next year, and a new one %(new)s a year.") % names
    if choice.keep_years:
        later = ngettext(
            "Replacing pays after %(count)s more year.", "Replacing pays after %(count)s more years.", choice.keep_years
        )
        found.reason += " " + later % {"count": choice.keep_years}
    note = _(
        "The forecast carries on the power law (β = %(shape)s) fitted to %(count)s failures. A new one is taken to "
        "repeat that history from its start, and to cost the same to run. Find the cause of the rise before buying."
    )
    found.notes.append(note % {"shape": figure(shape), "count": result.failures})
    if (choice.keep_years or 0) * use > exposure:
        found.notes.append(_("That year lies further ahead than its history reaches back. Look again every year."))
    if not result.alert and result.asset.level == "unit":
        found.notes.append(_("Among this many units, a rise like this one may be chance."))
