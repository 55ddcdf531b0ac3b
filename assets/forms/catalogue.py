from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from common.forms import LookupInput, ModelForm


class AssetModelForm(ModelForm):
    class Meta:
        model = AssetModel
        fields = ["code", "name"]


class ComponentTypeForm(ModelForm):
    class Meta:
        model = ComponentType
        fields = ["code", "name"]


class BreakdownItemForm(ModelForm):
    class Meta:
        model = BreakdownItem
        fields = ["parent", "quantity"]
        help_texts = {"quantity": _("How many there are in each one of its parent.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        parent = cast(forms.ModelChoiceField, self.fields["parent"])
        parent.queryset = self.instance.model.items.exclude(pk=self.instance.pk).select_related("component")
        parent.empty_label = _("The unit itself")


class NewBreakdownItemForm(BreakdownItemForm):
    component = forms.CharField(label=_("Component code"), max_length=60, widget=LookupInput("componenttype-lookup"))
    name = forms.CharField(
        label=_("Name"), max_length=200, required=False, help_text=_("Only for a component type that is new.")
    )
    field_order = ["component", "name"]

    def component_type(self) -> ComponentType:
        """The type with the code typed, which is unsaved if it is new."""
        code, name = self.cleaned_data["component"], self.cleaned_data["name"]
        types = ComponentType.objects
        if known := types.filter(code=code).first() or types.filter(code__iexact=code).first():
            return known
        if not name:
            message = _("No component type has the code “%(code)s”. Give it a name to add it.")
            raise forms.ValidationError({"name": message % {"code": code}})
        return ComponentType(code=code, name=name)
