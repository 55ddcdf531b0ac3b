from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.links import link
from tenants.models.base import Record
from tenants.models.organisations import User
from tenants.scoping import current_organisation


def stored_name(attachment: "Attachment", name: str) -> str:
    return f"{current_organisation().pk}/attachments/{uuid4().hex}"


class Addition(Record):
    """Something that a member added to a record of any kind. `record_type` is that record's model name."""

    record_type = models.CharField(_("kind of record"), max_length=60)
    record_id = models.BigIntegerField(_("record"))
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("by"))

    class Meta:
        abstract = True


class Comment(Addition):
    text = models.TextField(_("comment"), max_length=10_000)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("comment")
        verbose_name_plural = _("comments")
        indexes = [models.Index(fields=["record_type", "record_id"])]

    def __str__(self) -> str:
        return self.text[:60]


class Attachment(Addition):
    file = models.FileField(upload_to=stored_name, editable=False)
    name = models.CharField(_("file"), max_length=200)
    size = models.PositiveIntegerField(_("bytes"))
    # From the file's first bytes, never from its name. Empty unless it is a photo.
    image_type = models.CharField(max_length=20, blank=True, editable=False)

    unaudited = ("file",)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")
        indexes = [models.Index(fields=["record_type", "record_id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return link("attachment-detail", self.pk)
