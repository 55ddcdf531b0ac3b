"""SAP equipment (IH08, IE05, API_EQUIPMENT) and functional locations (IH06). Both become assets."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import AssetModel
from assets.models.tree import Asset, Level
from assets.services.tree import add_assets, save_asset
from imports.codes import MODEL_HEADINGS, Codes
from imports.edits import Edits
from imports.kinds import assets
from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.sap import fields
from imports.sap.statuses import DELETED, STATUS, Statuses
from imports.schema import Field, Kind, Type, length_of, register
from imports.values import loose_key
from imports.wording import listed

_NAME = "description, denominação, descrição, bezeichnung, name"
_IN_SERVICE = Field(
    "in_service_from",
    Type.MOMENT,
    "INBDT, OperationStartDate, start-up date, em serviço desde, data entrada em serviço, in betrieb ab, "
    "inbetriebnahme",
)
# Headings of a log, and of a plain list of assets that says more than SAP does.
_OTHER_FILES = (
    f"{fields.NOTIFICATION}, {fields.ORDER}, MDOCM, MeasurementDocument, measuring point, date, time, data, hora, "
    "datum, level, meter unit, observed from, observed until, parent, quantity"
)

EQUIPMENT_FIELDS = [
    fields.code_field("equipment", "EQUNR, equipam, equipamento, equipmentnummer, equipment number", required=True),
    Field(
        "name",
        Type.TEXT,
        "EQKTX, EquipmentName, object description, description of technical object, equipment description, "
        f"denominação do objeto técnico, bezeichnung technisches objekt, {_NAME}",
        max_length=length_of(Asset, "name"),
    ),
    fields.code_field(
        "superior",
        "HEQUI, SuperordinateEquipment, superord equipment, superord equip, equip superior, übergeord equipment",
    ),
    fields.code_field("location", fields.LOCATION),
    Field(
        "model",
        Type.KEY,
        f"TYPBZ, ManufacturerPartTypeName, denominação tipo, denominação do tipo, typbezeichnung, {MODEL_HEADINGS}",
        max_length=length_of(AssetModel, "code"),
    ),
    _IN_SERVICE,
    STATUS,
    Field("deleted", Type.BOOLEAN, "LVORM, EquipmentIsMarkedForDeletion"),
    Field("valid_until", Type.MOMENT, "DATBI, ValidityEndDate, valid to, válido até, gültig bis"),
]
LOCATION_FIELDS = [
    fields.code_field("location", fields.LOCATION, required=True),
    Field(
        "name",
        Type.TEXT,
        "PLTXT, FunctionalLocationName, functlocdescrip, description of functional location, denom loc instalação, "
        f"denominação do loc instalação, {_NAME}",
        max_length=length_of(Asset, "name"),
    ),
    fields.code_field(
        "superior",
        "TPLMA, SuperiorFuncnlLocLabelName, SuperiorFunctionalLocation, supfunctloc, superior functional location, "
        "loc inst superior, übergeord tp, übergeordneter technischer platz",
    ),
    _IN_SERVICE,
    STATUS,
    Field("deleted", Type.BOOLEAN, "LVORM, FuncnlLocIsMarkedForDeletion"),
]


def _live(rows: Rows, key: str) -> list[Row]:
    statuses, live = Statuses(rows), []
    for row in rows.get(rows.pending()):
        if not getattr(row, key):
            rows.reject(row.at, key, _("The row needs a value here."))
        elif row.deleted or statuses.of(row.status) == DELETED:
            rows.leave_out(row.at, _("They are marked for deletion."))
        elif statuses.check(row.at, row.status):
            live.append(row)
    statuses.report()
    return live


def _as_asset(row: Row, **values: str | None) -> Row:
    empty = {each.name: "" if each.type in (Type.KEY, Type.TEXT) else None for each in assets.FIELDS}
    return Row(**empty | {"at": row.at, "name": row.name, "in_service_from": row.in_service_from, **values})


def _add_locations(rows: Rows, codes: set[str]) -> None:
    known = Codes(Asset)
    new = [Asset(code=code, name=code, level=Level.FLEET) for code in sorted(codes) if code and not known.get(code)]
    if new:
        rows.created(add_assets(new), rows=0)
        note = _("New functional locations, because the file names them: %(codes)s.")
        rows.notes.append(note % {"codes": listed(asset.code for asset in new)})


def write_locations(rows: Rows) -> None:
    """A location that holds others gathers units. One that holds nothing is a unit, until equipment is put into it."""
    live, known = _live(rows, "location"), Codes(Asset)
    codes = {row.location for row in live}
    if "superior" not in rows.values:
        for row in live:
            labels = (row.location[:at] for at in range(len(row.location) - 1, 0, -1) if row.location[at] in "-._/")
            row.superior = next((label for label in labels if label in codes or known.has_exactly(label)), "")
        rows.notes.append(_("The file has no superior locations, so the tree was taken from the labels."))
    holders = {row.superior for row in live}
    _add_locations(rows, holders - codes)
    _make_groups(rows, holders)
    members = []
    for row in live:
        level = (Level.FLEET if row.superior else Level.SITE) if row.location in holders else None
        above = known.get(row.superior) if row.superior else None
        is_settled = known.get(row.location) or (above and not Asset.objects.get(pk=above.pk).is_group)
        members.append(_as_asset(row, code=row.location, parent=row.superior, level=None if is_settled else level))
    assets.AssetWriter(rows, members).write()


def write_equipment(rows: Rows) -> None:
    live = _live(rows, "equipment")
    # An equipment has a row for each period in which its data stood still. The last period has no end.
    current = {loose_key(row.equipment) for row in live if row.valid_until is None}
    members, locations = [], set()
    for row in live:
        if row.valid_until and loose_key(row.equipment) in current:
            rows.leave_out(row.at, _("They are earlier periods of the same equipment."))
        else:
            members.append(_as_asset(row, code=row.equipment, parent=row.superior or row.location, model=row.model))
            locations.add("" if row.superior else row.location)
    _add_locations(rows, locations)
    _make_groups(rows, locations)
    assets.AssetWriter(rows, members).write()


def _make_groups(rows: Rows, codes: set[str]) -> None:
    """A location that was taken for a unit, and has no history as one, gathers what is put into it."""
    units = [each for each in Codes(Asset).load(codes - {""}) if each.level == Level.UNIT]
    edits = Edits(rows, Asset, [unit.pk for unit in units])
    for unit in units:
        is_used = unit.model_id or unit.observed_from or unit.meters.exists() or unit.failures.exists()
        if not (
            is_used or edits.has(unit, "level") or unit.children.exists() or (unit.parent and not unit.parent.is_group)
        ):
            unit.level = Level.FLEET
            rows.updated([save_asset(unit)], rows=0)


def _arrange(found: ColumnMap) -> None:
    """A list that somebody keeps by hand has a `Status` of its own."""
    if found.is_plain("status") and found.columns["status"] not in found.settled:
        del found.columns["status"]


def _lists_objects(found: ColumnMap, key: str) -> bool:
    """In a log the objects repeat."""
    column = found.columns.get(key)
    return bool(column and len(column.distinct) >= 0.3 * len(found.table)) and not fields.has_heading(
        found, _OTHER_FILES
    )


def _lists_locations(found: ColumnMap) -> bool:
    is_plain = found.is_plain("location") or fields.has_heading(found, "code, asset")
    return _lists_objects(found, "location") and not is_plain


def _location_preference(found: ColumnMap) -> int:
    return -2 if fields.has_heading(found, fields.EQUIPMENT) else -1


register(
    Kind(
        "locations",
        gettext_lazy("SAP functional locations"),
        18,
        LOCATION_FIELDS,
        write_locations,
        _location_preference,
        applies=_lists_locations,
        arrange=_arrange,
    )
)
register(
    Kind(
        "equipment",
        gettext_lazy("SAP equipment"),
        22,
        EQUIPMENT_FIELDS,
        write_equipment,
        lambda found: -1,
        applies=lambda found: _lists_objects(found, "equipment"),
        arrange=_arrange,
    )
)
