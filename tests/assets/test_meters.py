"""The unbroken scale through rollovers, replacements and corrections, and the readings that are held."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.meters import Meter, Reading
from assets.services.meters import save_meter
from assets.services.readings import add_readings, enter_reading, review_reading, void_reading
from assets.services.tree import save_asset
from common.links import link
from imports.services.importing import import_files
from imports.services.undoing import undo_import
from tests import factories
from tests.assets.depot import errors, rows
from tests.reliability.histories import day
from workorders.clocks import load_clocks
from workorders.models.failures import Failure
from workorders.services.failure_choices import choices_for
from workorders.services.failure_reports import log_failure


@pytest.fixture
def meter(org):
    return factories.asset("A", meter="km").meters.get()


def read(meter, number, value, **fields):
    return enter_reading(Reading(meter=meter, time=day(number), value=value, **fields))


def totals(meter):
    return list(meter.readings.filter(voided_at=None).order_by("time", "pk").values_list("total", flat=True))


def test_a_drop_waits_until_it_is_explained_and_again_if_that_is_reversed(meter, login, api):
    read(meter, 0, 9998)
    typed = {"asset": "A", "time": "2024-01-02T00:00", "value": 12}
    assert "held for review" in login("technician").post(link("reading-add"), typed, follow=True).text
    sent = api("technician").post(link("api:reading-list"), typed | {"time": "2024-01-03", "value": 40}).json()
    assert (sent["held"], sent["total"], "lower than" in sent["held_reason"]) == (True, None, True)
    planner = login("planner")
    first, _second = rows(planner.get(link("reading-held")))
    review = link("reading-review", first.pk)
    assert "cannot count as it is" in errors(planner.post(review, {"kind": "reading"}))["kind"]
    assert "does not fit" in errors(planner.post(review, {"kind": "rollover", "final_value": 1000}))["final_value"]
    planner.post(review, {"kind": "rollover", "final_value": 10000})
    assert totals(meter) == [9998, 10012, 10040]
    void_reading(first, "Wrong tram")
    assert totals(meter) == [9998, None]


def test_a_replacement_backdated_and_corrected_moves_all_later_totals(meter, login):
    for number, value in [(0, 100), (10, 500), (30, 700)]:
        read(meter, number, value)
    typed = {"kind": "replacement", "time": "2024-01-21T00:00", "value": 50, "final_value": 900}
    assert login("planner").post(link("meter-event", meter.pk), typed).status_code == 302
    assert totals(meter) == [100, 500, 900, 1550]
    event = Reading.objects.get(kind="replacement")
    event.final_value = 1000
    enter_reading(event)
    read(meter, 15, 800)
    read(meter, 25, 350)
    read(meter, 18, 1001)
    assert totals(meter) == [100, 500, 800, None, 1000, 1300, 1650]
    assert load_clocks([meter.asset], day(30)).use_between([meter.asset_id], day(0), day(30)) == [1550]


@pytest.mark.parametrize("in_bulk", [False, True])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0, 100, 200, 3300, 400], [0, 100, 200, None, 400]),
        # The step stays unexplained, however long ago it was.
        ([0, 100, 200, 1500, 1600, 1700], [0, 100, 200, None, None, None]),
        # A new dial climbs past the old one.
        ([0, 100, 200, 10, 110, 210], [0, 100, 200, None, None, None]),
        # A unit leaves the yard and enters service.
        ([0, 1, 2, 1000, 2000], [0, 1, 2, 1000, 2000]),
        ([0, 100, 200, 30, 400], [0, 100, 200, None, 400]),
    ],
)
def test_what_is_held(meter, values, expected, in_bulk):
    readings = [Reading(meter=meter, time=day(10 * n), value=value) for n, value in enumerate(values)]
    if in_bulk:
        add_readings(readings[::-1])
    else:
        for reading in readings:
            enter_reading(reading)
    assert totals(meter) == expected


def test_a_confirmed_jump_frees_those_after_it_until_it_is_changed(meter):
    meter.daily_limit = 50
    save_meter(meter)
    _, jump, _ = (read(meter, number, value) for number, value in [(0, 0), (1, 500), (2, 540)])
    assert totals(meter) == [0, None, None]
    jump = review_reading(jump)
    assert totals(meter) == [0, 500, 540]
    jump.value = 510
    assert enter_reading(jump).is_held


def test_an_import_stores_held_rows_reports_them_each_time_and_takes_events(meter, tmp_path):
    file = tmp_path / "readings.csv"
    file.write_text(
        "asset,time,value,event,final_value\nA,2024-01-01,9998,,\nA,2024-01-02,12,rollover,10000\n"
        "A,2024-01-03,5,,\nA,2024-01-04,40,,\nA,2024-01-05,0,replacement,10\n"
    )
    for _ in range(2):
        (run,) = import_files([file])
        assert [("held for review" in row.cause, row.row) for row in run.rejections.all()] == [(True, 4), (False, 6)]
        assert totals(meter) == [9998, 10012, None, 10040]


def test_undoing_an_imported_rollover_holds_what_was_entered_after_it(meter, tmp_path):
    read(meter, 0, 9998)
    file = tmp_path / "readings.csv"
    file.write_text("asset,time,value,event,final_value\nA,2024-01-02,12,rollover,10000\n")
    (run,) = import_files([file])
    assert read(meter, 2, 40).total == 10040
    undo_import(run)
    assert totals(meter) == [9998, None]


def test_a_derived_clock_follows_its_source(org, login, api):
    unit = factories.asset("L1")
    fuel = save_meter(Meter(asset=unit, unit="L", is_clock=False))
    typed = {"asset": "L1", "unit": "MWh", "is_clock": "on", "source": "L", "factor": 0.004}
    assert login("planner").post(link("meter-add"), typed).status_code == 302
    client = api("planner")
    for time, value in [("2024-01-01", 1000), ("2024-01-11", 6000)]:
        client.post(link("api:reading-list"), {"asset": "L1", "time": time, "value": value})
    clocks = load_clocks([unit], day(10))
    assert (totals(fuel), clocks.unit([unit.pk])) == ([1000, 6000], ["MWh"])
    assert clocks.use_between([unit.pk], day(0), day(5)) == pytest.approx([10])
    assert [each["total"] for each in client.get(link("api:meter-list")).json()["results"]] == [6000, 24]
    direct = client.post(link("api:reading-list"), {"asset": "L1", "time": "2024-02-01", "value": 30, "unit": "MWh"})
    assert "derived from" in direct.json()["unit"][0]
    with pytest.raises(ValidationError, match="in that unit already"):
        save_meter(Meter(asset=unit, unit="L", is_clock=False))


def test_a_meter_is_stale_after_its_own_number_of_days(meter, login):
    factories.reading(meter.asset, timezone.now() - timedelta(days=40), 5)
    client, url = login("viewer"), link("meter-list", stale="true")
    assert rows(client.get(url)) == []
    meter.stale_days = 30
    save_meter(meter)
    assert rows(client.get(url)) == [meter]
    assert "Stale" in client.get(meter.asset.get_absolute_url()).text


def test_the_failure_form_asks_for_the_meter_that_its_value_goes_to(org):
    unit = factories.asset()
    fuel = save_meter(Meter(asset=unit, unit="L", is_clock=False))
    save_meter(Meter(asset=unit, unit="MWh", source=fuel, factor=0.004))
    reading = log_failure(Failure(asset=unit, time=day(1)), meter_value=1000).reading
    offered = choices_for(unit)
    assert (reading.meter, offered.meter_unit, offered.last_reading) == (fuel, "L", reading)


def test_a_unit_with_a_meter_cannot_become_a_fleet(org):
    unit = factories.asset(meter="km")
    unit.level = "fleet"
    with pytest.raises(ValidationError, match="has no meter"):
        save_asset(unit)
