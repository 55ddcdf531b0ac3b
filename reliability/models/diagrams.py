from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from tenants.models.base import Record, unique

MOST_COPIES = 100


class BlockDiagram(Record):
    """What must work for a unit of a model to finish a mission. Its outermost blocks are in series."""

    model = models.ForeignKey(AssetModel, models.CASCADE, related_name="diagrams", verbose_name=_("asset model"))
    name = models.CharField(_("name"), max_length=100)
    mission = models.FloatField(_("mission length"), validators=[MinValueValidator(1e-6), MaxValueValidator(1e15)])
    unit = models.CharField(
        _("unit of measure"), max_length=20, default="h", help_text=_("That of the units' meter, such as km; else h.")
    )
    description = models.TextField(_("description"), blank=True)

    class Meta:
        ordering = ["model__code", "name"]
        verbose_name = _("block diagram")
        verbose_name_plural = _("block diagrams")
        constraints = [unique("diagram_name", "model", "name", message=_("This model has a diagram of that name."))]

    def __str__(self) -> str:
        return self.name


class Block(Record):
    """A part, or a group of blocks. It stands `copies` times in the group that holds it."""

    class Kind(models.TextChoices):
        PART = "part", _("Part")
        SERIES = "series", _("Series: all must work")
        PARALLEL = "parallel", _("Parallel: one must work")
        K_OF_N = "k_of_n", _("k of n: some must work")
        STANDBY = "standby", _("Standby: the next takes over")

    diagram = models.ForeignKey(BlockDiagram, models.CASCADE, related_name="blocks", verbose_name=_("block diagram"))
    parent = models.ForeignKey(
        "self", models.CASCADE, null=True, blank=True, related_name="members", verbose_name=_("in the group")
    )
    rank = models.PositiveIntegerField(_("place in its group"), default=0)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.PART)
    name = models.CharField(_("name"), max_length=100, blank=True)
    copies = models.PositiveSmallIntegerField(
        _("copies"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_COPIES)],
        help_text=_("How many identical ones the group holds."),
    )
    component = models.ForeignKey(
        ComponentType, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("component")
    )
    reliability = models.FloatField(
        _("reliability over the mission"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1e-6), MaxValueValidator(1)],
        help_text=_("Such as 0.85. A typed value comes before the component's life model."),
    )
    mtbf = models.FloatField(
        _("MTBF"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1e-6)],
        help_text=_("Instead of a reliability, in the diagram's unit of measure."),
    )
    needed = models.PositiveSmallIntegerField(
        _("how many must work"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_COPIES)],
        help_text=_("For k of n."),
    )
    switch = models.FloatField(
        _("reliability of the switch"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text=_("For standby: the chance that a changeover works. Empty is 1."),
    )

    class Meta:
        ordering = ["rank", "pk"]
        verbose_name = _("block")
        verbose_name_plural = _("blocks")

    def __str__(self) -> str:
        return self.name or (self.component.name if self.component else self.get_kind_display())

    def get_absolute_url(self) -> str:
        return f"{self.diagram.get_absolute_url()}#block-{self.pk}"

    @property
    def is_part(self) -> bool:
        return self.kind == self.Kind.PART
