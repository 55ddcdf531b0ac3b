"""Walks every list, as a page and in the API: more rows must not mean more queries."""

from contextlib import suppress

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection, transaction
from django.db.models import CharField, F, Value
from django.db.models.functions import Concat
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from common.paging import PAGE
from common.views.lists import RecordList
from tenants.models.base import Scoped
from tests import factories
from tests.access.test_routes import INSIDE, SAMPLES, client_for, view_class
from workorders.models.failures import FailureCode


def is_list(view, arguments):
    listing = getattr(view, "actions", {}).get("get") == "list" or issubclass(view_class(view), RecordList)
    return listing and arguments == ("org",)


def free_the_codes():
    """Many samples have a fixed code or name."""
    for model in apps.get_models():
        if issubclass(model, Scoped) and model is not FailureCode:
            for name in {name for each in model._meta.constraints for name in getattr(each, "fields", ())}:
                if name in ("code", "name", "serial", "key", "email") and isinstance(
                    model._meta.get_field(name), CharField
                ):
                    rows = model.objects.exclude(**{name: ""}).exclude(**{f"{name}__contains": "~"})
                    rows.update(**{name: Concat(F("pk"), Value("~"), output_field=CharField())})


def add_samples():
    waiting = list(SAMPLES.values())
    for _attempt in range(3):
        free_the_codes()
        for make in list(waiting):
            with suppress(IntegrityError, ValidationError), transaction.atomic():
                make()
                waiting.remove(make)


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

    add_samples()
    few_rows, few = walk()
    add_samples()
    more_rows, more = walk()
    for name in names:
        # A page that has filled up counts the rows behind it.
        few[name] += few_rows[name] < more_rows[name] == PAGE
    assert {name: (few[name], more[name]) for name in names if more[name] > few[name]} == {}
    assert sum(more_rows[name] > few_rows[name] for name in names) > 0.7 * len(names)
