"""The timetable's generator, which takes the organisation's lock only where there is something to write."""

from datetime import timedelta

import pytest
from django.utils import timezone

from tests.factories import asset, component, failure, position
from tests.workorders.plan_helpers import plan
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.services import generation
from workorders.services.generation import keep_up

pytestmark = pytest.mark.usefixtures("org")


@pytest.fixture
def locks(monkeypatch):
    taken = []
    monkeypatch.setattr(generation, "lock_organisation", lambda: taken.append(True))
    return taken


def test_it_raises_and_withdraws_and_otherwise_takes_no_lock(locks):
    now = timezone.now()
    old, young = (position(asset(in_service_from=now - timedelta(days=days))) for days in (40, 5))
    plan(kind="replacement", component=component(), every="30 days")
    locks.clear()
    assert ([order.asset for order in keep_up()], len(locks)) == ([old], 1)
    assert (keep_up(), len(locks)) == ([], 1)
    failure(old, now)
    assert (keep_up(), len(locks)) == ([], 2)
    assert list(WorkOrder.objects.values_list("asset", "state")) == [(old.pk, "cancelled")]
    assert not WorkOrder.objects.filter(asset=young).exists()


def test_what_changes_between_the_look_and_the_lock_is_respected(monkeypatch):
    plan(asset=asset(), every="1 months", first_due=timezone.now())
    monkeypatch.setattr(generation, "lock_organisation", lambda: Plan.objects.update(is_active=False))
    assert keep_up() == []
    Plan.objects.update(is_active=True)
    monkeypatch.undo()
    assert len(keep_up()) == 1
