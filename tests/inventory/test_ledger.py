from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from common.links import link
from inventory.models.ledger import StockEntry
from inventory.services import ledger
from inventory.services.parts import save_part, save_store
from tests.inventory.stock import level, part, store


def test_the_ledger_adds_up_and_values_stock_at_its_moving_average(org):
    oil, main, van = part(unit="L"), store(), store("VAN")
    ledger.receive(oil, main, 10, unit_cost=Decimal(2))
    ledger.receive(oil, main, 30, unit_cost=Decimal(4))
    issued = ledger.issue(oil, main, Decimal("4.5"))
    ledger.take_back(oil, main, Decimal("0.5"))
    ledger.transfer(oil, main, 6, to_store=van)
    counted = ledger.count(oil, main, 29)

    assert (issued.value, counted.change) == (Decimal("-15.75"), -1)
    assert [entry.balance for entry in level(oil).entries.reverse()] == [10, 40, 35.5, 36, 30, 29]
    assert sum(entry.change for entry in level(oil).entries.all()) == level(oil).on_hand == 29
    assert (level(oil).value, level(oil, "VAN").value) == (Decimal("101.50"), 21)
    for change in (issued.save, issued.delete):
        with pytest.raises(TypeError):
            change()


def test_what_cannot_be_right_is_refused_and_books_nothing(org):
    seal, main = part("SEAL", on_hand=3), store()
    for book, quantity, cause in [
        (ledger.issue, 4, "MAIN has only 3 of SEAL"),
        (ledger.issue, -1, "above zero"),
        (ledger.receive, 0, "above zero"),
        (ledger.receive, Decimal("0.0001"), "3 decimal places"),
        (ledger.receive, 999_999_999, "digits"),
        (ledger.take_back, 1, "Only 0 left this store"),
        (ledger.count, -1, "below zero"),
    ]:
        with pytest.raises(ValidationError, match=cause):
            book(seal, main, quantity)
    with pytest.raises(ValidationError, match="another store"):
        ledger.transfer(seal, main, 1, to_store=main)
    seal.unit, main.is_active = "box", False
    with pytest.raises(ValidationError, match="present unit"):
        save_part(seal)
    with pytest.raises(ValidationError, match="still has stock"):
        save_store(main)
    assert (level(seal).on_hand, StockEntry.objects.count()) == (3, 1)


def test_a_form_sent_twice_books_once_but_a_changed_one_books_anew(login):
    seal, client, url = part("SEAL", on_hand=5), login("technician"), link("stock-issue")
    typed = {
        "part": "seal",
        "store": store().pk,
        "quantity": "3",
        "key": client.get(url).context["form"]["key"].value(),
    }
    assert [client.post(url, typed).status_code for _twice in range(2)] == [302, 302]
    assert level(seal).on_hand == 2
    assert "Stock ledger" in client.post(url, typed | {"quantity": "1"}, follow=True).text
    assert level(seal).on_hand == 1


def test_the_api_knows_a_repeat_and_keeps_counts_for_planners(api):
    seal, client, url = part("SEAL", on_hand=5), api("technician"), link("api:stockentry-list")
    sent = {"kind": "issue", "part": "SEAL", "store": "MAIN", "quantity": 2, "key": "a"}
    assert [client.post(url, sent).status_code for _twice in range(2)] == [201, 200]
    assert list(client.post(url, sent | {"quantity": 1}).json()) == ["key"]
    assert client.post(url, sent | {"kind": "count", "key": "b"}).status_code == 403
    changed = api("planner").patch(link("api:stocklevel-detail", level(seal).pk), {"reorder_point": 4, "on_hand": 9})
    assert (changed.json()["on_hand"], changed.json()["to_order"]) == ("3.000", "2.000")


def test_a_store_is_chosen_for_the_user_only_if_it_is_the_only_one(login):
    client, main = login("technician"), store()
    assert f'<option value="{main.pk}" selected>' in client.get(link("stock-issue")).text
    store("VAN")
    assert '<option value="" selected>' in client.get(link("stock-issue")).text
