"""What units are made of: asset models, component types, and the breakdown that joins them."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import CODE_TAKEN, Record, unique

MAX_QUANTITY = 1000


class AssetModel(Record):
    code = models.CharField(_("code"), max_length=60)
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        ordering = ["code"]
        verbose_name = _("asset model")
        verbose_name_plural = _("asset models")
        constraints = [unique("asset_model_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return self.code if self.name == self.code else f"{self.code} · {self.name}"


class ComponentType(Record):
    """Ties the same position across units into one population."""

    code = models.CharField(_("code"), max_length=60)
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        ordering = ["code"]
        verbose_name = _("component type")
        verbose_name_plural = _("component types")
        constraints = [unique("component_type_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return self.code if self.name == self.code else f"{self.code} · {self.name}"


class BreakdownItem(Record):
    """`quantity` positions of a component type in each position of the parent item, or in the unit itself."""

    model = models.ForeignKey(AssetModel, models.CASCADE, related_name="items", verbose_name=_("asset model"))
    component = models.ForeignKey(ComponentType, models.PROTECT, related_name="items", verbose_name=_("component type"))
    parent = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="children", verbose_name=_("part of")
    )
    quantity = models.PositiveIntegerField(
        _("quantity"), default=1, validators=[MinValueValidator(1), MaxValueValidator(MAX_QUANTITY)]
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("breakdown item")
        verbose_name_plural = _("breakdown items")
        constraints = [
            unique("breakdown_item_once", "model", "component", message=_("This model has that component already."))
        ]

    def __str__(self) -> str:
        return str(self.component)

    def get_absolute_url(self) -> str:
        return self.model.get_absolute_url()
