from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from common.forms import ModelForm
from tenants.models.webhooks import Webhook
from tenants.services.events import events, record_types


class WebhookForm(ModelForm):
    events = forms.MultipleChoiceField(
        label=_("Events"),
        choices=lambda: [(name, f"{event.label} ({name})") for name, event in events().items()],
        widget=forms.CheckboxSelectMultiple,
    )
    record_types = forms.MultipleChoiceField(
        label=_("Kinds of record"),
        choices=lambda: sorted(
            ((key, capfirst(str(name))) for key, name in record_types().items()), key=lambda c: c[1]
        ),
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "long-list"}),
        help_text=_("With none chosen, changes to every kind are sent."),
    )

    class Meta:
        model = Webhook
        fields = ["name", "url", "events", "record_types", "is_active"]
