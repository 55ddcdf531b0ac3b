from django.core.files.base import ContentFile

from tenants.models.attachments import Attachment, Comment
from tenants.services.attachments import add_comment, attach
from tests import factories

ADDING = {"GET": "viewer", "*": "technician"}
ROUTES = {
    "comment-add": "technician",
    "attachment-detail": "viewer",
    "attachment-remove": "technician",
    "api:comment-list": ADDING,
    "api:comment-detail": "viewer",
    "api:attachment-list": ADDING,
    "api:attachment-detail": ADDING,
    "api:attachment-file": "viewer",
}
SAMPLES = {
    Comment: lambda: add_comment(factories.asset(), "Noisy"),
    Attachment: lambda: attach(factories.asset(), [ContentFile(b"1", "note.txt")])[0],
}
ARGUMENTS = {"comment-add": lambda: {"record_type": "asset", "record_id": factories.asset().pk}}
