from assets.forms.tree import AssetField
from common.forms import ModelForm
from tenants.forms.attachments import AttachmentsField
from workorders.forms.orders import PriorityField
from workorders.models.requests import WorkRequest


class RequestForm(ModelForm):
    asset = AssetField()
    priority = PriorityField()
    attachments = AttachmentsField()

    class Meta:
        model = WorkRequest
        fields = ["asset", "title", "description", "priority"]
