"""Maintenance orders: IW38, IW39 and API_MAINTENANCEORDER. A corrective one is a failure too."""

import re
from collections import Counter, defaultdict
from datetime import timedelta
from functools import cached_property
from hashlib import blake2b

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.text import fold
from common.validation import check_past
from imports.actions import ACTION, Actions
from imports.codes import COMPONENT, POSITION
from imports.errors import Undecided
from imports.headings import squash
from imports.kinds.failures import DOWNTIME_HEADINGS, MODE
from imports.mapping import ColumnMap
from imports.models.sap import SapRecord
from imports.rows import Row, Rows
from imports.sap import fields
from imports.sap.cases import IGNORED, PART_FACTS, REPLACEMENT, UNNUMBERED, Facts
from imports.sap.statuses import DONE, STATUS, Statuses, is_dropped
from imports.sap.writer import CaseWriter
from imports.schema import Field, Kind, Type, register
from imports.values import loose_key
from imports.wording import listed
from workorders.models.orders import WorkOrder

_TYPE = "AUART, MaintenanceOrderType, order type, pm type, tipo de ordem, tipo ordem, auftragsart"
_START = (
    "GSTRP, GSUZP, MaintOrdBasicStartDate, MaintOrdBasicStartTime, bsc start, bsc start date, bas start date, "
    "basic start, basic start date, basic start time, iníciobase, data-base do início, data-base iníc, eckstartermin, "
    "eckstarttermin, eckstart"
)
# The codes have no fixed meaning, so only words that say it themselves are known.
_TYPE_WORDS = {
    WorkOrder.Type.CORRECTIVE: "corrective corretiva correctiva korrektiv",
    WorkOrder.Type.PREVENTIVE: "preventive preventiva präventiv vorbeugend",
    REPLACEMENT: "replacement replace renewal planned_replacement preventive_replacement substituição "
    "substituição_preventiva substituição_planeada troca austausch",
    WorkOrder.Type.INSPECTION: "inspection inspeção inspecção inspektion",
    WorkOrder.Type.IMPROVEMENT: "improvement melhoria verbesserung",
    WorkOrder.Type.ACCIDENT: "accident acidente unfall",
    WorkOrder.Type.VANDALISM: "vandalism vandalismo vandalismus",
}
_DATES = ("start", "finish", "actual_start", "actual_finish", "created")
_SAP_TYPE = re.compile(r"[pzy][a-z]{1,2}\d{1,2}")
_CLOSED_EARLY, _ZONES_APART = timedelta(days=2 * 365), timedelta(days=1)
_LARGEST_COST = 1e12 - 1

FIELDS = [
    fields.number_field("number", fields.ORDER),
    Field(
        "type",
        Type.KEY,
        f"{_TYPE}, tp, typ, art",
        required=True,
        may_be_empty=True,
        choices={word: str(kind) for kind, words in _TYPE_WORDS.items() for word in words.split()},
        meanings={
            **dict(WorkOrder.Type.choices),
            REPLACEMENT: gettext_lazy("Planned replacement of the part"),
            IGNORED: gettext_lazy("Leave these rows out"),
        },
    ),
    STATUS,
    fields.code_field("asset", fields.EQUIPMENT),
    fields.code_field("location", fields.LOCATION),
    fields.number_field("notification", fields.NOTIFICATION),
    Field("description", Type.TEXT, f"KTEXT, MaintenanceOrderDesc, {fields.SHORT_TEXT}, original short text, title"),
    Field("start", Type.MOMENT, f"{_START}, start date, date, data, datum"),
    Field(
        "finish",
        Type.MOMENT,
        "GLTRP, GLUZP, MaintOrdBasicEndDate, MaintOrdBasicEndTime, basic fin, basic fin date, basic finish, "
        "basic finish date, basic fin time, fim-base, data-base do fim, data-base fim, eckendtermin, eckende",
    ),
    Field(
        "actual_start",
        Type.MOMENT,
        "GSTRI, GSUZI, act start, actual start date, actual start time, dta início real, data início real, "
        "início real, inícreal hr, iststarttermin, iststart",
    ),
    Field(
        "actual_finish",
        Type.MOMENT,
        "GLTRI, GETRI, GEUZI, act finish, actual finish date, actual finish time, actual end, dt real fim, "
        "data fim real, fim real, istendtermin, istende",
    ),
    Field("created", Type.MOMENT, fields.CREATED),
    Field(
        "cost",
        Type.NUMBER,
        "GKSTI, total act costs, total actual costs, total sum (actual), actual cost, total cost, custos tot reais, "
        "custos totais reais, custo real, custo, geskosten ist, gesamtkosten ist, istkosten, kosten",
    ),
    COMPONENT,
    POSITION,
    MODE,
    ACTION,
    Field("downtime_hours", Type.HOURS, DOWNTIME_HEADINGS),
    Field(
        "plan",
        Type.TEXT,
        "plan code, plan here, maintenance plan text, WPTXT, maintenance plan, WARPL, plano, plano de manutenção, "
        "texto do plano de manutenção, wartungsplantext, wartungsplan",
    ),
]


class Orders:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.statuses, self.writer = rows, Statuses(rows), CaseWriter(rows, is_order=True)
        self.repeats: list[int] = []
        self.credits: list[int] = []
        self.seen: Counter[str] = Counter()
        self.actions = Actions(rows)

    def write(self) -> None:
        rows = self.rows
        if not rows.values.keys() & {"asset", "location", "notification"}:
            raise Undecided(_("No column is known as the orders' equipment or functional location."), "mapping")
        if not rows.values.keys() & {*_DATES, "notification"}:
            raise Undecided(_("No column is known as a date of the orders, such as the basic start."), "mapping")
        rows.require_a_meaning("type")
        rows.forgive(self._is_dropped, keep="number")
        order = np.unique(rows.values["number"], return_inverse=True)[1] if "number" in rows.values else None
        for batch in rows.batches(np.arange(len(rows.table)) if order is None else order):
            told: dict[str, tuple[int, str, Facts]] = {}
            for row in batch:
                try:
                    self._add(row, told)
                except ValidationError as error:
                    rows.refuse(row.at, error)
            self.writer.write(told)
        self._report()

    def _is_dropped(self, row: Row) -> bool:
        return is_dropped(self.statuses.of(row.status)) or (
            bool(row.type) and self.rows.meaning("type", row.type) == IGNORED
        )

    def _add(self, row: Row, told: dict[str, tuple[int, str, Facts]]) -> None:
        if not (row.number or row.description or any(getattr(row, name) for name in _DATES)):
            self.rows.leave_out(row.at, _("They are totals."))
            return
        if not self.statuses.check(row.at, row.status):
            return
        facts, number = self._facts(row), loose_key(row.number).upper()
        if not number:
            if "number" in self.rows.values:
                raise ValidationError({"number": _("The row needs a value here.")})
            number = self._made_up_number(row, facts)
        link = loose_key(row.notification).upper()
        if number not in told:
            told[number] = row.at, link, facts
        elif told[number][2] == facts:
            self.rows.leave_out(row.at, _("They repeat another row."))
        else:
            cause = _("Row %(row)s has the reference “%(reference)s” already, with other values.")
            raise ValidationError({"number": cause % {"row": self.rows.number(told[number][0]), "reference": number}})

    def _facts(self, row: Row) -> Facts:
        kind = self.rows.meaning("type", row.type) if row.type else None
        facts: Facts = {"status": self.statuses.of(row.status), "type": kind}
        if self._is_dropped(row):
            return facts
        if kind is None:
            cause = self.rows.vocabularies["type"].unknown(row.type) if row.type else _("The row needs a value here.")
            raise ValidationError({"type": cause})
        if not (row.asset or row.location or self._is_placed_by(row.notification)):
            raise ValidationError({"asset": _("The row names neither equipment nor a functional location.")})
        if not (row.notification or any(getattr(row, name) for name in _DATES)):
            raise ValidationError({"start": _("The order has no date.")})
        self._check_dates(row, facts["status"])
        if abs(row.cost or 0) > _LARGEST_COST:
            raise ValidationError({"cost": _("The cost is too large to be right.")})
        if (row.cost or 0) < 0:
            self.credits.append(self.rows.number(row.at))
        row.mode = row.mode and self.rows.spelling("mode", row.mode)
        # A column of actions on other orders says what those are, such as “inspect”.
        row.action = self.actions.of(row) if kind in (WorkOrder.Type.CORRECTIVE, REPLACEMENT) else ""
        names = ("asset", "location", "description", "cost", "plan", *PART_FACTS, *_DATES)
        return facts | {name: getattr(row, name) for name in names}

    def _check_dates(self, row: Row, status: str | None) -> None:
        """What has happened is not in the future, and no order is completed long before it is planned."""
        for name in _DATES:
            is_planned = name in ("start", "finish")
            latest = self.writer.now + (_CLOSED_EARLY if is_planned else _ZONES_APART)
            if (time := getattr(row, name)) and time > latest and (status == DONE or not is_planned):
                check_past(name, time)

    def _is_placed_by(self, notification: str) -> bool:
        known = SapRecord.objects.filter(is_order=False, number=loose_key(notification).upper())
        return bool(notification) and known.filter(facts__has_any_keys=["asset", "location"]).exists()

    def _made_up_number(self, row: Row, facts: Facts) -> str:
        """From what the row says, so that the same row is the same order next time."""
        dates = [moment.timestamp() for name in _DATES if (moment := getattr(row, name))]
        content = (loose_key(row.asset or row.location), fold(row.type), row.description, row.cost, dates)
        plain, part = _digest(content), (loose_key(row.component), loose_key(row.position))
        digest = _digest((*content, *part)) if row.component else plain
        self.seen[digest] += 1
        if self.seen[digest] > 1:
            self.repeats.append(self.rows.number(row.at))
            # With no word on them, an earlier decision stands.
            facts["repeat"] = self.rows.options.repeats == "skip" if self.rows.options.repeats else None
        for known in ((digest, *part), (plain, *part), (plain, "", "")) if row.component else ():
            if earlier := self._made_up_numbers.get(known):
                return earlier.pop(0)
        return f"{UNNUMBERED}{digest}-{self.seen[digest]}"

    @cached_property
    def _made_up_numbers(self) -> dict[tuple[str, str, str], list[str]]:
        """The made-up numbers on record by digest, component and position.

        An order that first came in without its part keeps the number that it got then.
        """
        found = defaultdict(list)
        records = SapRecord.objects.filter(is_order=True, number__startswith=UNNUMBERED).order_by("pk")
        for number, facts in records.values_list("number", "facts"):
            part = (loose_key(facts.get("component", "")), loose_key(facts.get("position", "")))
            found[(number[1:].partition("-")[0], *part)].append(number)
        return found

    def _report(self) -> None:
        rows = self.rows
        self.statuses.report()
        self.actions.report()
        self.writer.report()
        rows.report_repeats(self.repeats)
        if self.credits:
            note = _("Orders with a negative cost were imported with none: %(count)s, in rows %(rows)s.")
            rows.notes.append(note % {"count": len(self.credits), "rows": listed(sorted(self.credits))})
        if "status" not in rows.values:
            rows.notes.append(_("The file has no system status, so deleted records could not be told from the others."))


def _digest(content: tuple[object, ...]) -> str:
    return blake2b(repr(content).encode(), digest_size=16).hexdigest()


def _has_order_types(found: ColumnMap) -> bool:
    """Whether the column of types surely holds types of order. A failure log may have a “type” of its own."""
    if (column := found.columns.get("type")) is None:
        return False
    known = {squash(word) for words in _TYPE_WORDS.values() for word in words.split()}
    words = [squash(str(cell)) for cell in column.distinct if cell != ""]
    are_types = 2 * sum(word in known or bool(_SAP_TYPE.fullmatch(word)) for word in words) > len(words)
    return are_types or "type" in found.mapped or column in found.settled or fields.is_headed(found, "type", _TYPE)


def evidence(found: ColumnMap) -> int:
    return len(found.used) if _has_order_types(found) else found.used_besides("plan", *PART_FACTS)


def applies(found: ColumnMap) -> bool:
    if fields.is_headed(found, "type", _TYPE) or ("number" in found.columns and _has_order_types(found)):
        return True
    is_numbered = "number" in found.columns and not found.is_plain("number")
    return is_numbered and ("type" in found.columns or "status" in found.columns or fields.has_heading(found, _START))


register(
    Kind(
        "orders",
        gettext_lazy("SAP orders"),
        56,
        FIELDS,
        lambda rows: Orders(rows).write(),
        lambda found: fields.own_number_first(found, "notification"),
        applies=applies,
        evidence=evidence,
        dates=_DATES,
    )
)
