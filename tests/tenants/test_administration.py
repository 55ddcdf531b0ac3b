from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.utils import timezone

from common.links import link
from tenants.models.invitations import Invitation
from tenants.models.members import Member
from tenants.models.organisations import User
from tenants.scoping import scope
from tenants.services.invitations import invite, revoke_invitation
from tenants.services.members import remove_member
from tests import factories

NEWCOMER = {"username": "newcomer", "password": factories.PASSWORD, "again": factories.PASSWORD}


def test_a_newcomer_joins_once_by_the_mailed_link(login, mailoutbox):
    page = login("admin").post(link("invitation-add"), {"email": "new@example.org", "role": "planner"})
    url, browser = page.context["secret"], Client()
    assert url in mailoutbox[0].body
    assert url.split("/")[-2] not in str(list(Invitation.objects.values()))
    path = urlsplit(url).path
    assert "too common" in browser.post(path, NEWCOMER | {"password": "password", "again": "password"}).text
    assert "passwords differ" in browser.post(path, NEWCOMER | {"again": "other"}).text
    assert browser.post(path, NEWCOMER).url == "/o/acme/"
    assert browser.get(link("part-add")).status_code == 200
    assert Member.objects.get(user__email="new@example.org").role == "planner"
    assert Client().post(path, NEWCOMER | {"username": "second"}).status_code == 404
    assert not User.objects.filter(username="second").exists()


def test_a_user_of_another_organisation_joins_with_their_account(api, login, client):
    with scope(factories.organisation()):
        user = factories.member("admin").user
    path = urlsplit(api("admin").post(link("api:invitation-list"), {"role": "viewer"}).json()["link"]).path
    assert "member already" in login("planner").post(path).text
    client.force_login(user)
    assert client.get(path).status_code == 200
    assert not Member.objects.filter(user=user).exists()
    client.post(path)
    assert Member.objects.get(user=user).role == "viewer"


@pytest.mark.parametrize(
    "end",
    [
        revoke_invitation,
        lambda one: Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1)),
        lambda one: remove_member(one.invited_by),
        lambda one: invite(Invitation(email="NEW@example.org", invited_by=one.invited_by)),
    ],
)
def test_a_link_that_has_ended_lets_nobody_in(org, client, end):
    factories.member("admin")
    invitation = Invitation(email="new@example.org", invited_by=factories.member("admin"))
    path = urlsplit(invite(invitation)).path
    end(invitation)
    assert client.post(path, NEWCOMER).status_code == 404


def test_the_members_api_keeps_an_admin_and_lets_nobody_raise_themselves(api):
    admin, viewer = api("admin"), api("viewer")
    own, theirs = (link("api:member-detail", client.member.pk) for client in (admin, viewer))
    assert (admin.patch(own, {"role": "viewer"}).status_code, admin.delete(own).status_code) == (400, 400)
    mine = viewer.patch(link("api:member-me"), {"role": "admin", "wants_email": False}).json()
    assert (mine["role"], mine["wants_email"], viewer.get(own).json()["email"]) == ("viewer", False, None)
    assert admin.patch(theirs, {"role": "planner"}).json()["role"] == "planner"
    assert (admin.delete(theirs).status_code, viewer.get(own).status_code) == (204, 401)


def test_the_audit_trail_shows_this_organisations_changes_and_settings(login, api):
    with scope(factories.organisation()):
        factories.asset("THEIRS")
    factories.asset("OURS")
    client = login("admin")
    client.post(link("organisation-edit"), {"name": "Acme", "timezone": "UTC", "currency": "GBP"})
    page = client.get(link("change-list")).text
    assert ("OURS" in page, "THEIRS" in page, "Currency: EUR → GBP" in page) == (True, False, True)
    (change,) = api("admin").get(link("api:change-list", user=client.member.user.username)).json()["results"]
    assert change["values"] == {"currency": ["EUR", "GBP"]}
