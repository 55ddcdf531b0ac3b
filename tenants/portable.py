from typing import Any

from common.discovery import collect
from tenants.models.answers import KeptAnswer
from tenants.models.attachments import Attachment, Comment
from tenants.models.changes import Change
from tenants.models.custom import CustomField
from tenants.models.invitations import Invitation
from tenants.models.jobs import Job, Routine
from tenants.models.members import Token
from tenants.models.notices import Notice
from tenants.models.webhooks import Delivery, Webhook
from tenants.services.webhooks import new_secret
from tenants.transfer.rules import (
    Ids,
    Model,
    Row,
    becomes,
    carried,
    credential,
    id_of_type,
    ids_in_text,
    left_out,
    page_address,
)


def notice_subjects() -> dict[str, Model | None]:
    """From the apps' `notice_keys`: for each kind of notice, the model whose id begins its key, if any."""
    return dict(collect("portable", "notice_keys"))


def _notice_key(key: str, row: Row, ids: Ids) -> str:
    model = notice_subjects().get(row["kind"])
    return ids_in_text(r"^(\d+)(?=:|$)", model)(key, row, ids) if model else key


def _unless_over(instead: Any) -> Any:
    """A job's arguments do not travel, so one that was open must never run."""
    return lambda value, row, ids: value if row["finished_at"] else instead


tables = [
    carried(Attachment, record_id=id_of_type("record_type")),
    carried(Comment, record_id=id_of_type("record_type")),
    carried(Change, "values", record_id=id_of_type("record_type")),
    carried(CustomField, "key"),
    carried(Notice, "parameters", key=_notice_key, url=page_address),
    carried(
        Job,
        arguments=becomes({}),
        result=becomes(None),
        next_url=page_address,
        state=_unless_over(Job.State.FAILED.value),
        error=_unless_over("This had not finished when the organisation was exported. Ask for it again."),
    ),
    # Switched off, or a trial of the move would post every event a second time.
    carried(
        Webhook,
        *("url", "events", "record_types"),
        secrets=("secret",),
        secret=lambda secret, row, ids: secret or new_secret(),
        is_active=becomes(False),
    ),
    credential(Token),
    credential(Invitation),
    *map(left_out, (Routine, Delivery, KeptAnswer)),
]
