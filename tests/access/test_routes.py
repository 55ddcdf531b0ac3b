"""Walks every route of the URL map as each role, as an outsider and as nobody.

What is expected is stated apart from the product's rule table, in the modules of `tests/access/expected/`:

- `ROUTES` maps a route's name to the lowest role that may use it: one role, or one for each method, where "*" stands
  for the other methods that write;
- `SAMPLES` maps a model to a function that makes one, for routes with a `pk`;
- `ARGUMENTS` maps a route's name to a function giving its other URL arguments;
- `OWNER_ONLY` has the routes whose record only its owner and admins can find;
- `OUTSIDE` has the routes outside any organisation, each "public" or "login".
"""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from common.discovery import import_submodules
from tenants.rules import RULES, rule_for
from tenants.scoping import scope
from tests import factories

ROLES = ["viewer", "technician", "planner", "admin"]
PARTS = 6
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]


def stated(name):
    return {k: v for module in import_submodules("tests.access.expected") for k, v in getattr(module, name, {}).items()}


EXPECTED, SAMPLES, ARGUMENTS, OUTSIDE = map(stated, ["ROUTES", "SAMPLES", "ARGUMENTS", "OUTSIDE"])
OWNER_ONLY = stated("OWNER_ONLY")


def walk(patterns, namespace="", arguments=()):
    for pattern in patterns:
        own = (*arguments, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from walk(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace, own)
        else:
            yield f"{namespace}{pattern.name or pattern.pattern}", pattern.callback, own


ROUTES = list(walk(get_resolver().url_patterns))
INSIDE = {name: (view, arguments) for name, view, arguments in ROUTES if "org" in arguments}


def view_class(view):
    return getattr(view, "cls", None) or view.view_class


def methods_of(view):
    handled = getattr(view, "actions", None) or dir(view_class(view))
    return [method for method in METHODS if method.lower() in handled]


def lowest_role(name, method):
    expected = EXPECTED[name]
    return expected if isinstance(expected, str) else expected.get(method) or expected["*"]


def url_arguments(name):
    view, arguments = INSIDE[name]
    found = ARGUMENTS[name]() if name in ARGUMENTS else {}
    if "pk" in arguments and "pk" not in found:
        found["pk"] = SAMPLES[view_class(view).queryset.model]().pk
    return found


def client_for(name, member):
    client = Client()
    if name.startswith("api:"):
        client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {factories.token(member)}"
    else:
        client.force_login(member.user)
    return client


def status(client, method, url):
    with transaction.atomic():
        response = client.generic(method, url)
        transaction.set_rollback(True)
    return response.status_code


def test_every_route_has_a_stated_rule():
    assert {name for name, _view, _arguments in ROUTES} == EXPECTED.keys() | OUTSIDE.keys()
    assert len(INSIDE) == sum("org" in arguments for _name, _view, arguments in ROUTES), "two routes share a name"
    assert INSIDE.keys() == EXPECTED.keys()
    for name, (view, _arguments) in INSIDE.items():
        for method in METHODS:
            assert rule_for(view, method) in RULES, f"{method} {name}"


def faults_of_route(name, client_of, other):
    """Each wrong answer, as (route, method, who, status)."""
    view, arguments = INSIDE[name]
    methods = methods_of(view)
    if "pk" in arguments:
        with transaction.atomic():
            with scope(other):
                url = reverse(name, kwargs={"org": "acme", **url_arguments(name)})
            answers = [(method, status(client_of("admin"), method, url)) for method in methods]
            transaction.set_rollback(True)
        yield from ((name, method, "another's record", found) for method, found in answers if found != 404)
    url = reverse(name, kwargs={"org": "acme", **url_arguments(name)})
    for method in methods:
        for who in ["nobody", "outsider", *ROLES]:
            if (found := status(client_of(who), method, url)) not in right_answers(name, method, who):
                yield name, method, who, found


def right_answers(name, method, who):
    if who == "nobody":
        return [401 if name.startswith("api:") else 302]
    if who == "outsider":
        return [404]
    if ROLES.index(who) < ROLES.index(lowest_role(name, method)):
        return [403]
    return [404] if name in OWNER_ONLY and who != "admin" else [200, 201, 202, 204, 302, 400, 409]


# In a few parts rather than one test for each route, because making the members takes longer than asking.
@pytest.mark.parametrize("part", range(PARTS))
@pytest.mark.parametrize("door", ["pages", "api:"])
def test_routes_admit_exactly_their_roles_and_find_only_their_own_records(org, door, part):
    members, other = {role: factories.member(role) for role in ROLES}, factories.organisation("other")
    with scope(other):
        clients = {"nobody": Client(), "outsider": client_for(door, factories.member("admin"))}
    clients |= {role: client_for(door, member) for role, member in members.items()}
    names = [name for name in INSIDE if name.startswith("api:") == (door == "api:")][part::PARTS]
    faults = []
    for name in names:
        with transaction.atomic():
            faults += faults_of_route(name, clients.get, other)
            transaction.set_rollback(True)
    assert names
    assert faults == []


@pytest.mark.parametrize("name", OUTSIDE)
def test_route_outside_organisations_is_public_or_asks_for_a_login(db, client, name):
    arguments = next(arguments for found, _view, arguments in ROUTES if found == name)
    # allauth keeps a few old addresses as redirects with no name.
    url = f"/accounts/{name}" if "/" in name else reverse(name, kwargs=dict.fromkeys(arguments, "1"))
    response = client.get(url)
    asked_to_log_in = response.status_code == 302 and response.url.startswith("/accounts/login/?next=")
    assert response.status_code < 500
    assert asked_to_log_in == (OUTSIDE[name] == "login")
