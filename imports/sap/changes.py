"""The planned changes that orders of the type `replacement` record."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _

from assets.models.periods import Renewal
from assets.models.tree import Asset
from assets.services.periods import add_renewals, save_renewal, void_renewal
from common.frames import Among
from imports.edits import Edits
from imports.models.sap import SapRecord
from imports.renewal_matching import TIME, around, is_same_change, stored_renewals
from imports.rows import Rows
from imports.sap.cases import REPLACEMENT, Entry
from imports.sap.plan_texts import PlanTexts
from tenants import audit
from workorders.models.orders import WorkOrder

_Link = WorkOrder.renewals.through


def record_changes(rows: Rows, orders: Mapping[Entry, WorkOrder], changed: Mapping[Entry, list[Asset]]) -> set[Entry]:
    """Give each order that is done a planned change of its `changed` positions, and void those that no longer hold.

    Returns the entries for which something was written.
    """
    linked: dict[int, list[Renewal]] = defaultdict(list)
    links = _Link.objects.filter(Among("workorder", [order.pk for order in orders.values()]))
    for link in links.select_related("renewal").order_by("pk"):
        linked[link.workorder_id].append(link.renewal)
    edits = Edits(rows, Renewal, [each.pk for own in linked.values() for each in own])
    inside = _with_inner(each for positions in changed.values() for each in positions)
    touched, missing = set(), []
    for entry, order in orders.items():
        is_done = order.state == WorkOrder.State.DONE and order.completed_at
        wanted = {pk for each in changed.get(entry, ()) for pk in inside[each.pk]} if is_done else set()
        for renewal in linked[order.pk]:
            if _follow(rows, entry.at, renewal, order, renewal.asset_id in wanted, edits):
                touched.add(entry)
        settled = {each.asset_id for each in linked[order.pk] if not each.voided_at or edits.has(each, "voided_at")}
        missing += [(entry, order, pk) for pk in sorted(wanted - settled)]
    return touched | _add(rows, missing)


def record_waiting_changes(rows: Rows) -> None:
    """After an import of plans, record the changes of earlier orders that name only a unit and one of those plans."""
    waiting = SapRecord.objects.filter(
        is_order=True, facts__type=REPLACEMENT, failure=None, order__leaves_part=True, order__renewals=None
    )
    plans, orders, changed = PlanTexts(), {}, {}
    for record in waiting.select_related("order__asset").order_by("pk"):
        entry, order = Entry(record, 0), record.order
        if order is None or not entry.is_live or entry.facts.keys() & {"component", "action"}:
            continue
        if positions := plans.positions(order.asset, *entry.texts):
            orders[entry], changed[entry] = order, positions
        if len(positions) == 1:
            order.asset, order.replaces_part, order.leaves_part = positions[0], True, False
            rows.updated([audit.save(order)], rows=0)
    if recorded := record_changes(rows, orders, changed):
        note = _("Imported orders that carry these plans' codes or texts, and now record planned changes: %(count)s.")
        rows.notes.append(note % {"count": len(recorded)})


def _with_inner(positions: Iterable[Asset]) -> dict[int, list[int]]:
    """For each position its id and those of the positions inside it, which a new assembly renews too."""
    inside = {each.pk: [each.pk] for each in positions}
    layer = list(inside)
    while layer:
        below = list(Asset.objects.filter(Among("parent", layer), retired_at=None).only("path", "component"))
        for each in below:
            for pk in each.ancestor_ids if each.component_id else ():
                if pk in inside and each.pk not in inside[pk]:
                    inside[pk].append(each.pk)
        layer = [each.pk for each in below]
    return inside


def _follow(rows: Rows, at: int, renewal: Renewal, order: WorkOrder, is_wanted: bool, edits: Edits) -> bool:
    """Bring a change that an import recorded into line with its order. Returns whether it was written."""
    if renewal.voided_at or renewal.key != Renewal.FROM_ORDER:
        return False
    if is_wanted:
        differing = {"time": order.completed_at} if renewal.time != order.completed_at else {}
        if changes := edits.allowed(at, renewal, differing):
            renewal.time = changes["time"]
            rows.updated([save_renewal(renewal)], rows=0)
        return bool(changes)
    reason = _("Its order no longer says that this part was replaced.")
    if edits.any(renewal):
        text = _("%(record)s was entered or edited here, and still counts. %(reason)s Void it if that is right.")
        rows.conflict(at, text % {"record": renewal, "reason": reason})
        return False
    renewal.voided_at = void_renewal(renewal, reason).voided_at
    rows.updated([renewal], rows=0)
    return True


def _add(rows: Rows, missing: Sequence[tuple[Entry, WorkOrder, int]]) -> set[Entry]:
    """A change that another order or file has put on record already is not recorded again."""
    stored, new = stored_renewals(pk for _entry, _order, pk in missing), []
    for entry, order, pk in missing:
        assert order.completed_at
        near = around(stored[pk], order.completed_at)
        if not any(not each.voided_at and is_same_change(each.time, order.completed_at) for each in near):
            renewal = Renewal(asset_id=pk, time=order.completed_at, reason=order.title, reference=order.reference)
            renewal.key = Renewal.FROM_ORDER
            insort(stored[pk], renewal, key=TIME)
            new.append((entry, order, renewal))
    rows.created(add_renewals([renewal for _entry, _order, renewal in new]), rows=0)
    links = (_Link(workorder_id=order.pk, renewal_id=renewal.pk) for _entry, order, renewal in new)
    _Link.objects.bulk_create(links, batch_size=2000)
    return {entry for entry, _order, _renewal in new}
