from assets.forms.tree import AssetField
from common.forms import ModelForm, MomentField
from reliability.models.production import AMOUNTS, ShiftRecord


class ShiftForm(ModelForm):
    asset = AssetField()

    class Meta:
        model = ShiftRecord
        fields = ["asset", "time", "shift", "product", *AMOUNTS]
        field_classes = {"time": MomentField}
