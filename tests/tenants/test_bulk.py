from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.db import IntegrityError

from assets.models.catalogue import ComponentType
from tenants import bulk
from tenants.scoping import ScopeError, nowhere, scope
from tests import factories
from tests.factories import at
from workorders.models.failures import Failure

TIMES = np.array(["2024-01-31T09:00", "2024-02-01T10:00:00.25", "2024-02-02"], "datetime64[ms]")


def test_rows_read_back_as_django_would_have_saved_them(org, monkeypatch):
    monkeypatch.setattr(bulk, "ROWS_AT_ONCE", 2)
    pump, seal = factories.asset(), factories.component("SEAL")
    columns = {
        "time": TIMES,
        "downtime_hours": np.array([1.5, np.nan, 0]),
        "component": np.array([np.nan, seal.pk, np.nan]),
        "description": ["tab\tand \\N", "", "'); --\n"],
        "custom": [{"a": 1}, {}, {}],
        "voided_at": [None, None, at("2024-03-01")],
    }
    ids = bulk.insert(Failure, columns, asset=pump.pk, stopped_service=True)
    first, second, third = (Failure.objects.get(pk=pk) for pk in ids)
    assert (first.downtime_hours, second.downtime_hours, third.downtime_hours) == (1.5, None, 0)
    assert [each.description for each in (first, second, third)] == columns["description"]
    assert (first.component, second.component, first.custom, third.voided_at) == (
        None,
        seal,
        {"a": 1},
        at("2024-03-01"),
    )
    assert (first.organisation, first.stopped_service, first.is_open, first.mode) == (org, True, False, "")
    assert Failure.objects.get(time=at("2024-01-31 09:00")) == first
    assert Failure.objects.get(time=at("2024-02-01 10:00:00.250")) == second
    assert factories.failure(pump, "2024-04-01").pk > third.pk


def test_a_bad_call_writes_nothing(org):
    own = factories.asset()
    with scope(factories.organisation("other")):
        theirs = factories.asset()
    with pytest.raises(ScopeError, match="not this organisation's"):
        bulk.insert(Failure, {"time": TIMES, "asset": [own.pk, theirs.pk, own.pk]})
    with pytest.raises(ScopeError), nowhere():
        bulk.insert(Failure, {"time": TIMES}, asset=own.pk)
    with pytest.raises(ValueError, match="same length"):
        bulk.insert(Failure, {"time": TIMES, "asset": [own.pk]})
    with pytest.raises(IntegrityError):
        bulk.insert(Failure, {"time": TIMES, "reference": ["a", "b", "a"]}, asset=own.pk)
    assert not Failure.objects.exists()


def test_records_are_created_with_their_ids_even_at_the_hour_that_comes_twice(org):
    pump, local = factories.asset(), datetime(2023, 10, 29, 1, 30, tzinfo=ZoneInfo("Europe/Lisbon"))
    records = [
        Failure(asset=pump, time=local, description="100%", custom={"a": 1}),
        bulk.maker(Failure)(asset_id=pump.pk, time=local.replace(fold=1), description="100%"),
    ]
    bulk.create(records)
    stored = [Failure.objects.values_list("time", "description", "custom").get(pk=each.pk) for each in records]
    assert stored == [
        (datetime(2023, 10, 29, 0, 30, tzinfo=UTC), "100%", {"a": 1}),
        (datetime(2023, 10, 29, 1, 30, tzinfo=UTC), "100%", {}),
    ]


def test_overwriting_keeps_ids_and_neither_it_nor_an_update_reaches_another_organisation(org):
    with scope(other := factories.organisation("other")):
        factories.component("SEAL")
    seal = factories.component("SEAL")
    bulk.overwrite(ComponentType, ["organisation", "code"], {"code": ["SEAL", "PIN"], "name": ["Lip seal", "Pin"]})
    assert ComponentType.objects.get(pk=seal.pk).name == "Lip seal"
    bulk.update(ComponentType, "code", {"code": ["SEAL", "NONE"], "name": ["O-ring", "Nothing"]})
    assert list(ComponentType.objects.values_list("code", "name")) == [("PIN", "Pin"), ("SEAL", "O-ring")]
    with scope(other):
        assert ComponentType.objects.get().name == "Seal"
