from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from inventory.services import ledger
from tenants.scoping import scope
from tests import factories
from tests.inventory.stock import level, part, store
from tests.workorders.plan_helpers import order
from workorders.services.parts import issue_part, reserve_part


def at_once(organisation, calls):
    """How many of the calls, each on a connection of its own, were not refused."""
    start = Barrier(len(calls))

    def run(call):
        try:
            with scope(organisation):
                connection.ensure_connection()
                start.wait(30)
                return bool(call())
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return sum(pool.map(run, calls))


@pytest.mark.postgres
def test_simultaneous_bookings_never_overdraw_or_repeat(transactional_db):
    with scope(factories.organisation()) as org:
        main, van, job, other = store(), store("VAN"), order(factories.asset()), order(factories.asset())

        seal = part(on_hand=3)
        assert at_once(org, [lambda: ledger.issue(seal, main, 1)] * 8) == 3
        assert [entry.balance for entry in level(seal).entries.all()] == [0, 1, 2, 3]

        belt = part(on_hand=5, price=10)
        reserve_part(job, belt, main, 3)
        takers = [
            lambda: ledger.issue(belt, main, 1),
            lambda: issue_part(other, belt, main, 1),
            lambda: ledger.transfer(belt, main, 1, to_store=van),
        ]
        assert at_once(org, takers * 2) == 2
        assert at_once(org, [lambda: issue_part(job, belt, main, 3, key="once")] * 4) == 4
        job.refresh_from_db()
        assert (level(belt).on_hand, job.total_cost) == (0, 30)
