from datetime import datetime, timedelta

from django.db import models
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.meters import Reading
from assets.models.tree import Asset
from common.validation import moment
from tenants.models.base import CODE_TAKEN, Record, Voidable, unique
from tenants.models.organisations import User


class FailureCode(Record):
    code = models.CharField(_("code"), max_length=20)
    name = models.CharField(_("name"), max_length=200)
    name_pt = models.CharField(_("name in Portuguese"), max_length=200, blank=True)
    parent = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="children", verbose_name=_("group")
    )
    counted = models.BooleanField(
        _("counts as a failure"), default=True, help_text=_("Only counted failures enter MTBF, trends and lives.")
    )
    is_active = models.BooleanField(_("offered on the failure form"), default=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("failure code")
        verbose_name_plural = _("failure codes")
        constraints = [unique("failure_code_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return f"{self.code} · {self.local_name}"

    @property
    def local_name(self) -> str:
        return self.name_pt if self.name_pt and (get_language() or "").startswith("pt") else self.name


class Failure(Voidable):
    """An event on an asset. It ends a life only if that asset is a position of `component`.

    One that names a component with several positions, and none of them, sits on the asset that holds them all.
    """

    class Action(models.TextChoices):
        """What was done about it. Only a replacement starts a new life, and none given counts as one."""

        REPLACED = "replaced", _("Replaced")
        REPAIRED = "repaired", pgettext_lazy("a failed part", "Repaired")
        NO_FAULT = "no_fault", _("No fault found")

    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="failures", verbose_name=_("asset"), db_index=False)
    component = models.ForeignKey(
        ComponentType, models.RESTRICT, null=True, blank=True, related_name="failures", verbose_name=_("component")
    )
    time = models.DateTimeField(_("failed at"))
    # With this, the part failed at some moment after it, and `time` is when that was found.
    last_ok_at = models.DateTimeField(_("last seen sound"), null=True, blank=True)
    action = models.CharField(_("what was done"), max_length=8, choices=Action, blank=True)
    failure_code = models.ForeignKey(
        FailureCode, models.RESTRICT, null=True, blank=True, related_name="failures", verbose_name=_("failure code")
    )
    mode = models.CharField(_("failure mode"), max_length=100, blank=True)
    cause = models.CharField(_("cause"), max_length=200, blank=True)
    description = models.TextField(_("description"), blank=True)
    # Null is unknown, never 0. Downtime includes the waiting.
    downtime_hours = models.FloatField(_("downtime (h)"), null=True, blank=True)
    waiting_hours = models.FloatField(_("waiting (h)"), null=True, blank=True)
    is_open = models.BooleanField(_("not yet restored"), default=False)
    stopped_service = models.BooleanField(_("stopped service"), default=False)
    delay_minutes = models.FloatField(_("delay caused (min)"), null=True, blank=True)
    needed_rescue = models.BooleanField(_("needed rescue"), default=False)
    cancelled_service = models.BooleanField(_("cancelled a service"), default=False)
    reading = models.ForeignKey(
        Reading,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("meter reading"),
        editable=False,
        db_index=False,
    )
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    # Tells a repeat of the same form submission or file row from a new failure.
    key = models.CharField(max_length=64, blank=True, editable=False)
    reported_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("reported by"),
        editable=False,
        db_index=False,
    )
    custom = models.JSONField(_("custom fields"), default=dict, blank=True)

    unaudited = ("key",)

    class Meta:
        ordering = ["-time", "-pk"]
        verbose_name = _("failure")
        verbose_name_plural = _("failures")
        indexes = [
            models.Index(fields=["asset", "time"]),
            models.Index(fields=["organisation", "time"]),
            models.Index(fields=["organisation", "mode"]),
            models.Index(fields=["organisation", "time"], condition=models.Q(is_open=True), name="failure_still_down"),
            # Imported failures have neither, and so add nothing to these.
            models.Index(fields=["reading"], condition=models.Q(reading__isnull=False), name="failure_reading"),
            models.Index(
                fields=["reported_by"], condition=models.Q(reported_by__isnull=False), name="failure_reporter"
            ),
        ]
        constraints = [
            unique(
                "failure_reference",
                "reference",
                when=~models.Q(reference=""),
                message=_("Another failure has this reference."),
            ),
            unique("failure_key", "key", when=~models.Q(key=""), message=_("This failure is on record already.")),
        ]

    def __str__(self) -> str:
        return f"{self.asset.code} · {moment(self.time)}"

    @property
    def restored_at(self) -> datetime | None:
        return None if self.downtime_hours is None else self.time + timedelta(hours=self.downtime_hours)

    @property
    def is_counted(self) -> bool:
        stands = self.voided_at is None and self.action != self.Action.NO_FAULT
        return stands and (self.failure_code is None or self.failure_code.counted)


# After these the same part is still in its position.
KEEPS_PART = (Failure.Action.REPAIRED, Failure.Action.NO_FAULT)
COUNTED = (
    models.Q(voided_at=None)
    & ~models.Q(action=Failure.Action.NO_FAULT)
    & (models.Q(failure_code=None) | models.Q(failure_code__counted=True))
)
