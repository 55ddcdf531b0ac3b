"""Pages show no more than the records hold, and no less."""

from common.links import link
from reliability.charts.advice import cost_chart
from reliability.models.results import ComponentResult
from tests.reliability.test_pages import pin, text  # noqa: F401


def test_the_cost_curve_of_a_part_that_fails_early_is_in_view():
    belt = ComponentResult(unit="h", shape=0.475, scale=11_308, cost_preventive=100, cost_failure=1000)
    # The cost of a failure over the mean life, 11,308 × Γ(1 + 1 / 0.475).
    belt.failure_cost_rate = 1000 / 24_990
    chart = cost_chart(belt)
    assert min(chart.traces[0]["y"]) < chart.layout["yaxis"]["range"][1]


def test_a_log_with_no_downtime_is_not_drawn_as_a_fleet_that_never_stopped(pin, login):  # noqa: F811
    page = text(login("viewer").get(link("ram-report")))
    assert "MTTR unknown No failure has its downtime on record." in page
    assert "Units available each day" not in page
