import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import translation
from rest_framework.test import APIClient

from tenants.scoping import scope
from tests import factories, services

pytest_plugins = ["tests.browser", "tests.installation"]


def pytest_addoption(parser):
    meaning = "run only the tests whose outcome could depend on the database in use, and those of routes and manual"
    parser.addoption("--database-only", action="store_true", help=meaning)


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        marks = {mark.name for mark in item.iter_markers()}
        stored = "django_db" in marks or {"db", "transactional_db"}.intersection(item.fixturenames)
        return (
            marks & {"postgres", "redis"}
            or item.nodeid.startswith(("tests/access", "tests/test_manual"))
            or (stored and "chromium" not in item.fixturenames)
        )

    if config.getoption("--database-only"):
        config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
        items[:] = filter(is_wanted, items)


def pytest_runtest_setup(item):
    for name in services.NEEDS:
        if item.get_closest_marker(name):
            services.require(name)


@pytest.fixture
def org(db):
    """The organisation `acme`, in scope. Requests do not inherit that scope: the gate clears it."""
    cache.clear()
    with scope(factories.organisation("acme")) as organisation:
        yield organisation


@pytest.fixture
def login(org):
    """`login("planner")` is a browser-like client of a new member, who is its `.member`."""

    def make(role):
        client = Client()
        client.member = factories.member(role)
        client.force_login(client.member.user)
        return client

    return make


@pytest.fixture
def api(org):
    """`api("planner")` is an API client with the token of a new member, who is its `.member`."""

    def make(role, **token_fields):
        client = APIClient()
        client.member = factories.member(role)
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {factories.token(client.member, **token_fields)}")
        return client

    return make


@pytest.fixture
def run_jobs(django_capture_on_commit_callbacks):
    """`with run_jobs():` runs the jobs asked for inside the block when it ends, as a commit would."""
    return lambda: django_capture_on_commit_callbacks(execute=True)


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()
