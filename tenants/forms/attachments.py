from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from common.forms import Form
from tenants.services.attachments import MOST_MEGABYTES, check_file


class AttachmentsInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.FileField):
    widget = AttachmentsInput

    def __init__(self) -> None:
        limit = format_lazy(_("Up to {limit} MB each."), limit=MOST_MEGABYTES)
        super().__init__(label=_("Photos and files"), required=False, help_text=limit)

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        for file in data or []:
            check_file(file)
        return list(data or [])


class CommentForm(Form):
    text = forms.CharField(label=_("Comment"), required=False, max_length=10_000, widget=forms.Textarea({"rows": 2}))
    attachments = AttachmentsField()

    def clean(self) -> dict[str, Any] | None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise ValidationError(_("Write a comment or choose a file."))
        return super().clean()
