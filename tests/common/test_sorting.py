import pytest

from tests import factories


@pytest.mark.parametrize(("sort", "hours"), [("downtime_hours", [1, 5, None]), ("-downtime_hours", [5, 1, None])])
def test_unknown_figures_sort_last_both_ways(login, sort, hours):
    unit = factories.asset()
    for day, downtime in enumerate([5, None, 1], 1):
        factories.failure(unit, f"2025-04-0{day}", downtime_hours=downtime)
    table = login("viewer").get("/o/acme/failures/", {"sort": sort}).context["table"]
    assert [row.record.downtime_hours for row in table.paginated_rows] == hours
