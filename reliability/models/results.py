"""What a recompute found. Null is unknown; durations are hours; exposure and ages are in the row's `unit`."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.links import link
from tenants.models.base import Scoped, unique


class Trend(models.TextChoices):
    INCREASING = "increasing", _("Getting worse")
    DECREASING = "decreasing", _("Improving")
    CONSTANT = "constant", _("Steady")
    TOO_FEW_DATA = "too_few_data", _("Too few data")


class Advice(models.TextChoices):
    TOO_FEW_DATA = "too_few_data", _("Too few data")
    KEEP = "keep", _("Keep as it is")
    INVESTIGATE = "investigate", _("Investigate")
    OVERHAUL = "overhaul", _("Overhaul")
    REPLACE = "replace", _("Replace by age")
    RUN_TO_FAILURE = "run_to_failure", _("Run to failure")
    INSPECT = "inspect", _("Inspect")


class Recompute(Scoped):
    """One run: the settings and method version behind the results that point at it."""

    started_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    full = models.BooleanField()
    method_version = models.PositiveSmallIntegerField()
    settings = models.JSONField()
    # About the organisation as a whole, such as a stretch in which nothing was recorded.
    notes = models.JSONField(default=list)
    # What the component types have taught each other, as `reliability.stats.lattice.prior.Prior.as_json`.
    prior = models.JSONField(default=dict)

    class Meta:
        ordering = ["-pk"]


class Result(Scoped):
    run = models.ForeignKey(Recompute, models.RESTRICT, related_name="+")
    computed_at = models.DateTimeField(_("computed"))
    unit = models.CharField(_("unit of measure"), max_length=20)
    failures = models.PositiveIntegerField(_("failures"))
    # Those of the failures that came within days of the last in the same position.
    repeats = models.PositiveIntegerField(_("repeat visits"), default=0)
    laplace_z = models.FloatField(_("Laplace z"), null=True)
    advice = models.CharField(_("advice"), max_length=16, choices=Advice)
    interval = models.FloatField(_("interval"), null=True)
    # What following the advice saves in a year, against the present plan or, with none, against running to failure.
    yearly_saving = models.FloatField(_("yearly saving"), null=True)
    reason_code = models.CharField(max_length=40)
    # Assumptions and warnings, each {"code": ..., and its figures}; `reliability.reasons` words them.
    notes = models.JSONField(default=list)

    class Meta:
        abstract = True


class AssetResult(Result):
    asset = models.OneToOneField(Asset, models.CASCADE, related_name="result", verbose_name=_("asset"))
    window_start = models.DateTimeField(null=True)
    window_end = models.DateTimeField(null=True)
    exposure = models.FloatField(_("exposure"), null=True)
    mtbf = models.FloatField(_("MTBF"), null=True)
    mtbf_lower = models.FloatField(_("MTBF, lower bound"), null=True)
    current_mtbf = models.FloatField(_("current MTBF"), null=True)
    current_mtbf_lower = models.FloatField(null=True)
    current_mtbf_upper = models.FloatField(null=True)
    trend = models.CharField(_("trend"), max_length=16, choices=Trend)
    # An increasing trend that survives the control of false discoveries across all units.
    alert = models.BooleanField(default=False)
    crow_shape = models.FloatField(null=True)
    crow_rate = models.FloatField(null=True)
    incidents = models.PositiveIntegerField(_("incidents"), default=0)
    incident_mtbf = models.FloatField(_("MTBF of incidents"), null=True)
    mttr = models.FloatField(_("MTTR"), null=True)
    mwt = models.FloatField(_("mean waiting time"), null=True)
    availability = models.FloatField(_("availability"), null=True)
    # Of a position: the age of the part now fitted, and when that reaches the interval.
    age = models.FloatField(_("age"), null=True)
    due_on = models.DateField(_("due"), null=True)
    # Use in an hour of late: 1 on a calendar clock, null once retired.
    use_rate = models.FloatField(null=True)
    metered = models.BooleanField(default=False)
    # The unit of its meter while that has too few readings, so that the figures are in calendar hours.
    unread_meter = models.CharField(max_length=20, blank=True, default="")
    uptime = models.FloatField(_("uptime"), null=True)
    downtime = models.FloatField(_("downtime"), null=True)
    # The rest lets a fleet or a component be recomputed without reading its other units' history again.
    top = models.ForeignKey(Asset, models.CASCADE, null=True, related_name="+")
    assumed_window = models.BooleanField(default=False)
    laplace_excess = models.FloatField(null=True)
    laplace_variance = models.FloatField(null=True)
    repairs = models.PositiveIntegerField(default=0)
    waits = models.PositiveIntegerField(default=0)


class PackedLives(Scoped):
    """The lives of one position as its last recompute found them, in the layout of `reliability.history.lives.LIFE`."""

    asset = models.OneToOneField(Asset, models.CASCADE, related_name="packed_lives")
    lives = models.BinaryField()


GROUP_FIELDS = (
    *("positions", "failures", "suspensions", "advice", "reason_code", "interval", "interval_low", "interval_high"),
    *("visit_interval", "cost_rate", "failure_cost_rate", "present_cost_rate", "present_interval", "yearly_use"),
    *("yearly_saving", "saving_low", "saving_high", "chance_of_saving", "outlook", "life_model"),
)


class ComponentResult(Result):
    """One population: a component type on one kind of clock, for all its modes (empty `mode`) or one."""

    class CostSource(models.TextChoices):
        ENTERED = "entered", _("as entered")
        ORDERS = "orders", _("means of closed work orders")
        ASSUMED = "assumed", _("assumed: a failure costs five planned changes")

    component = models.ForeignKey(ComponentType, models.CASCADE, related_name="results", verbose_name=_("component"))
    mode = models.CharField(_("failure mode"), max_length=100, blank=True)
    positions = models.PositiveIntegerField(_("positions"), default=0)
    # Every position ages in calendar hours, so an interval can be given in weeks or months.
    by_calendar = models.BooleanField(default=False)
    suspensions = models.PositiveIntegerField(_("suspensions"))
    shape = models.FloatField(_("shape β"), null=True)
    shape_lower = models.FloatField(null=True)
    shape_upper = models.FloatField(null=True)
    scale = models.FloatField(_("scale η"), null=True)
    scale_lower = models.FloatField(null=True)
    scale_upper = models.FloatField(null=True)
    # The model behind the advice, where that is not this row's Weibull fit; `services.life_models` reads either.
    life_model = models.JSONField(default=dict)
    # The age of least cost were the plain Weibull fit the truth. `interval` is the advice.
    weibull_interval = models.FloatField(null=True)
    wear_out_p = models.FloatField(null=True)
    # Where z is significant: the chance of one so far out, were the fit the whole truth.
    trend_p = models.FloatField(null=True)
    # With no cost known at all these are 1 and 5, and every saving in money is null.
    cost_preventive = models.FloatField(null=True)
    cost_failure = models.FloatField(null=True)
    cost_source = models.CharField(max_length=10, choices=CostSource, blank=True)
    # Cost for each unit of use: at the interval, running to failure, and under the present plan.
    cost_rate = models.FloatField(null=True)
    failure_cost_rate = models.FloatField(null=True)
    present_cost_rate = models.FloatField(null=True)
    present_interval = models.FloatField(null=True)
    # The intervals that cost within 1% of the best, and the cheapest multiple of an existing visit.
    interval_low = models.FloatField(null=True)
    interval_high = models.FloatField(null=True)
    visit_interval = models.FloatField(null=True)
    # Use of all the population's positions together in a year.
    yearly_use = models.FloatField(null=True)
    # Bounds of `yearly_saving` at the organisation's confidence, and the chance that the advice saves at all.
    saving_low = models.FloatField(null=True)
    saving_high = models.FloatField(null=True)
    chance_of_saving = models.FloatField(null=True)
    # Expected cost and survival by age, as `reliability.stats.outlook.Outlook.as_json`.
    outlook = models.JSONField(default=dict)
    # Where sites, fleets or models differ: for each, its `asset` or `model` id, its `name`, and its own values of
    # the fields in `GROUP_FIELDS`.
    groups = models.JSONField(default=list)
    # The last year's failures, and what the years before it forecast for them.
    actual_failures = models.PositiveIntegerField(_("failures in the last year"), null=True)
    forecast_failures = models.FloatField(_("forecast"), null=True)
    forecast_low = models.FloatField(null=True)
    forecast_high = models.FloatField(null=True)

    class Meta:
        verbose_name = _("component result")
        constraints = [unique("component_result_once", "component", "unit", "mode")]

    def __str__(self) -> str:
        return f"{self.component} · {self.mode}" if self.mode else str(self.component)

    def get_absolute_url(self) -> str:
        return link("componentresult-detail", self.pk)
