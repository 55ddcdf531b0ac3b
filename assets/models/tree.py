from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from common.query_planner import Few
from common.text import fold
from tenants.models.base import CODE_TAKEN, Record, Scoped, unique


class Level(models.TextChoices):
    SITE = "site", _("Site")
    FLEET = "fleet", _("Fleet")
    UNIT = "unit", _("Unit")
    SYSTEM = "system", _("System")
    SUBSYSTEM = "subsystem", _("Subsystem")
    LRU = "lru", _("LRU")


# These only gather units: they have no clock of their own.
GROUP_LEVELS = (Level.SITE, Level.FLEET)
IS_POSITION = models.ExpressionWrapper(models.Q(component__isnull=False), models.BooleanField())


@models.TextField.register_lookup
class AtOrBelow(models.Lookup):
    """`startswith` for a path, as a range of bytes: under row-level security LIKE may not use an index."""

    lookup_name = "at_or_below"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        at_least, under = ("~>=~", "~<~") if connection.vendor == "postgresql" else (">=", "<")
        # A path ends in "/", and "0" is the next character.
        return f"({column} {at_least} %s AND {column} {under} %s)", [*params, self.rhs, *params, f"{self.rhs[:-1]}0"]


class Asset(Record):
    """A node of the tree. With a `component` it is a position of that type, numbered across its unit."""

    code = models.CharField(_("code"), max_length=140)
    name = models.CharField(_("name"), max_length=200)
    parent = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="children", verbose_name=_("part of")
    )
    level = models.CharField(_("level"), max_length=10, choices=Level, default=Level.UNIT)
    model = models.ForeignKey(
        AssetModel, models.RESTRICT, null=True, blank=True, related_name="assets", verbose_name=_("asset model")
    )
    component = models.ForeignKey(
        ComponentType,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="positions",
        verbose_name=_("component type"),
    )
    position = models.CharField(_("position"), max_length=18, blank=True)
    in_service_from = models.DateTimeField(
        _("in service from"), null=True, blank=True, help_text=_("When it was new. Its first parts count as new then.")
    )
    observed_from = models.DateTimeField(
        _("observed from"), null=True, blank=True, help_text=_("From when its failures are all on record.")
    )
    observed_until = models.DateTimeField(
        _("observed until"), null=True, blank=True, help_text=_("Leave empty while failures are still being logged.")
    )
    initial_age = models.FloatField(
        _("age when observation began"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("For a position: the age of the part then fitted, on the unit's meter or in hours."),
    )
    retired_at = models.DateTimeField(_("retired"), null=True, blank=True)
    custom = models.JSONField(_("custom fields"), default=dict, blank=True)
    # The ids of its ancestors from the root down, as "/1/5/".
    path = models.TextField(default="/", db_index=True, editable=False)
    search_text = models.TextField(blank=True, editable=False)

    unaudited = ("path", "search_text")

    class Meta:
        ordering = ["code"]
        verbose_name = _("asset")
        verbose_name_plural = _("assets")
        indexes = [
            models.Index("organisation", IS_POSITION, "code", name="asset_positions_last"),
            models.Index(fields=["organisation", "level"]),
        ]
        constraints = [unique("asset_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return self.code if f"/{self.code}".endswith(f"/{self.name}") else f"{self.code} · {self.name}"

    @property
    def is_group(self) -> bool:
        return self.level in GROUP_LEVELS

    @property
    def ancestor_ids(self) -> list[int]:
        return ancestor_ids(self.path)

    @property
    def child_path(self) -> str:
        return f"{self.path}{self.pk}/"

    def ancestors(self) -> list["Asset"]:
        """From the root down."""
        return sorted(Asset.objects.filter(pk__in=self.ancestor_ids), key=lambda asset: len(asset.path))

    def descendants(self) -> models.QuerySet["Asset"]:
        return Asset.objects.filter(path__at_or_below=self.child_path)

    def subtree(self, through: str = "") -> models.Q:
        """A filter for this asset and all below it: `Failure.objects.filter(unit.subtree("asset"))`."""
        own = models.Q(pk=self.pk) | models.Q(path__at_or_below=self.child_path)
        ids = Asset.objects.filter(own).order_by().values("pk")
        return models.Q((f"{through}__in", ids if self.is_group else Few(ids))) if through else own

    def set_derived_fields(self) -> None:
        self.path = self.parent.child_path if self.parent else "/"
        self.search_text = fold(f"{self.code} {self.name}")


def ancestor_ids(path: str) -> list[int]:
    return [int(part) for part in path.split("/") if part]


class Stamp(Scoped):
    """Says that an asset's history changed, or with no asset that all of it may have.

    Rows are only added, and a recompute deletes the very ones it read, so a write during a recompute is never lost.
    """

    asset = models.ForeignKey(Asset, models.CASCADE, null=True, related_name="+")
    # Only a failure on this very asset changed, which leaves the metered parts below it as they were.
    failure_only = models.BooleanField(default=False)
    # The type that the failure names. It is no foreign key, so that a stamp never keeps a type from being deleted.
    named_component = models.BigIntegerField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
