from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form, ModelForm
from tenants.models.members import Member, Role, Token
from tenants.models.organisations import Organisation, time_zones

ROLE_HELP = _(
    "Viewers read. Technicians also log failures and readings and do work. "
    "Planners also manage assets, imports, plans and suggestions. Admins also manage members and settings."
)


class NewMemberForm(Form):
    username = forms.CharField(label=_("User name"), max_length=150)
    email = forms.EmailField(label=_("E-mail address"), required=False)
    role = forms.ChoiceField(label=_("Role"), choices=Role, initial=Role.TECHNICIAN, help_text=ROLE_HELP)


class MemberForm(ModelForm):
    class Meta:
        model = Member
        fields = ["role"]
        help_texts = {"role": ROLE_HELP}


class TokenForm(ModelForm):
    class Meta:
        model = Token
        fields = ["name", "read_only", "expires_at"]


class OrganisationForm(ModelForm):
    timezone = forms.ChoiceField(label=_("Time zone"), choices=lambda: [(name, name) for name in time_zones()])

    class Meta:
        model = Organisation
        fields = ["name", "timezone", "currency"]


class PreferencesForm(ModelForm):
    class Meta:
        model = Member
        fields = ["language", "wants_email"]
        help_texts = {"language": _("With none, pages follow your browser.")}
