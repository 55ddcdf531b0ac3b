"""The planned changes that orders of the type `replacement` record."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from django.utils.translation import gettext as _

from assets.models.periods import Renewal
from assets.models.tree import Asset
from assets.services.periods import add_renewals, save_renewal, void_renewal
from common.frames import Among
from common.text import fold
from imports.edits import Edits
from imports.renewal_matching import is_same_change, stored_renewals
from imports.rows import Rows
from imports.sap.cases import Entry
from reliability.services.sap_intervals import LONGEST_TEXT
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.targets import assets_of

_Link = WorkOrder.renewals.through
_WORD = re.compile(r"[^\W_]+(?:[-_./][^\W_]+)*")


def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(fold(text)))


class PlanTexts:
    """Finds the replacement plan whose code or text an order carries, and the positions that it covers."""

    def __init__(self) -> None:
        self._covered: dict[int, dict[int, list[Asset]]] = {}
        self._found: dict[str, list[list[Plan]]] = {}

    @cached_property
    def _plans(self) -> dict[tuple[str, ...], list[Plan]]:
        plans = defaultdict(list)
        for plan in Plan.objects.filter(kind=Plan.Kind.REPLACEMENT):
            for words in {_words(text) for text in (plan.code, plan.name, plan.name[:LONGEST_TEXT])} - {()}:
                plans[words].append(plan)
        return plans

    def _named_in(self, text: str) -> list[list[Plan]]:
        """The plans of each run of the text's words that is a plan's code or text, the longest run first."""
        if text not in self._found:
            words = _words(text)[:LONGEST_TEXT] if self._plans else ()
            runs = [words[start:end] for start in range(len(words)) for end in range(start + 1, len(words) + 1)]
            # A number among other words is more likely a quantity than a plan's code.
            named = [run for run in runs if run in self._plans and (run == words or not "".join(run).isdigit())]
            self._found[text] = [self._plans[run] for run in sorted(named, key=len, reverse=True)]
        return self._found[text]

    def _under(self, plan: Plan, asset_id: int) -> list[Asset]:
        if plan.pk not in self._covered:
            covered = self._covered[plan.pk] = defaultdict(list)
            for position in assets_of([plan])[plan.pk]:
                for pk in (position.pk, *position.ancestor_ids) if position.component_id else ():
                    covered[pk].append(position)
        return self._covered[plan.pk].get(asset_id, [])

    def positions(self, asset: Asset, *texts: str) -> list[Asset]:
        """Those at or below the asset. None where plans that share the text cover different ones."""
        for plans in [] if asset.is_group else (plans for text in texts for plans in self._named_in(text)):
            here = [(plan.is_active, under) for plan in plans if (under := self._under(plan, asset.pk))]
            if len({each.component_id for _is_active, under in here for each in under}) > 1:
                return []
            if options := [under for is_active, under in here if is_active] or [under for _is_active, under in here]:
                return options[0] if all(set(each) == set(options[0]) for each in options) else []
        return []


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
        if not any(not each.voided_at and is_same_change(each.time, order.completed_at) for each in stored[pk]):
            renewal = Renewal(asset_id=pk, time=order.completed_at, reason=order.title, reference=order.reference)
            renewal.key = Renewal.FROM_ORDER
            stored[pk].append(renewal)
            new.append((entry, order, renewal))
    rows.created(add_renewals([renewal for _entry, _order, renewal in new]), rows=0)
    links = (_Link(workorder_id=order.pk, renewal_id=renewal.pk) for _entry, order, renewal in new)
    _Link.objects.bulk_create(links, batch_size=2000)
    return {entry for entry, _order, _renewal in new}
