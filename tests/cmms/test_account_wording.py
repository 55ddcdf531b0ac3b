from importlib.resources import files

import polib
import pytest
from django.core import mail

from cmms.locale import english
from tests import factories


def test_the_english_catalogue_is_compiled_from_its_source():
    assert english.COMPILED.read_bytes() == english.compiled(), "Run python -m cmms.locale.english."


def test_allauth_still_says_everything_that_is_reworded():
    stock = polib.mofile(str(files("allauth") / "locale/pt_PT/LC_MESSAGES/django.mo"))
    assert english.REWORDED.keys() - {entry.msgid for entry in stock} == set()


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_reset_mail_names_the_account_and_not_the_host(client, org, language):
    user = factories.member("viewer", "forgetful").user
    client.post("/accounts/password/reset/", {"email": user.email}, headers={"Accept-Language": language})
    opening, address, _closing = mail.outbox[0].body.split("\n\n")
    assert "forgetful" in opening
    assert "testserver" not in opening
    assert client.get(address, follow=True).context["form"].user == user
