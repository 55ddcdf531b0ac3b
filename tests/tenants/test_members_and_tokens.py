import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from common.links import link
from tenants.models.changes import Change
from tenants.models.members import Token
from tenants.scoping import scope
from tenants.services.members import add_member
from tests import factories

JOBS = "/api/v1/orgs/acme/jobs/"


def secret_on(response):
    return re.search(r'id="secret">([^<]+)', response.text)[1]


def with_token(secret, url=JOBS):
    return Client().get(url, headers={"Authorization": f"Bearer {secret}"})


def test_a_new_member_logs_in_with_the_password_shown(login):
    password = secret_on(login("admin").post(link("member-add"), {"username": "fitter", "role": "technician"}))
    response = Client().post("/accounts/login/", {"login": "fitter", "password": password}, follow=True)
    assert response.redirect_chain[-1] == ("/o/acme/", 302)


def test_nobody_can_sign_themselves_up(db, django_user_model):
    Client().post("/accounts/signup/", {"username": "x", "password1": "long-enough-7", "password2": "long-enough-7"})
    assert not django_user_model.objects.exists()


def test_the_last_admin_stays(login):
    admin = login("admin")
    for route, data in [("member-edit", {"role": "viewer"}), ("member-remove", {})]:
        assert "needs an admin" in admin.post(link(route, admin.member.pk), data).text
    assert admin.get(link("member-list")).status_code == 200


def test_removal_ends_login_and_tokens_at_once(login):
    leaver = login("planner")
    secret = factories.token(leaver.member)
    assert (leaver.get("/o/acme/").status_code, with_token(secret).status_code) == (200, 200)
    login("admin").post(link("member-remove", leaver.member.pk))
    assert (leaver.get("/o/acme/").status_code, with_token(secret).status_code) == (404, 401)
    add_member(leaver.member.user, "viewer")
    assert with_token(secret).status_code == 401


def test_a_token_is_stored_only_as_a_hash(login):
    secret = secret_on(login("viewer").post(link("token-add"), {"name": "report"}))
    assert with_token(secret).status_code == 200
    assert secret[-20:] not in str([*Token.objects.values(), *Change.objects.values()])
    assert with_token(Token.objects.get().digest).status_code == 401


@pytest.mark.parametrize("field", ["expires_at", "revoked_at"])
def test_an_ended_token_is_refused(api, field):
    client = api("admin")
    Token.objects.update(**{field: timezone.now() - timedelta(seconds=1)})
    assert client.get(JOBS).status_code == 401


def test_a_token_serves_one_of_its_users_organisations_only(org):
    member = factories.member("admin")
    with scope(factories.organisation("other")):
        add_member(member.user, "admin")
    assert with_token(factories.token(member), "/api/v1/orgs/other/jobs/").status_code == 404


def test_a_token_opens_no_page(org):
    assert with_token(factories.token(factories.member("admin")), "/o/acme/").status_code == 302


def test_a_read_only_token_cannot_write(api):
    client = api("admin", read_only=True)
    assert client.get("/api/v1/orgs/acme/assets/").status_code == 200
    response = client.post("/api/v1/orgs/acme/assets/", {"code": "A", "name": "A"})
    assert (response.status_code, response.json()) == (403, {"detail": "This token is read-only."})


def test_a_login_session_needs_its_csrf_token_to_write_through_the_api(org):
    client = Client(enforce_csrf_checks=True)
    client.force_login(factories.member("admin").user)
    response = client.post("/api/v1/orgs/acme/assets/", {"code": "A", "name": "A"})
    assert response.status_code == 403
    assert "CSRF" in response.json()["detail"]
