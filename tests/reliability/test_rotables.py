"""Rotables' movements, and the lives, failures and due dates that follow from them. The cases are synthetic."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.rotables import Movement, Rotable
from assets.services.rotables import save_rotable
from common.links import link
from reliability.history.evidence import lives_of
from reliability.services.recompute import recompute
from tests.assets.depot import errors, rows
from tests.factories import asset, component, failure, position, reading
from tests.reliability.histories import day, machine, part, result_of
from workorders.models.failures import Failure
from workorders.models.plans import Plan
from workorders.rotable_ages import standings
from workorders.schedule.loading import upcoming
from workorders.services.failures import void_failure
from workorders.services.generation import generate_work
from workorders.services.movements import record_movements, save_movement, void_movement
from workorders.services.plans import save_plan
from workorders.services.states import change_state


def rotable(serial, **fields):
    return save_rotable(Rotable(serial=serial, component=component(), **fields))


def move(what, action, when, where=None, **fields):
    time = day(when) if isinstance(when, int | float) else when
    return save_movement(Movement(rotable=what, action=action, time=time, position=where, **fields))


def lives(**options):
    """(entry, age, failed) of the lives that are fitted, by position and time."""
    recompute(now=day(100), **options)
    return [(round(e.entry_age), round(e.age), e.failed) for e in lives_of(part(unit="km")) if not e.left_out]


def standing_failures():
    return list(Failure.objects.filter(voided_at=None))


@pytest.fixture
def pumps(org):
    """Positions in two units, which run 10 and 100 km a day from day 0 to day 100."""
    units = [machine(code, meter="km") for code in "AB"]
    for unit, pace in zip(units, (10, 100), strict=True):
        reading(unit, day(0), 0)
        reading(unit, day(100), 100 * pace)
    return [position(unit) for unit in units]


def test_age_travels_with_the_part_in_stamped_and_full_recomputes(pumps):
    a, b = pumps
    one, two = rotable("1"), rotable("2")
    move(one, "install", 0, a)
    move(two, "install", 0, b)
    move(one, "remove", 20, planned=True)
    move(two, "remove", 30, planned=False, reason="Leak")
    move(one, "install", 30, b)
    assert lives(full=True) == [(0, 200, False), (0, 3000, True), (200, 7200, False)]
    assert (result_of(a).age, result_of(b).age, part(mode="Leak").failures) == (None, 7200, 1)

    reading(a.parent, day(20), 500)
    assert lives() == [(0, 500, False), (0, 3000, True), (500, 7500, False)] == lives(full=True)
    move(one, "repair", 25, as_new=False)
    move(two, "repair", 40, as_new=True)
    move(two, "install", 60, a)
    assert lives() == [(0, 500, False), (0, 250, False), (0, 3000, True), (500, 7500, False)]
    now = standings([two])[two.pk]
    assert (now.position, now.total - now.age) == (a, pytest.approx(3000))


def test_a_part_of_unknown_age_gives_no_life_until_it_is_made_as_new(pumps):
    a, b = pumps
    old = rotable("1")
    move(old, "remove", 10, a, planned=False)
    move(old, "install", 20, b)
    move(old, "remove", 30, planned=False)
    move(old, "repair", 30, as_new=True)
    move(old, "install", 30, a)
    # Both units were new on day 0, so the parts that they came with were too.
    assert lives() == [(0, 100, True), (0, 700, False), (0, 2000, False)]
    assert result_of(b.parent).failures == 1


def test_a_part_that_fails_and_stays_in_place_keeps_its_age(pumps):
    move(rotable("1", initial_age=50), "install", 0, pumps[0])
    failure(pumps[0], day(40))
    assert lives()[:2] == [(50, 450, True), (450, 1050, False)]


@pytest.mark.parametrize(
    ("logged_first", "when", "named", "age"),
    [(True, 38, True, 380), (False, 40.5, True, 400), (True, 40.5, False, 400)],
)
def test_a_removal_and_its_logged_failure_are_one(pumps, logged_first, when, named, age):
    a, one = pumps[0], rotable("1")
    move(one, "install", 0, a)
    failure(pumps[1], day(40))

    def log():
        return failure(a if named else a.parent, day(when), description="Logged")

    logged = log() if logged_first else None
    removal = move(one, "remove", 40, planned=False, reason="Leak")
    move(rotable("2"), "install", 40, a)
    logged = logged or log()
    assert [(e.description, e.mode) for e in standing_failures() if e.asset != pumps[1]] == [("Logged", "Leak")]
    assert lives()[:2] == [(0, age, True), (0, 600, False)]
    assert result_of(a.parent).failures == 1

    void_failure(logged, "Typed twice")
    assert Failure.objects.get(asset=a, voided_at=None).time == day(40)
    void_movement(Movement.objects.get(rotable__serial="2"), "Never fitted")
    removal.planned = True
    save_movement(removal)
    assert not Failure.objects.filter(asset=a, voided_at=None).exists()


def test_other_failures_are_not_taken_for_the_removals(pumps):
    a, one = pumps[0], rotable("1")
    move(one, "install", 0, a)
    failure(a, day(20))
    failure(a, day(37), downtime_hours=2)
    failure(a.parent, day(40), mode="Door stuck")
    failure(position(a.parent, "FAN"), day(40))
    move(one, "remove", 40, planned=False, reason="Leak")
    assert len(standing_failures()) == 5


def test_one_place_for_a_part_and_one_part_for_a_place(pumps):
    (a, b), one, two = pumps, rotable("1"), rotable("2")
    move(one, "install", 10, a)
    removal = move(one, "remove", 20, planned=True)
    move(two, "install", 20, a)
    for refused, cause in [
        (lambda: move(one, "install", 15, b), "is in A/PUMP from"),
        (lambda: move(one, "install", 30, a), "A/PUMP holds PUMP 2"),
        (lambda: move(rotable("3"), "install", 5, a), "A/PUMP holds PUMP 1"),
        (lambda: move(one, "remove", 25, planned=True), "in the store"),
        (lambda: move(two, "repair", 25, as_new=True), "is not removed"),
        (lambda: move(one, "install", 30, position(a.parent, "FAN")), "not a position for PUMP"),
        (lambda: void_movement(removal, "Slip"), "A/PUMP holds PUMP 2"),
    ]:
        with pytest.raises(ValidationError, match=cause):
            refused()
    stay = {"rotable": rotable("4"), "position": a}
    record_movements(
        [Movement(action="remove", time=day(10), planned=True, **stay), Movement(action="install", time=day(2), **stay)]
    )
    assert Movement.objects.filter(voided_at=None).count() == 5


def ago(days):
    return timezone.now() - timedelta(days=days)


@pytest.fixture
def due(org):
    """A pump that ran 80 days in one unit and 30 in its present one, under a plan for 100 days."""
    first, second = (position(asset(code)) for code in "AB")
    one = rotable("1")
    move(one, "install", ago(200), first)
    move(one, "remove", ago(120), planned=True)
    move(one, "install", ago(30), second)
    save_plan(
        Plan(code="P", name="Change", kind="replacement", component=component(), interval=2400, interval_unit="h")
    )
    (order,) = generate_work()
    assert [(track.asset, round(track.age / 24)) for track in upcoming()] == [(order.asset, 110)]
    return one, order


def test_completing_a_replacement_takes_the_rotable_out_and_reopening_puts_it_back(due):
    one, order = due
    change_state(order, "complete")
    assert (standings([one])[one.pk].state, generate_work(), standing_failures()) == ("store", [], [])
    change_state(order, "reopen")
    assert standings([one])[one.pk].position == order.asset
    change_state(order, "complete")
    move(rotable("2", initial_age=240), "install", ago(1), order.asset)
    assert [round(track.age / 24) for track in upcoming()] == [11]
    recompute()
    found = [(round(e.entry_age / 24), round(e.age / 24)) for e in lives_of(part()) if not e.left_out]
    assert found == [(0, 80), (80, 109), (10, 11)]


def test_a_removal_recorded_after_completion_corrects_the_assumed_one_for_good(due):
    (one, order), time = due, ago(1)
    change_state(order, "complete")
    move(one, "remove", time, order.asset, planned=False, reason="Leak")
    change_state(order, "reopen")
    assert [(each.time, each.mode) for each in standing_failures()] == [(time, "Leak")]
    assert (one.movements.filter(voided_at=None).count(), upcoming()) == (4, [])


def test_completing_after_the_exchange_leaves_the_new_part_in(due):
    (one, order), two = due, rotable("2")
    move(one, "remove", ago(5), planned=True)
    move(two, "install", ago(5), order.asset)
    change_state(order, "complete")
    assert standings([two])[two.pk].position == order.asset
    assert [round(track.age / 24) for track in upcoming()] == [5]


def test_an_exchange_by_page_warns_of_warranty_and_life_limit(pumps, login):
    one, two = rotable("1", warranty_end=day(50).date()), rotable("2", initial_age=950, life_limit=1000)
    client = login("technician")
    assert (
        client.post(link("rotable-install", one.pk), {"position": "A", "time": "2024-01-01T00:00"}).status_code == 302
    )
    typed = {"time": "2024-02-01T00:00", "reason": "Leak", "successor": two.pk}
    assert "planned" in errors(client.post(link("rotable-remove", one.pk), typed))
    page = client.post(link("rotable-remove", one.pk), typed | {"planned": "False"}, follow=True).text
    assert "PUMP 1 failed under warranty" in page
    assert "PUMP 2 has reached its life limit" in page
    for query, found in [({"warning": "true"}, two), ({"asset": "A"}, two), ({"state": "store"}, one)]:
        assert rows(client.get(link("rotable-list", **query))) == [found]
    assert b"A/PUMP" in b"".join(client.get(link("rotable-list", export="csv")).streaming_content)
    assert link("rotable-remove", two.pk) in client.get(pumps[0].get_absolute_url()).text


def test_movements_by_api(pumps, api):
    client = api("planner")
    made = client.post(
        link("api:rotable-list"), {"serial": "007", "component": "PUMP", "life_limit": 105}, format="json"
    )
    stay = [
        {"serial": "007", "action": "install", "time": "2024-01-01", "position": "A"},
        {"serial": "007", "action": "remove", "time": "2024-01-11", "planned": False, "reason": "Leak"},
    ]
    _, removal = client.post(link("api:movement-batch"), stay, format="json").json()
    assert (removal["position"], removal["failure"]) == ("A/PUMP", Failure.objects.get().pk)
    assert client.post(link("api:movement-list"), stay[1], format="json").status_code == 200
    (listed,) = client.get(link("api:rotable-list")).json()["results"]
    assert listed["id"] == made.json()["id"]
    assert listed["standing"] == {
        "state": "store",
        "position": None,
        "unit": "km",
        "age": 100,
        "total": 100,
        "limit_status": "near",
    }
    client.patch(link("api:movement-detail", removal["id"]), {"time": "2024-01-12", "reason": "Noise"}, format="json")
    assert [(each.time, each.mode) for each in standing_failures()] == [(day(11), "Noise")]


def test_voiding_a_failure_offers_to_void_its_reading(pumps, login):
    taken = reading(pumps[0], day(50), 480)
    url = link("failure-void", failure(pumps[0], day(50), reading=taken).pk)
    assert link("reading-void", taken.pk) in login("planner").post(url, {"reason": "Wrong unit"}, follow=True).text
