from django.core.files.uploadedfile import SimpleUploadedFile

from tenants.models.attachments import Attachment
from tests import factories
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
