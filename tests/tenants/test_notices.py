from datetime import timedelta
from unittest.mock import patch

from django.utils import timezone, translation

from common.links import link
from inventory.notices.stock import LOW_STOCK
from tenants.models.notices import Notice
from tenants.services import mail
from tenants.services.notices import notify, wording
from tests import factories


def tell(*members, part="Belt"):
    facts = {"store": "MAIN", "part": part, "on_hand": 1234.5, "reserved": 0, "on_order": 0}
    return notify(members, LOW_STOCK, key="event", url=link("reorder-list"), **facts)


def test_an_event_is_mailed_once_after_commit_to_those_who_want_it(org, run_jobs, mailoutbox, settings):
    settings.BASE_URL, settings.LANGUAGES = "https://cmms.example.org", [("en", "English"), ("de", "Deutsch")]
    reader, quiet = factories.member("planner", "reader"), factories.member("planner")
    reader.language, quiet.wants_email = "de", False
    reader.save()
    with run_jobs():
        assert [tell(reader, quiet, part="Belt\r\nBcc: x@example.org") for _twice in range(2)] == [2, 0]
        assert not mailoutbox
    (sent,) = mailoutbox
    assert (sent.recipients(), sent.subject) == (
        ["reader@example.org"],
        "[Acme] Low stock in MAIN: Belt Bcc: x@example.org",
    )
    assert "https://cmms.example.org/o/acme/stock/reorder/" in sent.body
    assert "1.234,5" in sent.body
    with translation.override("en"):
        assert "1,234.5" in wording(reader.notices.get())[1]


def test_mail_waits_for_a_server_that_is_down_and_gives_up_in_the_end(org, mailoutbox):
    tell(factories.member("planner"))
    with patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError):
        mail.send_due()
    mail.send_due()
    assert not mailoutbox
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(minutes=3)):
        mail.send_due()
    assert (len(mailoutbox), Notice.objects.get().mail) == (1, "sent")

    Notice.objects.update(mail="pending", mail_attempts=9, mail_due_at=timezone.now())
    with patch("django.core.mail.EmailMessage.send", side_effect=TimeoutError):
        mail.send_due()
    assert Notice.objects.get().mail == "failed"


def test_the_top_bar_counts_unread_notices_until_they_are_opened(login):
    client, other = login("planner"), factories.member("planner")
    tell(client.member, other, part="<b>Belt</b>")
    page = client.get(link("notice-list")).text
    assert "Notices, unread: 1" in page
    assert page.count("&lt;b&gt;Belt") == 1
    assert "Notices, unread: 0" in client.get(client.member.notices.get().get_absolute_url(), follow=True).text
    assert client.get(other.notices.get().get_absolute_url()).url == link("notice-list")
    assert other.unread_count() == 1
