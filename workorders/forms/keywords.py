from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.forms import CodeField, ModelForm
from workorders.models.keywords import KeywordRule


class KeywordRuleForm(ModelForm):
    component = CodeField(
        ComponentType.objects.all(), lookup="componenttype-lookup", label=_("Component"), required=False
    )

    class Meta:
        model = KeywordRule
        fields = ["text", "component", "mode", "failure_code", "rank"]
