"""Brings failures and work orders into line with their cases. They are history, so nobody is notified."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from assets.services.stamps import stamp
from common.text import fold
from imports.codes import Codes, NamedAssets
from imports.edits import Edits, chunks
from imports.failure_matching import ROUNDING
from imports.lookalikes import Lookalikes
from imports.models.sap import SapRecord
from imports.positions import Place, Positions
from imports.rows import Row, Rows
from imports.sap.cases import Case, Entry, Facts, gather, stated
from imports.sap.changed_parts import ChangedParts, part_values
from imports.sap.changes import record_changes
from imports.sap.times import is_day
from imports.sap.work_orders import order_values
from tenants import audit
from workorders.models.failures import KEEPS_PART, Failure, FailureCode
from workorders.models.orders import WorkOrder
from workorders.services.failures import add_failures, check_failure, known_modes, save_failure, void_failure
from workorders.services.orders import add_orders

_PART_FACTS = ("component", "component_group", "component_name")
_FAILURE_FACTS = ("time", "description", "mode", "cause", "downtime_hours", "is_open", "action")


class CaseWriter:
    def __init__(self, rows: Rows, *, is_order: bool) -> None:
        self.rows, self.is_order, self.now = rows, is_order, timezone.now()
        self.assets = NamedAssets(rows)
        self.positions = Positions(rows, self.assets)
        self.codes, self.modes = Codes(FailureCode), known_modes()
        own = SapRecord.objects.filter(is_order=is_order, failure=OuterRef("pk"))
        self.lookalikes = Lookalikes(rows, Q(Exists(own)))
        self.parts = ChangedParts(rows, self.assets, self.positions)

    def write(self, batch: dict[str, tuple[int, str, Facts]]) -> None:
        everything = gather(self.is_order, batch)
        self.wanted = {case: facts for case in everything if (facts := case.failure_facts(self.now))}
        self.outcomes: dict[Entry, str] = {}
        cases = self._placed(everything)
        if self.lookalikes.last_id:
            cases = self._adopt(cases)
        before = {pk: entry.at for case in cases for entry in case.entries if (pk := entry.record.failure_id)}
        stored = Failure.objects.select_related("asset").in_bulk({*before, *(case.failure_id or 0 for case in cases)})
        edits = Edits(self.rows, Failure, stored)
        cases = self._write_failures(cases, stored, edits)
        # The failure of an order that has turned out to belong to a notification with a failure of its own.
        in_use = {case.failure_id for case in cases}
        in_use |= {entry.record.failure_id for case in {*everything} - {*cases} for entry in case.entries}
        for pk in before.keys() - in_use:
            self._void(before[pk], stored[pk], edits, _("It is the same failure as its order's notification."))
        self._write_orders(cases)
        self._save_entries([entry for case in cases for entry in case.entries])

    def report(self) -> None:
        self.assets.report()
        self.positions.report()
        self.lookalikes.report()
        self.parts.report()

    def _refuse(self, case: Case, error: ValidationError) -> None:
        for at in {case.at, *(entry.at for entry in case.entries if entry.is_stated)}:
            self.rows.refuse(at, error)

    def _placed(self, cases: list[Case]) -> list[Case]:
        """The cases whose failures and orders all have a place in the tree."""
        spots: list[Row] = []
        for case in cases:
            facts = self.wanted.get(case, {})
            if facts:
                part = self.positions.spelt(*(facts.get(name, "") for name in _PART_FACTS))
                named = {"asset": facts["asset"], "component": part, "position": facts.get("position", "")}
                spots.append(Row(at=case.at, case=case, of=case, **named))
            for entry in case.orders:
                code = entry.asset or (case.notification.asset if case.notification else "")
                if entry.is_live and code:
                    at = entry.at if entry.is_stated else case.at
                    named = {name: entry.facts.get(name, "") for name in ("component", "position")}
                    spots.append(Row(at=at, case=case, of=entry, asset=code, **named))
        resolved = self.assets.resolve(spots)
        self.positions.load(self.assets.load({spot.asset for spot in resolved if spot.component}))
        placed = self.positions.place(resolved)
        self.places: dict[Case | Entry, Place] = {spot.of: place for spot, place in placed}
        self.assets.load({spot.asset for spot in resolved})
        self.changed: dict[Entry, list[Asset]] = {}
        for spot, place in placed:
            if isinstance(spot.of, Entry):
                self._find_changed(spot, place)
        lost = {spot.case for spot in spots if spot.of not in self.places}
        for case in lost:
            self._refuse(case, ValidationError(_("Its notification, or another order of that, was rejected.")))
        return [case for case in cases if case not in lost]

    def _find_changed(self, spot: Row, place: Place) -> None:
        """Note the positions whose parts an order replaces. An order that replaces one belongs on it."""
        entry, failure = spot.of, self.wanted.get(spot.case)
        changed = self.parts.of(entry, spot, place, has_failure=bool(failure))
        if len(changed) == 1:
            self.places[entry] = changed[0].pk, changed[0].component_id
        if failure and spot.case in self.places and failure.get("action") not in KEEPS_PART:
            # The order is the repair of its notification's failure, which has renewed the position already.
            changed = [each for each in changed if each.pk != self.places[spot.case][0]]
        self.changed[entry] = changed

    def _adopt(self, cases: list[Case]) -> list[Case]:
        """A failure on record from elsewhere is this one if it has its reference, or its place and exact time."""
        new = [case for case in cases if case in self.wanted and not case.failure_id]
        by_reference: dict[str, Failure] = {}
        by_time: dict[datetime, list[Failure]] = defaultdict(list)
        free = Failure.objects.select_related("asset").order_by("pk")
        for chunk in chunks(new):
            referenced = free.exclude(reference="").filter(reference__in=[case.reference for case in chunk])
            by_reference |= {each.reference: each for each in referenced}
            times = [time for case in chunk if not is_day(time := self.wanted[case]["time"])]
            for each in free.filter(time__in=times).exclude(
                pk__in=SapRecord.objects.exclude(failure=None).values("failure")
            ):
                by_time[each.time].append(each)
        if not (by_reference or by_time):
            return cases
        assets = Asset.objects.in_bulk({self.places[case][0] for case in new})
        taken, refused = {each.pk for each in by_reference.values()}, set()
        for case in new:
            asset = assets[self.places[case][0]]
            if same := by_reference.get(case.reference):
                if not (_is_in_line(asset, same.asset) or same.time == self.wanted[case]["time"]):
                    cause = _("Another failure has the reference “%(reference)s”: %(failure)s.")
                    self._refuse(
                        case, ValidationError({"number": cause % {"reference": same.reference, "failure": same}})
                    )
                    refused.add(case)
            else:
                near = by_time.get(self.wanted[case]["time"], ())
                same = next((each for each in near if each.pk not in taken and _is_in_line(asset, each.asset)), None)
                if same:
                    self.lookalikes.merged(case.at)
            if same:
                case.failure_id = same.pk
                taken.add(same.pk)
        return [case for case in cases if case not in refused]

    def _failure_values(self, case: Case) -> Facts:
        facts, (asset_id, component_id) = self.wanted[case], self.places[case]
        code = self.codes.get(facts["failure_code"]) if "failure_code" in facts else None
        values = {name: facts.get(name) for name in _FAILURE_FACTS}
        values |= {"asset_id": asset_id, "component_id": component_id, "failure_code_id": code.pk if code else None}
        values |= {"stopped_service": facts.get("breakdown"), "reference": case.reference}
        return stated(values | ({"is_open": False} if values["downtime_hours"] else {}))

    def _write_failures(self, cases: list[Case], stored: dict[int, Failure], edits: Edits) -> list[Case]:
        new: dict[Case, Failure] = {}
        sound = []
        for case in cases:
            failure, outcome = stored.get(case.failure_id or 0), ""
            try:
                if case in self.wanted and failure is None:
                    check_failure(failure := Failure(**self._failure_values(case)), self.now)
                    new[case], outcome = failure, "created"
                elif case in self.wanted and failure:
                    outcome = self._change_failure(case, failure, edits)
                elif failure:
                    outcome = self._void(case.at, failure, edits, _("SAP no longer has it as a failure."))
            except ValidationError as error:
                self._refuse(case, error)
                continue
            sound.append(case)
            self.outcomes |= dict.fromkeys(case.entries, outcome)
        if new:
            self.rows.created(add_failures(list(new.values()), self.modes), rows=0)
            self.lookalikes.added({case.at: failure for case, failure in new.items()})
        for case in sound:
            case.failure_id = new[case].pk if case in new else case.failure_id
            for entry in case.entries:
                entry.record.failure_id = case.failure_id
        return sound

    def _change_failure(self, case: Case, failure: Failure, edits: Edits) -> str:
        values = self._failure_values(case)
        if failure.voided_at and edits.has(failure, "voided_at"):
            text = _("%(record)s was voided here and stays void, although the file has it as a failure.")
            self.rows.conflict(case.at, text % {"record": failure})
            return "unchanged"
        if failure.reference and not failure.reference.startswith("order "):
            values.pop("reference", None)
        if failure.downtime_hours is not None:
            values.pop("is_open", None)
        # An adopted failure may name the position, which SAP's object part does not.
        if (
            values.get("component_id") in (None, failure.component_id)
            and values["asset_id"] in failure.asset.ancestor_ids
            and failure.component_id
        ):
            del values["asset_id"]
        if is_day(values["time"]) and 0 < (failure.time - values["time"]).total_seconds() < 86_400:
            del values["time"]
        changes = edits.allowed(case.at, failure, _differing(failure, values))
        if not changes and not failure.voided_at:
            return "unchanged"
        if "asset_id" in changes and "component_id" not in values:
            changes["component_id"] = None
        for name, value in (changes | {"voided_at": None, "void_reason": ""}).items():
            setattr(failure, name, value)
        self.rows.updated([save_failure(failure)], rows=0)
        return "updated"

    def _void(self, at: int, failure: Failure, edits: Edits, reason: str) -> str:
        if failure.voided_at:
            return ""
        if edits.any(failure):
            text = _("%(record)s was entered or edited here, and still counts. %(reason)s Void it if that is right.")
            self.rows.conflict(at, text % {"record": failure, "reason": reason})
            return "unchanged"
        self.rows.updated([void_failure(failure, reason)], rows=0)
        return "updated"

    def _write_orders(self, cases: list[Case]) -> None:
        entries = {entry: case for case in cases for entry in case.orders}
        unlinked = {entry.record.number: entry for entry in entries if not entry.record.order_id}
        for numbers in chunks(unlinked):
            known = WorkOrder.objects.exclude(reference="").filter(reference__in=numbers)
            for pk, reference in known.values_list("pk", "reference"):
                unlinked[reference].record.order_id = pk
        stored = WorkOrder.objects.in_bulk([entry.record.order_id for entry in entries if entry.record.order_id])
        edits, new = Edits(self.rows, WorkOrder, stored), {}
        for entry, case in entries.items():
            values = order_values(entry, self.now)
            if entry in self.places:
                values |= stated(
                    {"asset_id": self.places[entry][0], "failure_id": (case in self.wanted and case.failure_id) or None}
                )
                values |= part_values(entry, self.places[entry][0], self.changed[entry])
            if order := stored.get(entry.record.order_id or 0):
                changed = self._change_order(entry.at, order, values, edits)
                is_news = changed or self.outcomes[entry] in ("created", "updated")
                self.outcomes[entry] = "updated" if is_news else "unchanged" if entry.is_live else ""
            elif entry in self.places:
                new[entry], self.outcomes[entry] = WorkOrder(**values), "created"
            else:
                self.outcomes[entry] = ""
        if new:
            self.rows.created(add_orders(list(new.values())), rows=0)
            stamp(order.asset_id for order in new.values())
        for entry, order in new.items():
            entry.record.order_id = order.pk
        orders = {entry: order for entry in entries if (order := stored.get(entry.record.order_id or 0))}
        for entry in record_changes(self.rows, orders | new, self.changed) - new.keys():
            self.outcomes[entry] = "updated"

    def _change_order(self, at: int, order: WorkOrder, values: Facts, edits: Edits) -> bool:
        differing = _differing(order, values)
        if "total_cost" in differing and order.costs.exists():
            text = _("%(record)s has costs booked here, which are kept. The file has %(cost)s.")
            self.rows.conflict(at, text % {"record": order, "cost": differing.pop("total_cost")})
        if edits.has(order, "state"):
            differing.pop("completed_at", None)
        if not (changes := edits.allowed(at, order, differing)):
            return False
        stamp([order.asset_id, changes.get("asset_id", order.asset_id)])
        for name, value in changes.items():
            setattr(order, name, value)
        self.rows.updated([audit.save(order)], rows=0)
        return True

    def _save_entries(self, entries: list[Entry]) -> None:
        new = [entry.record for entry in entries if not entry.stored]
        changed = [entry.record for entry in entries if entry.stored and entry.stored != entry.state]
        SapRecord.objects.bulk_update(changed, ["link", "facts", "failure", "order"], batch_size=200)
        self.rows.created(SapRecord.objects.bulk_create(new, batch_size=2000), rows=0)
        for entry in entries:
            if entry.is_stated and (outcome := self.outcomes[entry]):
                self.rows.counts[outcome] += 1
            elif entry.is_stated:
                self.rows.leave_out(entry.at, entry.why_left_out())


def _is_in_line(one: Asset, other: Asset) -> bool:
    return one.child_path.startswith(other.child_path) or other.child_path.startswith(one.child_path)


def _differing(record: Any, values: Facts) -> Facts:
    def agree(name: str, new: Any) -> bool:
        old = getattr(record, name)
        if isinstance(new, float) and old is not None:
            return abs(new - old) <= ROUNDING
        return fold(new) == fold(old) if name == "mode" else new == old

    return {name: value for name, value in values.items() if not agree(name, value)}
