from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.forms import Form, ModelForm
from tenants.models.invitations import Invitation
from tenants.models.members import Member, Role, Token
from tenants.models.organisations import Organisation, User, time_zones

NEW_PASSWORD = forms.PasswordInput({"autocomplete": "new-password"})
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


class InvitationForm(ModelForm):
    class Meta:
        model = Invitation
        fields = ["email", "role"]
        help_texts = {"role": ROLE_HELP}


class JoinForm(Form):
    username = UsernameField(label=_("Choose a user name"), max_length=150)
    email = forms.EmailField(label=_("E-mail address"), required=False, help_text=_("For notices and a lost password."))
    password = forms.CharField(label=_("Choose a password"), strip=False, widget=NEW_PASSWORD)
    again = forms.CharField(label=_("The password again"), strip=False, widget=NEW_PASSWORD)

    def __init__(self, *args: Any, invited: str, **kwargs: Any) -> None:
        super().__init__(*args, initial={"email": invited}, **kwargs)
        self.fields["email"].disabled = bool(invited)

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if email and User.objects.filter(email__iexact=email).exists():
            raise ValidationError(_("An account has this address already. Log in with it to join."))
        return email

    def clean_password(self) -> str:
        typed = self.cleaned_data
        validate_password(typed["password"], User(username=typed.get("username", ""), email=typed.get("email", "")))
        return typed["password"]

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.pop("again", None) != self.data.get("password") and "again" not in self.errors:
            self.add_error("again", _("The two passwords differ."))
        return super().clean()
