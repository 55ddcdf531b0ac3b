from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.catalogue import ComponentType
from common.forms import CodeField


def fleet_field() -> AssetField:
    field = AssetField(label=_("Fleet, site or unit"), required=False)
    field.widget.attrs["placeholder"] = _("All units")
    return field


def component_field(**options: Any) -> CodeField:
    return CodeField(ComponentType.objects.all(), lookup="componenttype-lookup", label=_("Component"), **options)
