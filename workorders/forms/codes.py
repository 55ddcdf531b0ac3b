from common.forms import ModelForm
from workorders.models.failures import FailureCode


class FailureCodeForm(ModelForm):
    class Meta:
        model = FailureCode
        fields = ["code", "name", "name_pt", "parent", "counted", "is_active"]
