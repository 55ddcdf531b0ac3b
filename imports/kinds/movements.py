"""Installations, removals and repairs of serialised parts."""

from collections import defaultdict
from datetime import datetime

import numpy as np
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.logbook import load_logbook
from assets.models.catalogue import ComponentType
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.catalogue import save_component
from assets.services.rotables import check_movement, check_rotable
from common.validation import check_past
from imports.codes import COMPONENT_HEADINGS, Codes, NamedAssets, ambiguous, asset_field
from imports.headings import squash
from imports.mapping import ColumnMap
from imports.positions import Positions
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values import loose_key, parse_keys
from imports.values.words import NO, YES, meanings_of
from imports.wording import listed
from workorders.services.movements import add_movements

Action = Movement.Action
# The component type of parts that no file gives one for.
UNSTATED_COMPONENT = "ROTABLE"


_ACTIONS = {
    "install": "install, installed, installation, fit, fitted, mount, mounted, in, on, instalado, instalada, "
    "instalação, instalar, montado, montada, montagem, einbau, eingebaut",
    "remove": "remove, removed, removal, dismantle, dismantled, uninstall, uninstalled, out, off, removido, removida, "
    "remoção, remover, retirado, retirada, desmontado, desmontada, desmontagem, ausbau, ausgebaut",
    "repair": "repair, repaired, overhaul, overhauled, reparado, reparada, reparação, reparo, revisão, reparatur, "
    "repariert, überholt",
    "scrap": "scrap, scrapped, sucata, sucateado, abatido, abate, verschrottet",
}
_PLANNED = {
    "yes": f"{YES}, planned, scheduled, preventive, programado, programada, planeado, planeada, planejado, planejada, "
    "preventiva, geplant",
    "no": f"{NO}, unplanned, not planned, unscheduled, corrective, failure, não programado, não programada, "
    "não planeado, não planeada, não planejado, não planejada, corretiva, correctiva, ungeplant",
}

FIELDS = [
    Field(
        "serial",
        Type.KEY,
        "serial number, serial no, s/n, rotable, número de série, nº de série, nº série, série, seriennummer, "
        "serialnummer",
        required=True,
        max_length=length_of(Rotable, "serial"),
    ),
    Field(
        "time",
        Type.MOMENT,
        "transaction date, movement date, timestamp, datetime, date and time, date, data da transação, "
        "data do movimento, data hora, data e hora, data, hora, zeitpunkt, datum, uhrzeit, zeit",
        required=True,
    ),
    Field(
        "action",
        Type.CHOICE,
        "transaction type, transaction, movement type, movement, event, tipo de transação, transação, "
        "tipo de movimento, movimento, ação, acção, vorgang, aktion",
        required=True,
        choices=meanings_of(**_ACTIONS),
    ),
    Field(
        "asset",
        Type.KEY,
        asset_field("unit, unidade, locomotive, locomotiva").headings,
        required=True,
        may_be_empty=True,
        max_length=length_of(Asset, "code"),
    ),
    Field("component", Type.KEY, COMPONENT_HEADINGS, max_length=length_of(ComponentType, "code")),
    Field("position", Type.KEY, "pos, posição, einbauort", max_length=length_of(Asset, "position")),
    Field(
        "reason",
        Type.TEXT,
        "removal reason, reason for removal, failure mode, mode, summary, sumário, motivo, motivo da remoção, "
        "ausbaugrund, grund",
    ),
    Field(
        "planned",
        Type.CHOICE,
        "removal type, scheduled, tipo de remoção, programado, geplant",
        choices=meanings_of(**_PLANNED),
    ),
    Field("as_new", Type.BOOLEAN, "as good as new, como novo, neuwertig"),
    Field(
        "reference",
        Type.KEY,
        "visit number, work order, referência, número da visita, referenz",
        max_length=length_of(Movement, "reference"),
    ),
    Field("initial_age", Type.NUMBER, "entry age, idade inicial"),
    Field("life_limit", Type.NUMBER, "limite de vida, lebensdauergrenze"),
    Field("warranty_end", Type.MOMENT, "warranty until, fim da garantia, garantieende"),
]


class Parts:
    """A serial number is matched as it is written, or else loosely where that fits one part only."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.made: list[Rotable] = []
        self._by_serial: dict[str, list[Rotable]] = defaultdict(list)
        for rotable in Rotable.objects.select_related("component"):
            self._by_serial[loose_key(rotable.serial)].append(rotable)

    def alike(self, serial: str) -> list[Rotable]:
        return self._by_serial[loose_key(serial)]

    def get(self, row: Row, component: ComponentType) -> Rotable:
        found = [each for each in self.alike(row.serial) if each.component_id == component.pk]
        found = [each for each in found if each.serial == row.serial] or found
        if len(found) > 1:
            raise ValidationError({"serial": ambiguous(row.serial)})
        if not found:
            found = [Rotable(serial=row.serial, component=component)]
            self.alike(row.serial).append(found[0])
            self.made += found
        rotable = found[0]
        if rotable.pk is None:
            stated = {"initial_age": row.initial_age, "life_limit": row.life_limit}
            stated["warranty_end"] = row.warranty_end and timezone.localdate(row.warranty_end)
            check_rotable(Rotable(**stated))
            for name, value in stated.items():
                setattr(rotable, name, getattr(rotable, name) if value is None else value)
            # A spreadsheet drops leading zeros and never adds them.
            rotable.serial = max(rotable.serial, row.serial, key=len)
        return rotable


def write(rows: Rows) -> None:
    rows.values["serial"] = parse_keys(rows.found.columns["serial"], rows.conventions, keep_zeros=True).values
    assets, parts = NamedAssets(rows), Parts(rows)
    batch = [row for row in rows.get(rows.pending()) if _is_complete(rows, row)]
    for row in batch:
        row.reason = row.reason and rows.spelling("reason", row.reason)
    on_units = assets.resolve(row for row in batch if row.action in (Action.INSTALL, Action.REMOVE))
    in_store = [row for row in batch if row.action in (Action.REPAIR, Action.SCRAP)]
    _name_components(rows, [*on_units, *in_store], assets, parts)
    still = set(rows.pending().tolist())
    positions, components = Positions(rows, assets), Codes(ComponentType, by_name=True)
    placed = positions.place([row for row in on_units if row.at in still])
    places = Asset.objects.select_related("component").in_bulk({pk for _row, (pk, _component) in placed})
    types, now = ComponentType.objects.in_bulk(), timezone.now()
    movements: dict[int, Movement] = {}
    for row, place, component in [
        *((row, places[pk], types[component or 0]) for row, (pk, component) in placed),
        *((row, None, None) for row in in_store if row.at in still),
    ]:
        try:
            rotable = parts.get(row, component or _stored_type(row, components, types))
            movements[row.at] = _movement(row, rotable, place)
        except ValidationError as error:
            rows.refuse(row.at, error)
    Rotable.objects.bulk_create(parts.made, batch_size=2000)
    for movement in movements.values():
        # Assigned again, so that it takes the id that the part has now.
        movement.rotable = movement.rotable
    _choose_positions(rows, movements)
    _save(rows, movements, parts.made, now)
    assets.report()
    positions.report()


def _is_complete(rows: Rows, row: Row) -> bool:
    """Checked first, so that a refused row leaves no new asset or position behind."""
    try:
        check_past("time", row.time)
        if row.action in (Action.INSTALL, Action.REMOVE) and not row.asset:
            raise ValidationError({"asset": _("The row needs a value here.")})
        if row.action == Action.REPAIR and row.as_new is None:
            raise ValidationError({"as_new": _("Say in the column as_new whether the part came back as good as new.")})
        if row.action == Action.REMOVE and row.planned is None:
            cause = _("Say in the column planned whether the removal was planned. An unplanned one is a failure.")
            raise ValidationError({"planned": cause})
    except ValidationError as error:
        rows.refuse(row.at, error)
        return False
    return True


def _name_components(rows: Rows, batch: list[Row], assets: NamedAssets, parts: Parts) -> None:
    """A row with no component takes its position's, or that of its serial number in this file or on record."""
    stated: dict[str, dict[str, str]] = defaultdict(dict)
    for row in batch:
        if not row.component and (asset := assets.get(row.asset)) and asset.component:
            row.component = asset.component.code
        if row.component:
            stated[loose_key(row.serial)][loose_key(row.component)] = row.component
    unstated = set()
    for row in (row for row in batch if not row.component):
        known = list(stated[loose_key(row.serial)].values()) or [
            each.component.code for each in parts.alike(row.serial)
        ]
        if len(set(known)) > 1:
            rows.reject(row.at, "serial", _("Parts of several types have this serial number. Name the component."))
        elif not known:
            unstated.add(row.serial)
        row.component = known[0] if known else UNSTATED_COMPONENT
    rows.values["component"] = np.full(len(rows.table), "", object)
    rows.values["component"][[row.at for row in batch]] = [row.component for row in batch]
    if unstated:
        note = _("No component is stated for %(serials)s. They are taken to be of one type, %(code)s.")
        rows.notes.append(note % {"serials": listed(sorted(unstated), 5), "code": UNSTATED_COMPONENT})
        if not ComponentType.objects.filter(code=UNSTATED_COMPONENT).exists():
            rows.created([save_component(ComponentType(code=UNSTATED_COMPONENT, name=UNSTATED_COMPONENT))], rows=0)


def _stored_type(row: Row, components: Codes[ComponentType], types: dict[int, ComponentType]) -> ComponentType:
    made = (each for each in types.values() if loose_key(each.code) == loose_key(row.component))
    if (component := components.get(row.component) or next(made, None)) is None:
        raise ValidationError({"component": _("No component type has the code “%(code)s”.") % {"code": row.component}})
    return component


def _movement(row: Row, rotable: Rotable, place: Asset | None) -> Movement:
    return Movement(
        rotable=rotable,
        action=row.action,
        time=row.time,
        position=place,
        planned=row.planned == "yes",
        as_new=row.as_new,
        reason=" ".join(row.reason.split())[: length_of(Movement, "reason")],
        reference=row.reference,
    )


def _choose_positions(rows: Rows, movements: dict[int, Movement]) -> None:
    """Where a unit has several positions and a removal names none, it is from the one that the part went into."""
    vague = {
        at: each
        for at, each in movements.items()
        if each.position and each.position.component_id != each.rotable.component_id
    }
    if not vague:
        return
    known = load_logbook({each.rotable_id for each in vague.values()}).movements
    for movement in (each for at, each in movements.items() if at not in vague):
        known[movement.rotable_id].append(movement)
    for at, movement in vague.items():
        installs = [
            (each.time, each.position.pk, each.position)
            for each in known[movement.rotable_id]
            if each.action == Action.INSTALL and each.time <= movement.time
            if each.position and movement.position_id in each.position.ancestor_ids
        ]
        if movement.action == Action.REMOVE and installs:
            movement.position = max(installs, key=lambda each: each[:2])[2]
        else:
            field = "position" if "position" in rows.values else "asset"
            rows.reject(at, field, _("The unit has several positions for this component. Name the position."))
            del movements[at]


def _save(rows: Rows, movements: dict[int, Movement], made: list[Rotable], now: datetime) -> None:
    for at, movement in list(movements.items()):
        try:
            check_movement(movement, now)
        except ValidationError as error:
            rows.refuse(at, error)
            del movements[at]
    outcomes, failures = add_movements(list(movements.values()))
    saved = []
    for at, outcome in zip(movements, outcomes, strict=True):
        if outcome is None:
            rows.unchanged()
        elif isinstance(outcome, ValidationError):
            rows.refuse(at, outcome)
        else:
            saved.append(outcome)
    moved = {each.rotable_id for each in saved}
    for rotable in made:
        if rotable.pk not in moved:
            rotable.delete()
    rows.created([each for each in made if each.pk in moved], rows=0)
    rows.created(saved, rows=len(saved))
    rows.created(failures, rows=0)
    logbook = load_logbook(moved)
    if orphans := sorted(
        own[0].removal.rotable.serial
        for own in logbook.stints.values()
        if own and own[0].removal and not own[0].install
    ):
        note = _("These parts were removed with no installation on record, so their age is unknown: %(serials)s.")
        rows.notes.append(note % {"serials": listed(orphans)})


def evidence(found: ColumnMap) -> int:
    """A failure log has an action and a reason too, but no serial numbers, and no installations or removals."""
    meanings, cells = meanings_of(**_ACTIONS), found.columns["action"].distinct if "action" in found.columns else ()
    moves = any(meanings.get(squash(str(cell))) in (Action.INSTALL, Action.REMOVE) for cell in cells)
    return len(found.used) if moves or "serial" in found.columns else found.used_besides("action", "reason")


register(
    Kind("movements", gettext_lazy("Movements of rotables"), 60, FIELDS, write, evidence=evidence, dates=("time",))
)
