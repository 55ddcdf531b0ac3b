"""An address for every page of the URL map: in the demo where it has a record, else with a sample."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.urls import reverse

from reliability.studies.registry import kinds
from tenants.models.invitations import Invitation
from tenants.models.organisations import Organisation, User
from tenants.scoping import everywhere, scope
from tenants.services.invitations import invite
from tenants.services.members import add_member
from tests import factories
from tests.access.test_routes import INSIDE, OUTSIDE, ROLES, ROUTES, methods_of, url_arguments, view_class

# Reports have no model by which to find the demo that fills them.
HOMES = {
    **dict.fromkeys(["state-report", "state-failures"], "wind-farm"),
    **dict.fromkeys(["ram-report", "pareto", "work-board", "work-dashboard", "workorder-list"], "rail-fleet"),
    **dict.fromkeys(["scenario-compare", "study-risk-factors", "asset-labels"], "rail-fleet"),
    "study-repairable": "press-shop",
    "oee": "press-shop",
}
# Pages that differ much with one field of their record.
VARIED = {
    "study-detail": "kind",
    "suggestion-detail": "kind",
    "asset-detail": "level",
    "workorder-detail": "state",
    "scan": "level",
}
QUERIES = {"search": "?q=13", "asset-labels": "?q=2301"}
POST_ONLY = {"language"}
SECOND_STEP = "mfa_authenticate"
# Who has not set it up sees a redirect.
NEED_TWO_FACTORS = ("mfa_reauthenticate", "mfa_deactivate", "mfa_view", "mfa_generate", "mfa_download")


@dataclass(frozen=True)
class Visit:
    """The first of `addresses()` that answers with `status` is the page. A `user` of None is logged out."""

    name: str
    addresses: Callable[[], Iterable[str]]
    user: str | None = "admin"
    status: int = 200


def _demos(first=""):
    return sorted(Organisation.objects.exclude(demo_note=""), key=lambda demo: (demo.slug != first, demo.pk))


def _empty_organisation(slug=None):
    organisation = factories.organisation(slug)
    with scope(organisation):
        add_member(User.objects.get(username="admin"), "admin")
    return organisation


def _some(rows):
    """One record in each state, since most actions apply to only some."""
    fields = {field.name for field in rows.model._meta.fields}
    keys = ["pk", *(key for key in ("state", "kind") if key in fields)]
    found = list(rows.order_by("-pk").values_list(*keys))
    return list(dict.fromkeys(row[0] for row in [*{row[1:]: row for row in found}.values(), *found[:1]]))


def _inside(name, **only):
    view, arguments = INSIDE[name]
    rows = getattr(view_class(view), "queryset", None)
    found = []
    for demo in _demos(HOMES.get(name, "")):
        with scope(demo):
            if arguments == ("org", "pk"):
                found += [reverse(name, args=[demo.slug, pk]) for pk in _some(rows.filter(**only))]
            elif arguments == ("org",) and (rows is None or rows.exists()):
                found.append(reverse(name, args=[demo.slug]) + QUERIES.get(name, ""))
    yield from found
    with scope(_empty_organisation()) as samples:
        sample = reverse(name, kwargs={"org": samples.slug, **url_arguments(name)})
    yield sample


def _scan(view):
    return (f"{address}#{view}" for address in _inside("scan", level="unit", meters__isnull=False))


def _at(name, address, user=None, status=200):
    return Visit(name, lambda: [address], user, status)


def _outside(samples):
    with scope(samples):
        member = factories.member("admin", "two-factor")
        user = member.user
        TOTP.activate(user, generate_totp_secret())
        RecoveryCodes.activate(user)
        invitation = invite(Invitation(invited_by=member))
        forgetful = factories.member("viewer").user
    address = EmailAddress.objects.get_or_create(user=forgetful, email=forgetful.email)[0]
    reset_key = default_token_generator.make_token(forgetful)
    keys = {
        "invitation-accept": [invitation.split("/")[-2]],
        "account_confirm_email": [EmailConfirmationHMAC(address).key],
        "account_reset_password_from_key": [
            user_pk_to_url_str(forgetful),
            reset_key,
        ],
    }
    for name, _view, arguments in ROUTES:
        if name in OUTSIDE and name not in POST_ONLY and "/" not in name and (not arguments or name in keys):
            who = "admin" if OUTSIDE[name] == "login" or name == "account_logout" else None
            who = "two-factor" if name.startswith(NEED_TWO_FACTORS) else who
            who = "two-factor" if name == SECOND_STEP else who
            status = 401 if name == "socialaccount_login_error" else 200
            yield _at(name, reverse(name, args=keys.get(name)), who, status)
    for resource in ("failures", "work-orders"):
        yield _at(f"api-docs.{resource}", f"{reverse('api-docs')}?resource={resource}")
    yield _at("mfa_index.active", reverse("mfa_index"), "two-factor")
    yield _at("invitation-accept.spent", reverse("invitation-accept", args=["spent"]), status=404)
    yield _at("account_reset_password_from_key.spent", reverse("account_reset_password_from_key", args=["1", "spent"]))


def visits():
    samples, demo = _empty_organisation("samples"), _demos()[0].slug
    yield from _outside(samples)
    yield _at("error.403", reverse("member-add", args=[demo]), "viewer", 403)
    yield _at("error.404", f"/o/{demo}/nothing/", "viewer", 404)
    for name, status in (("400", 400), ("csrf", 403), ("500", 500)):
        yield _at(f"error.{name}", f"/fail/{name}/", "viewer", status)
    for role in ROLES[:-1]:
        yield _at(f"org-home.{role}", reverse("org-home", args=[demo]), role)
    yield _at("org-home.new", reverse("org-home", args=[samples.slug]), "admin")
    yield _at("my-work.technician", reverse("my-work", args=["rail-fleet"]), "technician")
    for view in ("failure", "reading"):
        yield Visit(f"scan.{view}", partial(_scan, view), "technician")
    for kind in kinds():
        yield _at(f"study-add.{kind}", f"{reverse('study-add', args=[demo])}?kind={kind}", "admin")
    for name, field in VARIED.items():
        with everywhere():
            stored = sorted(set(view_class(INSIDE[name][0]).queryset.values_list(field, flat=True)))
        for value in stored:
            yield Visit(f"{name}.{value}", partial(_inside, name, **{field: value}))
    for name, (view, _arguments) in INSIDE.items():
        if not name.startswith("api:") and name not in VARIED and "GET" in methods_of(view):
            yield Visit(name, partial(_inside, name))
