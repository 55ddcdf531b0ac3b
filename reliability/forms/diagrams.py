from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import ModelForm
from reliability.forms.fields import component_field
from reliability.models.diagrams import Block, BlockDiagram


class DiagramForm(ModelForm):
    class Meta:
        model = BlockDiagram
        fields = ["model", "name", "mission", "unit", "description"]


class BlockForm(ModelForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        parent: Any = self.fields["parent"]
        parent.queryset = self.instance.diagram.blocks.exclude(kind=Block.Kind.PART).exclude(pk=self.instance.pk)
        parent.empty_label = _("The whole system, in series")


class PartForm(BlockForm):
    component = component_field(required=False, help_text=_("Its fitted life is used unless you type a value."))

    class Meta:
        model = Block
        fields = ["component", "name", "reliability", "mtbf", "copies", "parent"]


class GroupForm(BlockForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=Block.Kind.choices[1:])

    class Meta:
        model = Block
        fields = ["kind", "name", "needed", "switch", "copies", "parent"]
