from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from common.links import link
from inventory.models.parts import StockLevel
from inventory.notices.stock import notify_low_stock
from inventory.services import ledger, purchases
from inventory.services.parts import save_level, set_reorder_point
from inventory.services.reorder import levels, low_levels
from tenants.services.notices import wording
from tests import factories
from tests.inventory.stock import level, part, purchase_line, store, supplier


def test_from_the_reorder_list_to_a_delivery_in_two_parts(login):
    belt, client = part("BELT", on_hand=1, supplier=supplier(), price=20, lead_time_days=10), login("planner")
    save_level(StockLevel(part=belt, store=store(), reorder_point=5, order_quantity=4))
    assert "BELT,MAIN,,1,0,0,5,0,8,ACME" in client.get(link("reorder-list", export="csv")).getvalue().decode()

    (order,) = purchases.draft_reorders()
    assert (order.lines.get().quantity, order.total, purchases.draft_reorders()) == (8, 160, [])
    assert low_levels().exists()
    assert purchases.place(order).expected_on == timezone.localdate() + timedelta(days=10)
    assert not low_levels().exists()

    url, field = link("purchaseorder-receive", order.pk), f"line_{order.lines.get().pk}"
    for _twice in range(2):
        assert "Partly received" in client.post(url, {field: 3, "key": "first"}, follow=True).text
    assert (level(belt).on_hand, levels().get().on_order) == (4, 5)
    assert "Only 5 of BELT is still to come" in client.post(url, {field: 6, "key": "second"}).text
    assert [client.post(url, {field: 5, "key": "second"}).status_code for _twice in range(2)] == [302, 302]
    order.refresh_from_db()
    assert (order.state, level(belt).on_hand) == ("received", 9)


def test_closing_an_order_short_keeps_what_came(api):
    belt, client = part(), api("planner")
    line = purchase_line(belt, 10, unit_price=Decimal("2.5"))
    delivery = {"lines": [{"line": line.pk, "quantity": 4}]}
    assert client.post(link("api:purchaseorder-receive", line.order_id), delivery).status_code == 400
    purchases.place(line.order)
    with pytest.raises(ValidationError, match="Ordered"):
        purchases.delete_line(line)
    assert client.post(link("api:purchaseorder-receive", line.order_id), delivery).json()["state"] == "partial"
    assert client.post(link("api:purchaseorder-cancel", line.order_id)).json()["state"] == "closed"
    assert (level(belt).value, levels().get().on_order) == (10, 0)


def test_fractions_reach_their_reorder_point_exactly(org):
    oil = part(on_hand="0.1")
    purchases.place(purchase_line(oil, Decimal("0.2")).order)
    set_reorder_point(oil, store(), Decimal("0.3"))
    assert low_levels().count() == 1


def test_planners_hear_once_each_time_a_part_runs_low(org):
    planner, technician, belt = factories.member("planner"), factories.member("technician"), part("BELT", on_hand=3)
    set_reorder_point(belt, store(), 2)
    told = []
    for found in (3, 2, 1, 9, 0):
        ledger.count(belt, store(), found)
        notify_low_stock()
        told.append(planner.notices.count())
    assert (told, technician.notices.count()) == ([0, 1, 1, 1, 2], 0)
    assert wording(planner.notices.last()) == ("Low stock in MAIN: BELT", "On hand: 2. Reserved: 0. On order: 0.")
