from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from common.links import link
from inventory.services import ledger
from inventory.services.reorder import low_levels, quantity_to_order
from tests import factories
from tests.inventory.stock import level, part, store
from tests.workorders.plan_helpers import order
from workorders.services.parts import issue_part, reserve_part, return_part
from workorders.services.states import change_state


@pytest.fixture
def jobs(org):
    unit = factories.asset()
    return order(unit), order(unit)


def held(*orders):
    return [each.parts.get().reservation.held for each in orders]


def test_reservations_are_served_in_turn_and_keep_others_out(jobs):
    (first, second), belt = jobs, part(on_hand=4)
    reserve_part(first, belt, store(), 3)
    reserve_part(second, belt, store(), 3)
    assert (held(*jobs), quantity_to_order(low_levels().get())) == ([3, 1], 2)
    with pytest.raises(ValidationError, match=r"Only 1 of .* reserved for other work"):
        issue_part(second, belt, store(), 2)
    with pytest.raises(ValidationError, match="Only 0 of"):
        ledger.issue(belt, store(), 1)

    reserve_part(first, belt, store(), 5)
    ledger.receive(belt, store(), 3)
    assert held(*jobs) == [4, 3]
    ledger.count(belt, store(), 5)
    assert held(*jobs) == [2, 3]
    issue_part(second, belt, store(), 3)
    assert (held(*jobs), level(belt).on_hand, level(belt).reserved) == ([2, 0], 2, 5)


@pytest.mark.parametrize("end", ["complete", "cancel"])
def test_an_order_that_ends_frees_its_parts_for_the_next(jobs, end):
    belt = part(on_hand=2)
    for job in jobs:
        reserve_part(job, belt, store(), 2)
    change_state(jobs[0], end, reason="Not needed")
    assert (held(*jobs), level(belt).reserved) == ([0, 2], 2)
    with pytest.raises(ValidationError, match="has ended"):
        reserve_part(jobs[0], belt, store(), 1)


def test_a_return_credits_what_the_issue_cost(jobs, login, api):
    job, belt, client = jobs[0], part("BELT", on_hand=3, price=10), login("technician")
    for _twice in range(2):
        typed = {"part": "BELT", "store": store().pk, "quantity": 3, "key": "k"}
        assert "Issued: 3" in client.post(link("orderpart-issue", job.pk), typed, follow=True).text
    ledger.receive(belt, store(), 1, unit_cost=Decimal(50))
    sent = {"order": job.pk, "part": "BELT", "store": "MAIN", "quantity": 1}
    assert api("technician").post(link("api:orderpart-return"), sent).json()["issued"] == "2.000"
    job.refresh_from_db()
    assert (job.total_cost, level(belt).unit_cost) == (20, 30)
    with pytest.raises(ValidationError, match="Only 2 went"):
        return_part(job, belt, store(), 3)


def test_an_unknown_price_is_no_cost_and_rounding_blocks_no_return(jobs):
    job, washer = jobs[0], part(on_hand=2, price=Decimal("0.004"))
    assert issue_part(job, part(on_hand=1), store(), 1).order.total_cost is None
    issue_part(job, washer, store(), 1)
    issue_part(job, washer, store(), 1)
    assert return_part(job, washer, store(), 2).order.total_cost == 0
