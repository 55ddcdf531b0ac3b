from datetime import date, timedelta

import pytest
from django.utils import timezone

from assets.models.periods import OutOfService
from assets.services.periods import save_period
from reliability.fleet.ram import ram_report
from reliability.fleet.selection import Selection
from reliability.models.ram import RamSettings
from reliability.services.ram import save_ram_settings, send_monthly_reports
from reliability.services.recompute import recompute
from tests.factories import asset, failure, member, position, reading
from tests.reliability.histories import day, fail, load, machine, period, result_of

STORED = "exposure failures incidents laplace_z trend mtbf mtbf_lower incident_mtbf mttr mwt availability"


def days(first, last, subject=None):
    return Selection(subject, day(first).date(), day(last).date())


def assert_as_stored(line, subject):
    for name in STORED.split():
        assert getattr(line, name) == pytest.approx(getattr(result_of(subject), name)), (subject, name)


def test_the_whole_window_agrees_with_the_stored_results(org):
    fleet = asset("F", level="fleet")
    units = [machine(f"U{n}", days=90 + n, parent=fleet) for n in range(3)]
    fail(position(units[0]), 5, 20, 60, 70, 80, 85, downtime_hours=5, waiting_hours=2, needed_rescue=True)
    fail(units[0], 20.1, 95, downtime_hours=9)
    fail(units[1], 3, 33, 50, 51, 70, 91, downtime_hours=1)
    fail(units[1], 60, code="X", downtime_hours=30)
    fail(units[2], 7)
    fail(fleet, 8)
    period(units[0], 30, 40), period(None, 49, 50.5, kind="unobserved")
    period(units[1], 10, 15, kind="overhaul", restarts_window=True)
    recompute(full=True)
    report = ram_report(Selection(fleet))
    for line, subject in zip([*report.units, report.total], [*units, fleet], strict=True):
        assert_as_stored(line, subject)
    assert (report.units[2].operational, report.units[2].inherent) == (None, None)
    assert_as_stored(ram_report(days(0, 89, units[0])).total, units[0])
    # A period before the overhaul keeps its failures.
    assert ram_report(days(0, 9, units[1])).total.failures == 1


def test_press_shop_has_its_known_figures(org):
    load("press-shop")
    line = ram_report(Selection()).units[0]
    assert (line.code, line.failures, line.trend) == ("13006", 192, "decreasing")
    found = (line.mtbf, line.mtbf_lower, line.mttr, line.mwt, line.availability)
    assert found == pytest.approx((111.03, 101.03, 0.8657, 0.4425, 0.99247), rel=1e-4)


def test_a_period_takes_its_own_part_of_each_outage(org):
    one, two = machine("A"), machine("B")
    machine("GONE", days=5)
    fail(one, 9.5, downtime_hours=24, waiting_hours=18)
    fail(one, 10, 20)
    fail(one, 15, downtime_hours=12, waiting_hours=4)
    fail(two, 15.25, code="Y", downtime_hours=12)
    period(two, 18, 30)
    save_ram_settings(RamSettings(units_needed=2))
    report = ram_report(days(10, 19))
    a, b = report.units
    assert (a.failures, a.mttr, a.exposure) == (2, 12, pytest.approx(216))
    assert (a.inherent, a.availability, a.operational) == pytest.approx((216 / 230, 0.9, 0.9))
    assert (b.failures, b.inherent, b.out_of_service, b.operational) == pytest.approx((0, 1, 48, 0.75))
    assert report.total.operational == pytest.approx(0.825)
    assert [each.mean for each in report.days] == pytest.approx([1.5, 2, 2, 2, 2, 1, 2, 2, 1, 1])
    assert [each.lowest for each in report.days] == [1, 2, 2, 2, 2, 0, 2, 2, 1, 1]
    assert (report.days_short, report.days_too_small) == (4, 0)
    assert [each.in_fleet for each in ram_report(days(4, 5)).days] == [3, 2]
    assert [(each.code, each.start, each.end) for each in report.timeline] == [("B", day(18), day(20))]


def test_published_operational_availability_from_out_of_service_periods(org):
    unit = machine(days=125.048, meter="km")
    reading(unit, day(0), 0), reading(unit, day(125.048), 11_833_500)
    period(unit, 50, 56.713)
    total = ram_report(Selection()).total
    assert (round(total.use_lost), round(total.operational_by_use, 3)) == (671_300, 0.946)
    assert round(total.operational, 3) == 0.946


def test_unobserved_days_are_unknown(org):
    machine()
    period(None, 2, 3, kind="unobserved")
    report = ram_report(days(1, 3))
    assert [each.lowest for each in report.days] == [1, None, 1]
    assert report.total.operational == 1


def test_tomorrow_counts_open_failures_and_booked_overhauls(org):
    now = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)
    down, booked, _free = (asset(observed_from=now - timedelta(days=10)) for _unit in range(3))
    failure(down, now - timedelta(days=2), is_open=True)
    save_period(OutOfService(asset=booked, start=now + timedelta(days=2), end=now + timedelta(days=4)))
    report = ram_report(Selection())
    assert [each.lowest for each in report.outlook[:6]] == [2, 2, 1, 1, 2, 2]
    assert [each.lowest for each in report.days[7:10]] == [3, 2, 2]


def test_each_month_goes_out_once_however_late(org, api, run_jobs, mailoutbox):
    fail(machine(days=55), 3, 40, 41, downtime_hours=2)
    reader, _other = member("viewer"), member("viewer")
    given = {"recipients": [reader.user.username]}
    assert api("planner").post("/api/v1/orgs/acme/reliability/ram-settings/", given).data["recipients"] == [str(reader)]
    RamSettings.objects.update(next_month=date(2024, 1, 1))
    with run_jobs():
        sent = [send_monthly_reports(date(2024, *today)) for today in ((1, 31), (2, 1), (2, 1), (4, 20), (4, 21))]
    assert sent == [0, 1, 0, 2, 0]
    assert [mail.to for mail in mailoutbox] == [[reader.user.email]] * 3
    january, february, march = (mail.body for mail in mailoutbox)
    assert "Failures: 1\nMTBF: 742 h" in january
    assert "/o/acme/reliability/ram/?since=2024-01-01&until=2024-01-31" in january
    assert "Failures: 2\n" in february
    assert "No unit was observed" in march


def test_page_exports_and_api(org, login, api):
    client, url = login("planner"), "/o/acme/reliability/ram/"
    assert "No unit was observed" in client.get(url).text
    unit = machine("=A", days=10)
    fail(unit, 2, downtime_hours=24), period(unit, 5, 6)
    for _twice in range(2):
        page = client.post(f"{url}settings/add/", {"units_needed": 1})
    assert "settings already" in page.text
    assert "Days with fewer than the 1 needed: 2." in client.get(url).text
    exported = {name: client.get(url, {"export": "csv", "table": name}).getvalue() for name in ("", "days", "periods")}
    assert b"'=A,h,192.0,1," in exported[""]
    assert b"2024-01-03,0.0,0.0" in exported["days"]
    assert b"Out of service,2024-01-06 00:00:00,2024-01-07" in exported["periods"]
    assert api("viewer").get("/api/v1/orgs/acme/reliability/ram/").json()["total"]["operational"] == pytest.approx(0.8)


def test_a_unit_whose_only_failure_is_still_open_lowers_the_fleets_availability(org):
    down, _sound = machine("A", days=10), machine("B", days=10)
    fail(down, 4, is_open=True)
    report = ram_report(Selection())
    # Down for 6 of its 10 days, which is 6 of the fleet's 20.
    assert [line.operational for line in (*report.units, report.total)] == pytest.approx([0.4, 1, 0.7])
    assert report.units[0].inherent is None
