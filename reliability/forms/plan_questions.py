from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.forms import Form
from reliability.services.plan_questions import questioned


class ChangesForm(Form):
    were_made = forms.TypedChoiceField(
        label=_("Were the planned changes made?"),
        choices=[
            ("yes", _("Yes, but they are not on record here")),
            ("no", _("No: the parts stayed in, or the plan is newer than they are")),
        ],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
        help_text=_("If yes, advice waits until you import the changes. If no, the lives so far are taken as logged."),
    )
    components = forms.ModelMultipleChoiceField(
        ComponentType.objects.none(), label=_("For these parts"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, only: ComponentType | None = None, **kwargs: Any) -> None:
        """It lists the parts that were answered for too, so that an answer can be corrected."""
        super().__init__(**kwargs)
        field: Any = self.fields["components"]
        asked = Q(pk__in=questioned(with_answered=True).values("component")) | Q(changes_answer__isnull=False)
        field.queryset = ComponentType.objects.filter(asked)
        if only:
            field.widget, self.initial["components"] = forms.MultipleHiddenInput(), [only.pk]
        else:
            self.initial["components"] = list(questioned().values_list("component", flat=True))
