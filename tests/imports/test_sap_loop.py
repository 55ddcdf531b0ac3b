"""An accepted interval is keyed into SAP, and the orders that SAP raises from it come back."""

import csv
import json
from datetime import timedelta

import pytest
from django.utils import timezone

from assets.models.periods import Renewal
from imports.services.undoing import undo_import
from reliability.models.results import ComponentResult
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from tests.imports.helpers import counts
from tests.reliability import stored
from workorders.models.orders import WorkOrder
from workorders.services.generation import generate_work

HEAD = "Order,Order Type,System status,Equipment,Actual finish,Description,Total act.costs\n"
TYPES = json.dumps({"kind": "orders", "values": {"type": {"PM01": "corrective", "PM02": "replacement"}}})
BELT = "Drive belt of the main hydraulic power pack"


def ago(days):
    return timezone.localdate() - timedelta(days=days)


def changed():
    return sorted(Renewal.objects.filter(voided_at=None).values_list("asset__code", flat=True))


@pytest.fixture
def fleet(load):
    load(
        f"model,code,name,quantity\nM,BELT,{BELT},1\nM,PAD,Pad,2\nM,SPRING,Pad spring,1\n",
        "code,name,model,in_service_from\n" + "".join(f"U{n},Unit,M,{ago(400)}\n" for n in (1, 2, 3)),
    )


@pytest.fixture
def keyed(fleet, login):
    """The text and the plan's code of each object, as the list of intervals for SAP gives them."""
    for code in ("BELT", "PAD"):
        accept(stored.suggestion(code), interval=2400)
    text = login("viewer").get("/o/acme/intervals-for-sap/?export=csv").getvalue().decode("utf-8-sig")
    rows = csv.DictReader(text.splitlines())
    return {row["Equipment or functional location"]: (row["Maintenance plan text"], row["Plan here"]) for row in rows}


def test_the_plan_counts_from_the_change_that_sap_made(keyed, load):
    text, code = keyed["U1/BELT"]
    waiting = WorkOrder.objects.filter(plan__code=code, state="open")
    generate_work()
    assert waiting.count() == 3
    run = load(
        HEAD + f"1,PM02,TECO,U1/BELT,{ago(30)},{text},70\n2,PM02,TECO,U2,{ago(20)},{text.upper()},80\n"
        f"3,PM02,TECO,U3,{ago(10)},PM {code} U3,90\n",
        mapping=TYPES,
    )
    assert (counts(run), changed()) == ((3, 0, 0, 0), ["U1/BELT", "U2/BELT", "U3/BELT"])
    generate_work()
    assert not waiting.exists()
    generate_work(ago(-95))
    # 2,400 hours are 100 days.
    due = {"U1/BELT": ago(-70), "U2/BELT": ago(-80), "U3/BELT": ago(-90)}
    assert dict(waiting.values_list("asset__code", "due_on")) == due
    recompute()
    result = ComponentResult.objects.get(component__code="BELT", mode="")
    assert (result.failures, result.suspensions, result.cost_preventive) == (0, 6, 80)


def test_an_order_on_the_unit_changes_all_the_plans_positions_and_shares_its_cost(keyed, load):
    load(
        HEAD + f"1,PM02,TECO,U1,{ago(30)},Replace Pad,100\n2,PM02,TECO,U2/PAD/2,{ago(30)},Replace Pad,80\n",
        f"Order,Order Type,Equipment,Actual finish,Component,Position,Cost\n3,preventive,U3,{ago(30)},PAD,1,5\n",
        mapping=TYPES,
    )
    assert changed() == ["U1/PAD/1", "U1/PAD/2", "U2/PAD/2"]
    recompute()
    assert ComponentResult.objects.get(component__code="PAD", mode="").cost_preventive == (50 + 50 + 80) / 3


@pytest.mark.parametrize("text", ["Replace Pad spring", "Replace Pad 2", "Grease"])
def test_another_text_changes_nothing_and_is_named(keyed, load, text):
    run = load(HEAD + f"1,PM02,TECO,U1,{ago(30)},{text},\n", mapping=TYPES)
    assert changed() == []
    assert any("do not say which part was changed: 1, in rows 2" in note for note in run.notes)


def test_orders_may_come_before_their_plans(fleet, load):
    orders = HEAD + f"1,PM02,TECO,U1,{ago(30)},P-BELT,\n"
    plans = "code,asset,every,unit,first_due,component,kind\nP-BELT,,100,days,,BELT,replacement\n"
    _orders, run = load(orders, plans, mapping=TYPES)
    assert changed() == ["U1/BELT"]
    assert counts(load(orders, mapping=TYPES)) == (0, 0, 1, 0)
    undo_import(run)
    assert (changed(), WorkOrder.objects.get().asset.code) == ([], "U1")
