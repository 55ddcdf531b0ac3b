"""`updated_since` misses no change, and is refused where it cannot be honoured."""

from django.utils import timezone

from common.links import link
from inventory.services import purchases
from tests.inventory import stock
from workorders.models.checklists import Checklist, ChecklistStep
from workorders.services.checklists import remove_step, save_step


def changes(client, route, change):
    since = timezone.now()
    change()
    return len(client.get(link(f"api:{route}-list"), {"updated_since": since.isoformat()}).json()["results"])


def test_a_checklist_changes_with_its_steps(api):
    client, step = api("viewer"), ChecklistStep(checklist=Checklist.objects.create(code="C", name="C"), text="Look")
    assert changes(client, "checklist", lambda: None) == 0
    assert changes(client, "checklist", lambda: save_step(step)) == 1
    assert changes(client, "checklist", lambda: remove_step(step)) == 1


def test_a_purchase_order_changes_with_its_lines(api):
    client, line = api("viewer"), stock.purchase_line(stock.part(), 2)
    line.quantity = 3
    assert changes(client, "purchaseorder", lambda: purchases.save_line(line)) == 1
    assert changes(client, "purchaseorder", lambda: purchases.delete_line(line)) == 1


def test_a_list_with_no_time_of_change_refuses_the_filter(api):
    client = api("viewer")
    for route in ("stateentry", "occurrence", "at-risk", "spares"):
        refused = client.get(link(f"api:{route}-list"), {"updated_since": "2024-01-01T00:00Z"})
        assert (refused.status_code, list(refused.json())) == (400, ["updated_since"]), route
