from assets.forms.tree import AssetField
from common.forms import ModelForm
from reliability.models.life_cycle import LifeCycle
from tenants.forms.money import InCurrency


class LifeCycleForm(InCurrency, ModelForm):
    money_fields = [
        "design_cost",
        "build_cost",
        "yearly_operation",
        "yearly_maintenance",
        "cost_failure",
        "disposal_cost",
        "replacement_cost",
    ]
    asset = AssetField()

    class Meta:
        model = LifeCycle
        fields = [
            *("asset", "design_cost", "build_cost", "yearly_operation", "yearly_maintenance", "cost_failure"),
            *("disposal_cost", "life_years", "discount_percent", "replacement_cost", "source"),
        ]
