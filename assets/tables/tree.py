import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from tenants.tables.custom import WithCustomColumns


class AssetColumn(tables.Column):
    """An asset's code, as a link to its page."""

    def __init__(self, through: str = "asset", verbose_name: object = _("Asset")) -> None:
        asset = tables.A(through)
        super().__init__(
            verbose_name, accessor=f"{through}__code", linkify=lambda record: _address(asset.resolve(record))
        )


def _address(asset: Asset | None) -> str | None:
    return asset.get_absolute_url() if asset else None


class AssetTable(WithCustomColumns):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    level = tables.Column(_("Level"))
    parent = AssetColumn("parent", _("Part of"))
    model = tables.Column(_("Asset model"), accessor="model__code")
    retired_at = tables.DateColumn(verbose_name=_("Retired"))
