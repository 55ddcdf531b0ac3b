from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.forms import CodeField, ModelForm
from tenants.forms.attachments import AttachmentsField
from workorders.forms.orders import PriorityField
from workorders.models.requests import WorkRequest


class RequestForm(ModelForm):
    asset = CodeField(Asset.objects.all(), lookup="asset-lookup", label=_("Asset"))
    priority = PriorityField()
    attachments = AttachmentsField()

    class Meta:
        model = WorkRequest
        fields = ["asset", "title", "description", "priority"]
