"""In-app notices, which also go out by e-mail.

An app declares its kinds in a list called `kinds`, in a module of its `notices` package:

    ASSIGNED = NoticeKind("assigned", gettext_lazy("Order #%(number)s is yours: %(title)s"))
    kinds = [ASSIGNED]

    notify(members, ASSIGNED, key=f"{assignment.pk}", url=order.get_absolute_url(), number=7, title=order.title)
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django_stubs_ext import StrOrPromise

from common.discovery import collect
from common.formatting import figure
from common.validation import moment
from tenants.models.members import Member, Role
from tenants.models.notices import Notice
from tenants.rules import allows


@dataclass(frozen=True)
class NoticeKind:
    """`subject` is one line and `body` may add to it. Both are lazy translations with named placeholders."""

    name: str
    subject: StrOrPromise
    body: StrOrPromise = ""


def _kinds() -> dict[str, NoticeKind]:
    return {kind.name: kind for kind in collect("notices", "kinds")}


def members_who_may(rule: str) -> QuerySet[Member]:
    roles = [role for role in Role.values if allows(role, rule)]
    return Member.objects.filter(is_active=True, role__in=roles).select_related("user")


def notify(members: Iterable[Member], kind: NoticeKind, *, url: str, key: str = "", **parameters: Any) -> int:
    """Tell each member, and return how many had not been told yet.

    `key` names the event within its kind: nobody hears of one event twice. `url` is a path, as `link` gives it.
    Dates, times, floats and decimals among the parameters are formatted for the reader.
    """
    from tenants.services.mail import send_after_commit

    if kind.name not in _kinds():
        raise LookupError(f"No `notices` module lists the kind {kind.name!r}.")
    key, stored = key or uuid4().hex, {name: _stored(value) for name, value in parameters.items()}
    _worded(kind, stored)  # A missing parameter is the caller's fault, and must not surface on the reader's page.
    told = set(Notice.objects.filter(kind=kind.name, key=key).values_list("member", flat=True))
    new = {m.pk: m for m in members if m.pk not in told and m.is_active and m.user.is_active}
    notices = [Notice(member=member, kind=kind.name, key=key, url=url, parameters=stored) for member in new.values()]
    for notice in notices:
        if notice.member.wants_email and notice.member.user.email:
            notice.mail, notice.mail_due_at = Notice.Mail.PENDING, timezone.now()
    Notice.objects.bulk_create(notices, ignore_conflicts=True)
    if any(notice.mail_due_at for notice in notices):
        send_after_commit()
    return len(notices)


def wording(notice: Notice) -> tuple[str, str]:
    """Subject and body in the active language."""
    kind = _kinds().get(notice.kind)
    return _worded(kind, notice.parameters) if kind else (notice.kind, "")


@transaction.atomic
def mark_read(notices: QuerySet[Notice]) -> int:
    return notices.filter(read_at=None).update(read_at=timezone.now())


def _worded(kind: NoticeKind, parameters: dict[str, Any]) -> tuple[str, str]:
    names = {name: _shown(value) for name, value in parameters.items()}
    return " ".join((str(kind.subject) % names).split()), str(kind.body) % names


def _stored(value: Any) -> Any:
    if isinstance(value, date):
        return {"time" if isinstance(value, datetime) else "date": value.isoformat()}
    if isinstance(value, float | Decimal):
        return {"figure": str(value)}
    return value if isinstance(value, int) else str(value)


def _shown(value: Any) -> Any:
    match value:
        case {"time": text}:
            return moment(datetime.fromisoformat(text))
        case {"date": text}:
            return date_format(date.fromisoformat(text))
        case {"figure": text}:
            return figure(Decimal(text), digits=6)
    return value
