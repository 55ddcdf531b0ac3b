from django.utils.translation import gettext_lazy as _

from assets.forms.tree import ComponentField
from common.forms import ModelForm
from workorders.models.keywords import KeywordRule


class KeywordRuleForm(ModelForm):
    component = ComponentField(label=_("Component"), required=False)

    class Meta:
        model = KeywordRule
        fields = ["text", "component", "mode", "failure_code", "rank"]
