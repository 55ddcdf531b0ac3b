from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from common.formatting import figure
from common.intervals import interval_words
from tenants.models.base import CODE_TAKEN, Record, unique
from workorders.models.priorities import Priority


class Plan(Record):
    """Recurring work for one asset, every unit of a model, or every position of a component type.

    A replacement plan may narrow its `component` to one site or fleet (`asset`), or to the units of one `model`.
    It falls due by calendar, by use of the asset's clock, or by whichever comes first.
    """

    class Kind(models.TextChoices):
        SERVICE = "service", _("Service or visit")
        INSPECTION = "inspection", _("Inspection")
        REPLACEMENT = "replacement", _("Replacement by age")
        OVERHAUL = "overhaul", _("Overhaul")

    class Period(models.TextChoices):
        HOURS = "hours", _("hours")
        DAYS = "days", _("days")
        WEEKS = "weeks", _("weeks")
        MONTHS = "months", _("months")
        YEARS = "years", _("years")

    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.SERVICE)
    asset = models.ForeignKey(
        Asset, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("asset")
    )
    model = models.ForeignKey(
        AssetModel, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("all units of model")
    )
    component = models.ForeignKey(
        ComponentType, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("all positions of")
    )
    period_count = models.PositiveIntegerField(_("every"), null=True, blank=True)
    period = models.CharField(_("calendar unit"), max_length=6, choices=Period, blank=True)
    interval = models.FloatField(_("every (use)"), null=True, blank=True)
    interval_unit = models.CharField(_("unit of use"), max_length=20, blank=True)
    first_due = models.DateTimeField(_("first due"), null=True, blank=True)
    floating = models.BooleanField(_("count from the last completion"), default=False)
    lead_days = models.PositiveIntegerField(_("lead time (days)"), default=0, validators=[MaxValueValidator(3650)])
    is_active = models.BooleanField(_("active"), default=True)
    description = models.TextField(_("instructions"), blank=True)
    mode = models.CharField(_("failure mode"), max_length=100, blank=True)
    first_due_use = models.FloatField(
        _("first due at meter reading"), null=True, blank=True, validators=[MinValueValidator(0)]
    )
    included_in = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="includes", verbose_name=_("included in")
    )
    stops_unit = models.BooleanField(_("puts the unit out of service"), default=False)
    restarts_window = models.BooleanField(_("restarts the unit's statistics"), default=False)
    checklist = models.ForeignKey(
        "Checklist", models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("checklist")
    )
    priority = models.PositiveSmallIntegerField(_("priority"), choices=Priority, default=Priority.NORMAL)
    estimated_hours = models.DecimalField(
        _("estimated labour (h)"),
        max_digits=7,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    # The interval is in calendar hours, for assets with no meter or an unread one. It never counts running hours.
    calendar_hours = models.BooleanField(_("counts calendar hours"), default=False, editable=False)
    resumed_at = models.DateTimeField(_("resumed"), null=True, blank=True, editable=False)

    class Meta:
        ordering = ["code"]
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
        constraints = [unique("plan_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    @property
    def is_by_age(self) -> bool:
        """Such a plan follows the age of a part or unit, so it has no fixed schedule."""
        return self.kind in (self.Kind.REPLACEMENT, self.Kind.OVERHAUL)

    @property
    def is_fixed(self) -> bool:
        return not (self.floating or self.is_by_age)

    @property
    def is_narrowed(self) -> bool:
        """Whether it is for a component type's positions in only one site, fleet or model."""
        return self.component_id is not None and (self.asset_id is not None or self.model_id is not None)

    @property
    def target(self) -> Asset | AssetModel | ComponentType | None:
        return self.component or self.asset or self.model

    @property
    def coverage(self) -> str:
        """What it is for, in words."""
        if not self.is_narrowed:
            return str(self.target)
        names = {"component": self.component and self.component.name}
        if self.asset:
            return gettext("%(component)s in %(place)s") % {**names, "place": self.asset.name}
        return gettext("%(component)s in units of model %(model)s") % {**names, "model": self.model and self.model.name}

    @property
    def cycle(self) -> str:
        """How often it falls due, in words."""
        return self.cycle_words(calendar=False)

    def cycle_words(self, *, calendar: bool) -> str:
        """With `calendar`, the interval is in calendar hours, and is worded in days, weeks or months."""
        use = figure(self.interval, self.interval_unit, digits=6) if self.interval else ""
        if use and calendar:
            use = interval_words(self.interval, self.interval_unit, calendar=True)
        period = self._calendar_cycle()
        if use and period:
            return gettext("%(use)s or %(calendar)s, whichever comes first") % {"use": use, "calendar": period}
        return use or period

    def _calendar_cycle(self) -> str:
        count = self.period_count or 0
        words = {
            "hours": ngettext("%(count)s hour", "%(count)s hours", count),
            "days": ngettext("%(count)s day", "%(count)s days", count),
            "weeks": ngettext("%(count)s week", "%(count)s weeks", count),
            "months": ngettext("%(count)s month", "%(count)s months", count),
            "years": ngettext("%(count)s year", "%(count)s years", count),
        }
        return words.get(self.period, "") % {"count": figure(count)}
