from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.forms import CodeField, Form
from tenants.forms.custom import WithCustomFields


class AssetField(CodeField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Asset"))
        super().__init__(Asset.objects.all(), lookup="asset-lookup", **kwargs)


class ComponentField(CodeField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Component type"))
        super().__init__(ComponentType.objects.all(), lookup="componenttype-lookup", **kwargs)


class AssetForm(WithCustomFields):
    parent = AssetField(label=_("Part of"), required=False)
    component = ComponentField(
        required=False,
        help_text=_("Only for a position that the unit's model does not give it."),
    )
    meter_unit = forms.CharField(
        label=_("Meter"),
        max_length=20,
        required=False,
        help_text=_("Such as km, L or cycles. With none, it ages on the meter above it, or in calendar hours."),
    )

    class Meta:
        model = Asset
        fields = [
            "code",
            "name",
            "level",
            "parent",
            "model",
            "meter_unit",
            "in_service_from",
            "observed_from",
            "observed_until",
            "component",
            "position",
            "initial_age",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["meter_unit"]


class RetireForm(Form):
    retired_at = forms.DateTimeField(label=_("Retired at"), initial=timezone.now)
