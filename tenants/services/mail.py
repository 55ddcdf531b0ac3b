"""E-mail. A notice's row says that it is still to be sent, so an outage of the queue or mail server loses none."""

import logging
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

from celery import shared_task
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from common.links import link
from tenants.jobs import ring
from tenants.languages import member_language
from tenants.models.notices import Notice
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation, scope
from tenants.services.notices import wording

logger = logging.getLogger(__name__)
# The waits double from two minutes, so the last try comes about 17 hours after the first.
MAX_ATTEMPTS = 10


def send_mail(address: str, subject: str, *paragraphs: str) -> None:
    """Plain text. Raises OSError if the mail server refuses it or is away."""
    line = "".join(c if c.isprintable() else " " for c in f"[{current_organisation().name}] {subject}")
    body = "\n\n".join(filter(None, paragraphs)) + "\n"
    headers = {"Auto-Submitted": "auto-generated"}
    EmailMessage(Truncator(" ".join(line.split())).chars(200), body, to=[address], headers=headers).send()


def send_after_commit() -> None:
    organisation_id = current_organisation().pk
    transaction.on_commit(lambda: ring(deliver, organisation_id))


@shared_task
def deliver(organisation_id: int) -> None:
    if organisation := Organisation.objects.filter(pk=organisation_id).first():
        with scope(organisation):
            send_due()


def due() -> QuerySet[Notice]:
    return Notice.objects.filter(mail=Notice.Mail.PENDING, mail_due_at__lte=timezone.now())


def send_due() -> None:
    for notice in due().select_related("member__user").order_by("mail_attempts", "pk"):
        row, attempts = Notice.objects.filter(pk=notice.pk), notice.mail_attempts + 1
        # Booking the next try first keeps a second worker away, and covers the death of this one.
        retry_at = timezone.now() + timedelta(minutes=2**attempts)
        if not due().filter(pk=notice.pk).update(mail_attempts=attempts, mail_due_at=retry_at):
            continue
        member = notice.member
        if not (member.is_active and member.wants_email and member.user.email):
            row.update(mail=Notice.Mail.NONE)
            continue
        try:
            _send(notice)
        except (OSError, ValueError) as error:
            logger.warning("Notice %s could not be e-mailed: %s", notice.pk, error)
            if attempts >= MAX_ATTEMPTS:
                row.update(mail=Notice.Mail.FAILED)
            if not isinstance(error, SMTPRecipientsRefused | ValueError):
                return  # The server is at fault, and each further try would wait for its time-out.
        else:
            row.update(mail=Notice.Mail.SENT)


def _send(notice: Notice) -> None:
    with translation.override(member_language(notice.member)):
        subject, body = wording(notice)
        footer = _("To stop these e-mails: %(url)s") % {"url": settings.BASE_URL + link("preferences")}
        send_mail(notice.member.user.email, subject, subject, body, settings.BASE_URL + notice.url, footer)
