from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Panel
from common.links import link, may_open
from common.views.records import FormPage, RecordView
from tenants.forms.attachments import CommentForm
from tenants.middleware import access_of
from tenants.models.attachments import Attachment, Comment
from tenants.models.base import Record
from tenants.services import attachments


class CommentAdd(FormPage):
    rule = "attachments.add"
    form_class = CommentForm
    title = _("Add a comment or files")
    submit = _("Add")
    done = _("Added.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.record = attachments.find_record(kwargs["record_type"], kwargs["record_id"])
        if self.record is None:
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: CommentForm) -> None:
        if text := form.cleaned_data["text"]:
            attachments.add_comment(self.record, text)
        attachments.attach(self.record, form.cleaned_data["attachments"])


class AttachmentFile(RecordView):
    rule = "attachments.view"
    queryset = Attachment.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return attachments.download(self.record)


class AttachmentRemove(FormPage):
    rule = "attachments.add"
    queryset = Attachment.objects.all()
    title = _("Remove this file")
    intro = _("The file is deleted for good. The history keeps its name.")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> Any:
        return attachments.remove_attachment(self.record, access_of(self.request).member) or link("org-home")


def _comments(request: HttpRequest, record: Record) -> dict[str, Any] | None:
    kind = record._meta.model_name
    if kind not in attachments.kinds():
        return None
    own, member = attachments.belonging_to(record), access_of(request).member
    comments = list(Comment.objects.filter(own).select_related("user"))
    files = [(each, attachments.may_remove(each, member)) for each in Attachment.objects.filter(own)]
    url = link("comment-add", kind, record.pk)
    form = CommentForm(auto_id="comment_%s") if may_open(request, url, "POST") else None
    return {"comments": comments, "files": files, "form": form, "url": url} if comments or files or form else None


urlpatterns = [
    path("comments/<slug:record_type>/<int:record_id>/add/", CommentAdd.as_view(), name="comment-add"),
    path("attachments/<int:pk>/", AttachmentFile.as_view(), name="attachment-detail"),
    path("attachments/<int:pk>/remove/", AttachmentRemove.as_view(), name="attachment-remove"),
]
panels = [Panel(Record, "tenants/comments.html", _comments, order=80)]
