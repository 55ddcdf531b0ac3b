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
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]


def stated(name):
    return {k: v for module in import_submodules("tests.access.expected") for k, v in getattr(module, name, {}).items()}


EXPECTED, SAMPLES, ARGUMENTS, OUTSIDE = map(stated, ["ROUTES", "SAMPLES", "ARGUMENTS", "OUTSIDE"])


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


@pytest.mark.parametrize("name", INSIDE)
def test_route_admits_exactly_its_roles(org, name):
    url = reverse(name, kwargs={"org": org.slug, **url_arguments(name)})
    clients = {role: client_for(name, factories.member(role)) for role in ROLES}
    with scope(factories.organisation("other")):
        outsider = client_for(name, factories.member("admin"))
    for method in methods_of(INSIDE[name][0]):
        assert status(outsider, method, url) == 404
        assert status(Client(), method, url) == (401 if name.startswith("api:") else 302)
        for role, client in clients.items():
            found = status(client, method, url)
            if ROLES.index(role) < ROLES.index(lowest_role(name, method)):
                assert found == 403, f"{role} {method}"
            elif name in stated("OWNER_ONLY") and role != "admin":
                assert found == 404, f"{role} {method}"
            else:
                assert found in (200, 201, 202, 204, 302, 400, 409), f"{role} {method}"


@pytest.mark.parametrize("name", [name for name, (_view, arguments) in INSIDE.items() if "pk" in arguments])
def test_route_does_not_find_another_organisations_record(org, name):
    admin = factories.member("admin")
    with scope(factories.organisation("other")):
        theirs = url_arguments(name)
    url, client = reverse(name, kwargs={"org": org.slug, **theirs}), client_for(name, admin)
    for method in methods_of(INSIDE[name][0]):
        assert status(client, method, url) == 404


@pytest.mark.parametrize("name", OUTSIDE)
def test_route_outside_organisations_is_public_or_asks_for_a_login(db, client, name):
    arguments = next(arguments for found, _view, arguments in ROUTES if found == name)
    # allauth keeps a few old addresses as redirects with no name.
    url = f"/accounts/{name}" if "/" in name else reverse(name, kwargs=dict.fromkeys(arguments, "1"))
    response = client.get(url)
    asked_to_log_in = response.status_code == 302 and response.url.startswith("/accounts/login/?next=")
    assert response.status_code < 500
    assert asked_to_log_in == (OUTSIDE[name] == "login")
