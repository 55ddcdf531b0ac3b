from django.utils.translation import gettext_lazy as _

from assets.forms.tree import ComponentField
from common.forms import ModelForm
from reliability.models.rcm import RcmLine


class RcmLineForm(ModelForm):
    component = ComponentField(
        label=_("Component"),
        required=False,
        help_text=_("Leave empty for the unit as a whole."),
    )

    class Meta:
        model = RcmLine
        fields = [
            *("model", "component", "function", "functional_failure", "mode", "takes_other_modes", "effect"),
            *("consequence", "severity", "expected_occurrence", "task", "task_description", "plan"),
        ]
        help_texts = {
            "function": _("What it must do, and how well."),
            "mode": _("As it is written on failures, so that those are counted."),
        }
