"""Columns that SAP's lists share: technical name, OData property, then English, Portuguese and German labels."""

from assets.models.tree import Asset
from imports.codes import ASSET_HEADINGS
from imports.headings import squash
from imports.mapping import ColumnMap
from imports.schema import Field, Type, length_of

NOTIFICATION = (
    "QMNUM, MaintenanceNotification, notification, notifctn, notification no, notification number, notif, nota, "
    "nº nota, número da nota, meldung, meldungsnummer, meldungsnr"
)
ORDER = (
    "AUFNR, MaintenanceOrder, order, order no, order number, work order, work order no, work order number, ordem, "
    "nº ordem, número da ordem, ordem de trabalho, ordem de serviço, auftrag, auftragsnummer, auftragsnr"
)
EQUIPMENT = f"EQUNR, equipment, equipam, equipamento, equipmentnummer, asset, {ASSET_HEADINGS}"
LOCATION = (
    "FunctionalLocationLabelName, STRNO, TPLNR, functional location, functional loc, funct location, func loc, floc, "
    "local de instalação, loc instalação, local instalação, technischer platz, techn platz"
)
CREATED = (
    "ERDAT, created on, creation date, MaintOrdCreationDateTime, criado em, dt criação, data de criação, data entr, "
    "data de entrada, angelegt am, erfassungsdatum, erfasst am, ERZEIT, ERFZEIT, created at"
)
SHORT_TEXT = "description, short text, descrição, texto breve, kurztext, beschreibung"


def code_field(name: str, headings: str, *, required: bool = False) -> Field:
    return Field(name, Type.KEY, headings, required, may_be_empty=True, max_length=length_of(Asset, "code"))


def number_field(name: str, headings: str, *, required: bool = False) -> Field:
    return Field(name, Type.KEY, headings, required, may_be_empty=True, max_length=80)


def has_heading(found: ColumnMap, headings: str) -> bool:
    return not set(map(squash, found.table.headings)).isdisjoint(map(squash, headings.split(",")))


def is_headed(found: ColumnMap, name: str, headings: str) -> bool:
    return name in found.columns and squash(found.columns[name].heading) in map(squash, headings.split(","))


def own_number_first(found: ColumnMap, other: str) -> int:
    """Lists of notifications and of orders can have the very same headings. Each starts with its own number."""
    own, linked = found.columns.get("number"), found.columns.get(other)
    return -1 if own and (linked is None or own.position < linked.position) else -2
