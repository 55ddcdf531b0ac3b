from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import ModelForm
from reliability.forms.fields import fleet_field
from reliability.models.ram import RamSettings
from tenants.models.members import Member


class RamSettingsForm(ModelForm):
    asset = fleet_field()
    recipients = forms.ModelMultipleChoiceField(
        Member.objects.filter(is_active=True).select_related("user"),
        label=_("E-mail it monthly to"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A member with no address, or who has turned e-mail off, gets it as a notice in Rocof only."),
    )

    class Meta:
        model = RamSettings
        fields = ["asset", "units_needed", "recipients"]
