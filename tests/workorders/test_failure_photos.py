import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from tenants.models.attachments import Attachment
from tests import factories
from tests.browser import PHONE
from workorders.models.failures import Failure


def send(client, **typed):
    photo = SimpleUploadedFile("leak.jpg", b"\xff\xd8\xff a photo")
    form = {"asset": "A", "time": "2025-04-03T10:00", "key": "k", "photos": photo, **typed}
    return client.post("/o/acme/failures/add/", form)


def test_a_form_that_is_sent_twice_attaches_its_photo_once(login):
    factories.asset("A")
    client = login("technician")
    assert send(client).url == send(client).url
    photo = Attachment.objects.get()
    assert (photo.name, photo.image_type, photo.record_id) == ("leak.jpg", "image/jpeg", Failure.objects.get().pk)


def test_a_refused_form_asks_for_its_photo_again(login):
    page = send(login("technician"), description="Oil on the floor").text
    assert "Oil on the floor" in page
    assert "The browser does not keep what you chose here." in page
    assert not Attachment.objects.exists()


@pytest.mark.browser
def test_a_phone_is_taken_to_the_fault_and_then_sends_the_photo_through_its_outbox(browse):
    factories.asset("A")
    page = browse("planner", PHONE)
    page.goto("/o/acme/failures/add/?asset=A&time=2025-04-03T10:00&delay_minutes=-1")
    page.get_by_role("button", name="Log failure").click()
    expect(page.locator("[name=delay_minutes]")).to_be_focused()
    page.fill("[name=delay_minutes]", "")
    page.set_input_files("[name=photos]", {"name": "leak.jpg", "mimeType": "image/jpeg", "buffer": b"\xff\xd8\xff"})
    page.get_by_role("button", name="Log failure").click()
    expect(page.locator("main > .alert")).to_have_text("Failure logged.")
    assert Attachment.objects.get().record_id == Failure.objects.get().pk
