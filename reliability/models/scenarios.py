from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from reliability.models.suggestions import Suggestion
from tenants.models.base import Record, unique
from workorders.models.orders import WorkOrder


class Scenario(Record):
    """Asks what a period of the records would have been with some actions taken. Its figures are never stored."""

    name = models.CharField(_("name"), max_length=100)
    asset = models.ForeignKey(
        Asset, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("fleet, site or unit")
    )
    since = models.DateField(_("from"), null=True, blank=True, help_text=_("Leave empty to start with the records."))
    until = models.DateField(_("until"), null=True, blank=True, help_text=_("Leave empty to follow new records."))
    description = models.TextField(_("description"), blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("scenario")
        verbose_name_plural = _("scenarios")
        constraints = [unique("scenario_name", "name", message=_("Another scenario has this name."))]

    def __str__(self) -> str:
        return self.name


class ScenarioAction(Record):
    """Acts on a component's failures and on those of all inside it, but for any that an action further in takes."""

    class Change(models.TextChoices):
        CUT = "cut", _("Cut its failures by a percentage")
        RATE = "rate", _("Set a new failure rate")
        REMOVE = "remove", _("Remove its failures")

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="actions", verbose_name=_("scenario"))
    component = models.ForeignKey(ComponentType, models.CASCADE, related_name="+", verbose_name=_("component"))
    change = models.CharField(_("change"), max_length=10, choices=Change, default=Change.CUT)
    value = models.FloatField(
        _("percentage or rate"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1e9)],
        help_text=_("The cut in percent, or the failures for each million km, hours or cycles that the units run."),
    )
    description = models.CharField(_("what is done"), max_length=200, blank=True)
    investment = models.DecimalField(
        _("investment"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
        help_text=_("What the action costs, once, for all the units."),
    )
    order = models.ForeignKey(
        WorkOrder,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("work order"),
        editable=False,
    )
    suggestion = models.ForeignKey(
        Suggestion,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("suggestion"),
        editable=False,
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("scenario action")
        verbose_name_plural = _("scenario actions")
        constraints = [
            unique(
                "scenario_action_once",
                "scenario",
                "component",
                message=_("This scenario has an action on that component already."),
            )
        ]

    def __str__(self) -> str:
        return str(self.component)

    def get_absolute_url(self) -> str:
        return self.scenario.get_absolute_url()

    @property
    def follow_up(self) -> WorkOrder | Suggestion | None:
        """The order or open suggestion that it has become. One cancelled or turned down leaves it free again."""
        for order in (self.order, self.suggestion.order if self.suggestion else None):
            if order and order.state != WorkOrder.State.CANCELLED:
                return order
        return self.suggestion if self.suggestion and self.suggestion.is_open else None
