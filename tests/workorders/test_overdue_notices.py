from datetime import date
from unittest.mock import patch

from tenants.scoping import scope
from tenants.services.notices import wording
from tests import factories
from workorders.models.orders import WorkOrder
from workorders.notices.overdue import notify_overdue
from workorders.services.orders import save_order


def test_overdue_work_is_told_once_when_the_organisations_day_is_over(db):
    with scope(factories.organisation(timezone="Pacific/Auckland")):
        planner, technician, unit = factories.member("planner"), factories.member("technician"), factories.asset()
        save_order(WorkOrder(asset=unit, title="Grease", due_on=date(2025, 1, 10)), [technician])
        save_order(WorkOrder(asset=unit, title="Wash", due_on=date(2025, 1, 10)))
        told = []
        # Auckland is 13 hours ahead in January.
        for now in ("2025-01-10 10:59", "2025-01-10 11:00", "2025-01-12 11:00"):
            with patch("django.utils.timezone.now", return_value=factories.at(now)):
                notify_overdue()
            told.append((technician.notices.filter(kind="overdue").count(), planner.notices.count()))
        assert told == [(0, 0), (1, 1), (1, 1)]
        assert wording(planner.notices.get())[0] == "Overdue work orders: 2"
