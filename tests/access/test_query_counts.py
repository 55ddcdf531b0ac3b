"""Walks every list, as a page and in the API: more rows must not mean more queries."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from common.paging import PAGE
from common.views.lists import RecordList
from tenants.models.changes import Change
from tests import factories
from tests.access.list_rows import add_rows
from tests.access.test_routes import INSIDE, client_for, view_class

# Each answers with one report, which has no rows to count.
REPORTS = {"api:statereport-list", "api:work-dashboard-list"}


def is_list(view, arguments):
    listing = getattr(view, "actions", {}).get("get") == "list" or issubclass(view_class(view), RecordList)
    return listing and arguments == ("org",)


def test_no_list_makes_more_queries_for_more_rows(org):
    admin = factories.member("admin")
    clients = {prefix: client_for(prefix, admin) for prefix in ("", "api:")}
    names = [name for name, route in INSIDE.items() if is_list(*route)]

    def walk():
        rows, counts = {}, {}
        for name in names:
            is_api = name.startswith("api:")
            with CaptureQueriesContext(connection) as queries:
                response = clients["api:" * is_api].get(reverse(name, args=[org.slug]))
            assert response.status_code == 200, name
            rows[name] = len(response.json().get("results", ())) if is_api else len(response.context["table"].page)
            counts[name] = len(queries)
        return rows, counts

    add_rows(admin)
    # Or the trail's first page would be full already.
    Change.objects.exclude(pk=Change.objects.latest("pk").pk).delete()
    few_rows, few = walk()
    add_rows(admin)
    more_rows, more = walk()
    assert {name for name in names if not 0 < few_rows[name] < more_rows[name]} == REPORTS, "add rows in list_rows.py"
    for name in names:
        # A page that has filled up counts the rows behind it.
        few[name] += more_rows[name] == PAGE and not name.startswith("api:")
    grown = {name: (few[name], more[name]) for name in names if more[name] > few[name]}
    assert not grown
