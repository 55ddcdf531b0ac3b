from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.periods import Renewal
from assets.models.tree import Asset
from tenants.models.base import Record, Voidable, unique


class Rotable(Record):
    """A serialised part. Where it is and how old it is follow from its movements, on the clocks of its units."""

    serial = models.CharField(_("serial number"), max_length=60)
    component = models.ForeignKey(
        ComponentType, models.RESTRICT, related_name="rotables", verbose_name=_("component type")
    )
    supplier = models.CharField(_("make or supplier"), max_length=100, blank=True)
    initial_age = models.FloatField(
        _("age when first installed"),
        null=True,
        blank=True,
        default=0,
        validators=[MinValueValidator(0)],
        help_text=_("On the unit's meter, or in hours. 0 for a new part; leave it empty if it is unknown."),
    )
    life_limit = models.FloatField(
        _("life limit"), null=True, blank=True, help_text=_("The most use since new. No repair resets it.")
    )
    warn_percent = models.PositiveSmallIntegerField(
        _("warn at (% of the limit)"), default=90, validators=[MinValueValidator(1), MaxValueValidator(100)]
    )
    warranty_end = models.DateField(_("last day of warranty"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["serial", "pk"]
        verbose_name = _("rotable")
        verbose_name_plural = _("rotables")
        constraints = [
            unique(
                "rotable_serial", "component", "serial", message=_("Another part of this type has this serial number.")
            )
        ]

    def __str__(self) -> str:
        return f"{self.component.code} {self.serial}"


class Movement(Voidable):
    class Action(models.TextChoices):
        INSTALL = "install", _("Installed")
        REMOVE = "remove", _("Removed")
        REPAIR = "repair", _("Repaired")
        SCRAP = "scrap", _("Scrapped")

    rotable = models.ForeignKey(Rotable, models.RESTRICT, related_name="movements", verbose_name=_("rotable"))
    action = models.CharField(_("action"), max_length=8, choices=Action)
    time = models.DateTimeField(_("time"))
    position = models.ForeignKey(
        Asset, models.RESTRICT, null=True, blank=True, related_name="movements", verbose_name=_("position")
    )
    planned = models.BooleanField(_("planned"), null=True, blank=True)
    as_new = models.BooleanField(_("as good as new"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=100, blank=True)
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    # The planned replacement that this removal was recorded for.
    renewal = models.ForeignKey(Renewal, models.SET_NULL, null=True, blank=True, related_name="+", editable=False)
    # Its place among the part's movements at the same time.
    sequence = models.PositiveSmallIntegerField(default=0, editable=False)

    unaudited = ("sequence",)

    class Meta:
        ordering = ["-time", "-sequence", "-pk"]
        verbose_name = _("movement")
        verbose_name_plural = _("movements")

    def __str__(self) -> str:
        return f"{self.rotable} · {self.get_action_display()}"

    @property
    def is_failure(self) -> bool:
        return self.action == self.Action.REMOVE and not self.planned and self.voided_at is None
