"""Preventive plans, by calendar or by meter. A row changes the plan with its code, but overwrites no edit made here."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.meters import Meter
from assets.models.tree import Asset
from common.validation import errors_on
from imports.codes import MODEL_HEADINGS, Codes, NamedAssets, asset_field
from imports.edits import Edits
from imports.headings import squash
from imports.kinds.readings import same_unit
from imports.mapping import ColumnMap
from imports.readers import Cell, Column
from imports.rows import Row, Rows
from imports.sap.changes import record_waiting_changes
from imports.schema import Field, Kind, Type, length_of, register
from imports.values import loose_key
from imports.values.words import meanings_of
from imports.wording import listed
from workorders.models.plans import Plan
from workorders.schedule.targets import HOURS, clock_units, named_by
from workorders.services.plans import save_plan

_PERIODS = meanings_of(
    hours="hours, hour, hourly, h, hr, hrs, horas, hora, stunden, stunde, std",
    days="days, day, daily, d, dias, dia, tage, tag",
    weeks="weeks, week, weekly, w, wk, wks, semanas, semana, wochen, woche",
    months="months, month, monthly, mo, mon, mth, mths, meses, mês, monate, monat",
    years="years, year, yearly, y, yr, yrs, anos, ano, jahre, jahr",
)
_KINDS = {
    "service": "service, visit, preventive, visita, preventiva, wartung",
    "inspection": "inspection, inspeção, inspecção, inspektion",
    "replacement": "replacement, substituição, austausch",
    "overhaul": "overhaul, revisão geral, überholung",
}
_READING = re.compile(r"\d+([.,]\d{1,2})?|\d{1,3}([.,'\s]\d{3})+([.,]\d{1,2})?")
# The fields of a plan's cycle, each with its column.
_CYCLE = {"period_count": "every", "interval": "every", "period": "unit", "interval_unit": "unit"}

FIELDS = [
    Field(
        "code",
        Type.KEY,
        "plan code, plan, plan id, plan no, maintenance plan, código do plano, plano, código, wartungsplan",
        required=True,
        max_length=length_of(Plan, "code"),
    ),
    Field(
        "asset", Type.KEY, asset_field().headings, required=True, may_be_empty=True, max_length=length_of(Asset, "code")
    ),
    Field(
        "every",
        Type.NUMBER,
        "interval, frequency, cycle, intervalo, periodicidade, cada, intervall, zyklus",
        required=True,
    ),
    Field("unit", Type.KEY, "interval unit, period, unit of measure, unidade, einheit", required=True),
    Field(
        "first_due",
        Type.MOMENT,
        "first due date, next due, next due date, due date, start date, primeira data, próxima data, erste fälligkeit",
        required=True,
        may_be_empty=True,
    ),
    Field(
        "name", Type.TEXT, "plan name, title, task, nome, designação, bezeichnung", max_length=length_of(Plan, "name")
    ),
    Field("lead_days", Type.NUMBER, "lead time, antecedência, vorlauf"),
    Field("model", Type.KEY, MODEL_HEADINGS),
    Field("component", Type.KEY, "component type, componente, komponente"),
    Field("kind", Type.CHOICE, "plan kind, plan type, tipo de plano", choices=meanings_of(**_KINDS)),
    Field("floating", Type.BOOLEAN, "from last completion"),
    Field("first_due_use", Type.NUMBER, "first due reading"),
    Field("included_in", Type.KEY, "incluído em"),
    Field("description", Type.TEXT, "instructions, descrição, instruções, beschreibung"),
]


def arrange(found: ColumnMap) -> None:
    """For a plan by meter, `first_due` may hold a reading instead of a date."""
    if found.missing or "first_due_use" in found.columns:
        return
    column, units = found.columns["first_due"], found.columns["unit"]
    cells = [column.distinct[code] for code in column.codes]
    numeric = [bool(_READING.fullmatch(str(cell))) for cell in cells]
    by_calendar = [_PERIODS.get(squash(str(units.distinct[code])), "hours") != "hours" for code in units.codes]
    # Where calendar plans have bare numbers too, they are all a spreadsheet's dates.
    if not any(numeric) or any(map(all, zip(numeric, by_calendar, strict=True))):
        return
    found.settled.add(column)
    for name, wanted in (("first_due", False), ("first_due_use", True)):
        own: list[Cell] = [cell if is_number == wanted else "" for cell, is_number in zip(cells, numeric, strict=True)]
        found.columns[name] = Column.of(column.heading, own)
        found.columns[name].position = column.position


class Writer:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.assets, self.plans = rows, NamedAssets(rows), Codes(Plan)
        self.models, self.components = Codes(AssetModel), Codes(ComponentType, by_name=True)
        self.hour_meters = set(Meter.objects.filter(is_clock=True, unit=HOURS).values_list("asset", flat=True))
        self.by_hour_meter: list[str] = []
        self.changed: list[str] = []

    def write(self) -> None:
        batch = self._once_each(self.rows.get(self.rows.pending()))
        self.assets.resolve(row for row in batch if row.asset)
        still = set(self.rows.pending().tolist())
        left = {loose_key(row.code): row for row in batch if row.at in still}
        while left:
            # A larger visit goes before those that it includes; what is left in a circle is refused for it.
            for row in [row for row in left.values() if loose_key(row.included_in) not in left] or list(left.values()):
                del left[loose_key(row.code)]
                try:
                    with errors_on(_CYCLE), transaction.atomic():
                        self._save(row)
                except ValidationError as error:
                    self.rows.refuse(row.at, error)
        self.assets.report()
        for codes, note in (
            (self.by_hour_meter, _("These plans count hours on their assets' meters, not by the calendar: %(codes)s.")),
            (self.changed, _("Plans that the file changes: %(codes)s.")),
        ):
            self.rows.notes += [note % {"codes": listed(codes)}] if codes else []

    def _once_each(self, batch: list[Row]) -> list[Row]:
        first: dict[str, Row] = {}
        for row in batch:
            if (earlier := first.setdefault(loose_key(row.code), row)) is row:
                continue
            if vars(earlier) | {"at": row.at} == vars(row):
                self.rows.skip(row.at)
            else:
                cause = _("Row %(row)s has the code “%(code)s” already. Each plan needs a code of its own.")
                self.rows.reject(row.at, "code", cause % {"row": self.rows.number(earlier.at), "code": row.code})
        return list(first.values())

    def _save(self, row: Row) -> None:
        known = self.plans.get(row.code)
        plan = Plan.objects.get(pk=known.pk) if known else Plan(code=row.code, name=row.code)
        target = dict.fromkeys(("asset", "model", "component")) | self._target(row, plan)
        if known and any(getattr(plan, name) != value for name, value in target.items()):
            cause = _("The plan with this code is for %(target)s. Each plan needs a code of its own.")
            raise ValidationError({"code": cause % {"target": plan.coverage}})
        stated = {
            name: getattr(row, name)
            for name in ("name", "first_due", "kind", "floating", "first_due_use", "description")
        }
        stated["lead_days"] = None if row.lead_days is None else _whole("lead_days", row.lead_days)
        stated["included_in"] = row.included_in and _named(self.plans, "included_in", row.included_in)
        stated = {name: value for name, value in stated.items() if value not in (None, "")}
        cycle = self._cycle(row, Plan(**target))
        # A plan that is due by both limits keeps the one that the row does not state.
        if not (plan.interval and plan.period):
            cycle = {"period_count": None, "period": "", "interval": None, "interval_unit": "", **cycle}
        news = {name: value for name, value in (target | stated | cycle).items() if getattr(plan, name) != value}
        if known and news:
            allowed = Edits(self.rows, Plan, [plan.pk]).allowed(row.at, plan, news)
            # Half of the file's cycle with half of the planner's would be neither.
            kept = _CYCLE.keys() if _CYCLE.keys() & (news.keys() - allowed.keys()) else set()
            news = {name: value for name, value in allowed.items() if name not in kept}
        if known and not news:
            self.rows.unchanged()
            return
        for name, value in news.items():
            setattr(plan, name, value)
        save_plan(plan)
        if known:
            self.changed.append(plan.code)
            self.rows.updated([plan], rows=1)
        else:
            self.plans.add([plan])
            self.rows.created([plan], rows=1)

    def _target(self, row: Row, plan: Plan) -> dict[str, Any]:
        """A component with an asset is its one position there, or else, for a replacement, all in a site or fleet."""
        may_narrow = (row.kind or plan.kind) == Plan.Kind.REPLACEMENT
        if row.asset and row.component:
            component, asset = _named(self.components, "component", row.component), self.assets[row.asset]
            found = list(Asset.objects.filter(asset.subtree(), component=component, retired_at=None)[:2])
            if may_narrow and asset.is_group and (len(found) > 1 or plan.is_narrowed):
                return {"asset": asset, "component": component}
            if len(found) != 1:
                cause = _("%(asset)s has no single position of %(component)s. Give the position's code as the asset.")
                raise ValidationError({"component": cause % {"asset": asset.code, "component": component.code}})
            return {"asset": found[0]}
        if row.asset:
            return {"asset": self.assets[row.asset]}
        if may_narrow and row.model and row.component:
            model = _named(self.models, "model", row.model)
            return {"model": model, "component": _named(self.components, "component", row.component)}
        if bool(row.model) == bool(row.component):
            raise ValidationError({"asset": _("Name exactly one of these: an asset, a model or a component type.")})
        if row.model:
            return {"model": _named(self.models, "model", row.model)}
        return {"component": _named(self.components, "component", row.component)}

    def _cycle(self, row: Row, target: Plan) -> dict[str, Any]:
        period = _PERIODS.get(squash(row.unit))
        covered = named_by([target])[target.pk] if period in (None, "hours") else []
        if period == "hours" and any(self.hour_meters & {each.pk, *each.ancestor_ids} for each in covered):
            self.by_hour_meter.append(row.code)
        elif period:
            return {"period_count": _whole("every", row.every), "period": period}
        units = sorted(set(clock_units(covered).values()))
        if (unit := next((each for each in units if same_unit(each, row.unit)), None)) is None and units:
            cause = _("“%(unit)s” is not hours, days, weeks, months or years, and the asset ages in: %(units)s.")
            raise ValidationError({"unit": cause % {"unit": row.unit, "units": listed(units)}})
        return {"interval": row.every, "interval_unit": unit or row.unit}


def _named(codes: Codes[Any], field: str, code: str) -> Any:
    if (found := codes.get(code)) is None:
        raise ValidationError({field: _("Nothing has the code “%(code)s”.") % {"code": code}})
    return found


def _whole(field: str, number: float) -> int:
    if not (float(number).is_integer() and 0 <= number < 2**31):
        raise ValidationError(
            {field: _("Give a whole number that is not negative, not %(value)s.") % {"value": f"{number:g}"}}
        )
    return int(number)


def write(rows: Rows) -> None:
    Writer(rows).write()
    record_waiting_changes(rows)


register(Kind("plans", gettext_lazy("Plans"), 70, FIELDS, write, arrange=arrange))
