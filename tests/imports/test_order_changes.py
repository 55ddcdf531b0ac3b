import json
from datetime import UTC, datetime

import pytest

from assets.models.periods import Renewal
from assets.services.periods import void_renewal
from imports.services.undoing import undo_import
from tests.imports.helpers import causes, counts
from tests.imports.test_replacements import ASSETS, PARTS, changes
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder

HEAD = "Order,Order type,System status,Equipment,Actual finish,Description,Component,Position,Total actual costs\n"


def types(**meanings):
    return json.dumps({"kind": "orders", "values": {"type": meanings}})


@pytest.fixture
def orders(load):
    load(PARTS, ASSETS)
    return lambda rows, meaning="replacement", **options: load(HEAD + rows, mapping=types(PM02=meaning), **options)


def test_a_completed_order_records_its_change_once(orders):
    rows = "1,PM02,TECO,U1,2024-03-01,New belt,BELT,,80\n2,PM02,REL,U2,2024-03-02,New belt,BELT,,\n"
    assert counts(orders(rows)) == (2, 0, 0, 0)
    assert counts(orders(rows)) == (0, 0, 2, 0)
    assert changes() == [("U1/BELT", "2024-03-01 00:00")]
    order = WorkOrder.objects.get(reference="1")
    assert (order.asset.code, order.type, order.replaces_part) == ("U1/BELT", "preventive", True)
    assert order.renewals.get().reference == "1"
    assert not Failure.objects.exists()


def test_the_change_follows_later_exports_and_their_undoing(orders):
    def export(status, day="2024-03-01", position="1"):
        return orders(f"1,PM02,{status},U1,{day},Pad,PAD,{position},\n")

    first = export("TECO")
    moved = export("TECO", "2024-03-05")
    assert counts(moved) == (0, 1, 0, 0)
    assert changes() == [("U1/PAD/1", "2024-03-05 00:00")]
    reopened = export("REL", "2024-03-05")
    assert changes() == []
    closed = export("TECO", "2024-04-01", "2")
    assert changes() == [("U1/PAD/2", "2024-04-01 00:00")]
    deleted = export("TECO DLFL")
    assert changes() == []
    for run in (deleted, closed, reopened, moved):
        undo_import(run)
    assert changes() == [("U1/PAD/1", "2024-03-01 00:00")]
    undo_import(first)
    assert not Renewal.objects.exists()
    assert not WorkOrder.objects.exists()


def test_a_change_voided_here_stays_void(orders):
    orders(row := "1,PM02,TECO,U1,2024-03-01,New belt,BELT,,\n")
    void_renewal(Renewal.objects.get(), "The belt was only tensioned")
    assert (counts(orders(row)), changes()) == ((0, 0, 1, 0), [])


def test_preventive_orders_change_no_life_until_they_are_mapped(orders):
    row = "1,PM02,TECO,U1,2024-03-01,New belt,BELT,,\n"
    assert any("map their type to “replacement”" in note for note in orders(row, "preventive").notes)
    assert changes() == []
    assert (counts(orders(row)), changes()) == ((0, 1, 0, 0), [("U1/BELT", "2024-03-01 00:00")])
    orders(row, "preventive")
    assert changes() == []
    assert not WorkOrder.objects.get().replaces_part


def test_an_order_that_leaves_the_position_open_is_kept_and_named(orders):
    run = orders("1,PM02,TECO,U1,2024-03-01,Pads,PAD,,\n2,PM02,TECO,U2,2024-03-01,Pads,PAD,all,\n")
    assert counts(run) == (2, 0, 0, 0)
    assert [code for code, _time in changes()] == ["U2/PAD/1", "U2/PAD/2"]
    assert any("which part was changed: 1, in rows 2." in note for note in run.notes)


@pytest.mark.parametrize("step", [1, -1])
def test_an_order_and_a_row_of_replacements_are_one_change(orders, load, step):
    files = [
        lambda: orders("1,PM02,TECO,U1,2024-03-01 15:00,New belt,BELT,,\n"),
        lambda: load("asset,replaced_at,component\nU1,2024-03-01,BELT\n"),
    ]
    for each in files[::step]:
        each()
    assert len(changes()) == 1


def test_plain_headings_and_words_need_no_mapping(orders, load):
    run = load(
        "number,type,asset,start,component,position,mode,action,downtime_hours\n"
        "1,corrective,U1,2024-01-05,PAD,2,Cracked,repaired,1.5\n2,replacement,U1,2024-02-05,BELT,,,,\n"
        "3,corrective,U2,2024-03-05,BELT,,,no_fault,\n4,corrective,U2,2024-04-05,BELT,,,polished,\n"
    )
    assert (run.kind, counts(run), list(causes(run))) == ("orders", (3, 0, 0, 1), [5])
    repaired, unfounded = Failure.objects.order_by("time")
    stated = (repaired.asset.code, repaired.mode, repaired.action, repaired.downtime_hours)
    assert stated == ("U1/PAD/2", "Cracked", "repaired", 1.5)
    assert not unfounded.is_counted
    assert changes() == [("U1/BELT", "2024-02-05 00:00")]


def test_a_failure_log_with_an_order_number_and_a_type_stays_one(orders, load):
    run = load("Work order,Type,Asset,Date,Component,Mode,Downtime\n7,Mechanical,U1,2024-01-05,BELT,Torn,2\n")
    assert (run.kind, counts(run)) == ("failures", (1, 0, 0, 0))


def test_unnumbered_orders_differ_by_their_part_and_gain_one_later(orders, load):
    head = "Order type,Asset,Basic start"
    load(f"{head}\nreplacement,U1,2024-01-05\n")
    for _again in range(2):
        load(f"{head},Component\nreplacement,U1,2024-01-05,BELT\n")
        load(f"{head},Component\nreplacement,U1,2024-01-05,SEAL\n")
    assert WorkOrder.objects.count() == 2
    assert [code for code, _time in changes()] == ["U1/BELT", "U1/SEAL"]


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_a_notified_failure_is_its_repair(orders, load, step):
    files = [
        "Notification,Notification type,Equipment,Malfunction start,Order\n9,M2,U1,2024-03-01,1\n",
        "Order,Order type,Equipment,Actual finish,Component\n1,replacement,U1,2024-03-20,BELT\n",
    ]
    for each in files[::step]:
        load(each)
    failure = Failure.objects.get()
    assert (failure.asset.code, failure.time, changes()) == ("U1/BELT", datetime(2024, 3, 1, tzinfo=UTC), [])
