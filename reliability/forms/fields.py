from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField, ComponentField


def fleet_field() -> AssetField:
    field = AssetField(label=_("Fleet, site or unit"), required=False)
    field.widget.attrs["placeholder"] = _("All units")
    return field


def component_field(**options: Any) -> ComponentField:
    return ComponentField(label=_("Component"), **options)
