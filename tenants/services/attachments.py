"""Comments, photos and files. A views module offers them on its models by naming those in a list called `attachable`.

A record with an `origin`, as an order has its request, shows that record's too.
"""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import Q
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from common.discovery import collect
from tenants import audit
from tenants.models.attachments import Attachment, Comment
from tenants.models.base import Record
from tenants.models.members import Member
from tenants.rules import allows
from tenants.scoping import current_actor

MOST_MEGABYTES = 20
MOST_FILES = 100
# Formats that cannot carry a script, which rules out SVG and PDF.
IMAGES = {
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF.{4}WEBP",
}


def kinds() -> dict[str, type[Record]]:
    return {model._meta.model_name: model for model in collect("views", "attachable")}


def find_record(record_type: str, record_id: int) -> Record | None:
    model = kinds().get(record_type)
    return model.objects.filter(pk=record_id).first() if model else None


def belonging_to(record: Record) -> Q:
    own = Q(record_type=record._meta.model_name, record_id=record.pk)
    origin = getattr(record, "origin", None)
    return own | belonging_to(origin) if origin else own


def add_comment(record: Record, text: str) -> Comment:
    kind = str(record._meta.model_name)
    return audit.save(Comment(record_type=kind, record_id=record.pk, user=current_actor(), text=text.strip()))


def check_file(file: File) -> None:
    names = {"name": file.name, "limit": MOST_MEGABYTES}
    if not file.size:
        raise ValidationError(_("“%(name)s” is empty.") % names)
    if file.size > MOST_MEGABYTES * 2**20:
        raise ValidationError(_("“%(name)s” is larger than %(limit)s MB.") % names)


@transaction.atomic
def attach(record: Record, files: Sequence[File]) -> list[Attachment]:
    """All of the files or none."""
    for file in files:
        check_file(file)
    if files and Attachment.objects.filter(belonging_to(record)).count() + len(files) > MOST_FILES:
        raise ValidationError(_("A record holds at most %(limit)s files.") % {"limit": MOST_FILES})
    return [_store(record, file) for file in files]


def _store(record: Record, file: File) -> Attachment:
    file.seek(0)
    start = file.read(16)
    path = PurePosixPath("".join(filter(str.isprintable, file.name or "")).replace("\\", "/"))
    attachment = Attachment(
        record_type=str(record._meta.model_name),
        record_id=record.pk,
        user=current_actor(),
        name=f"{path.stem[:180]}{path.suffix[:20]}".strip() or "file",
        size=file.size,
        image_type=next((kind for kind, mark in IMAGES.items() if re.match(mark, start, re.DOTALL)), ""),
    )
    attachment.file.save("file", file, save=False)
    audit.note(record, _("Attached “%(name)s”.") % {"name": attachment.name})
    return audit.save(attachment)


def may_remove(attachment: Attachment, member: Member) -> bool:
    return attachment.user_id == member.user_id or allows(member.role, "work.plan")


@transaction.atomic
def remove_attachment(attachment: Attachment, member: Member) -> Record | None:
    """Returns the record that it was on."""
    if not may_remove(attachment, member):
        raise ValidationError(_("Only a planner, or the person who attached a file, can remove it."))
    if record := find_record(attachment.record_type, attachment.record_id):
        audit.note(record, _("Removed “%(name)s”.") % {"name": attachment.name})
    transaction.on_commit(partial(attachment.file.storage.delete, attachment.file.name))
    audit.delete(attachment)
    return record


def download(attachment: Attachment) -> FileResponse:
    """A photo is shown. Anything else is bytes to save, whatever its name says."""
    try:
        file = attachment.file.storage.open(attachment.file.name)
    except FileNotFoundError as error:
        raise Http404(_("This file is missing from the data folder.")) from error
    return FileResponse(
        file,
        as_attachment=not attachment.image_type,
        filename=attachment.name,
        content_type=attachment.image_type or "application/octet-stream",
        headers={
            "X-Content-Type-Options": "nosniff",
            "Content-Security-Policy": "default-src 'none'; sandbox",
            "Cross-Origin-Resource-Policy": "same-origin",
        },
    )
