"""Finds the records that a file names by their codes."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Level
from assets.services.catalogue import save_component
from assets.services.tree import add_assets
from imports.rows import Row, Rows
from imports.schema import Field, Type, length_of
from imports.values import loose_key
from imports.wording import listed

M = TypeVar("M", bound=Model)

ASSET_HEADINGS = (
    "asset code, asset id, asset no, asset number, asset tag, equipment, equipment code, equipment id, equipment no, "
    "equipment number, machine, machine id, machine no, machine number, vehicle, vehicle id, vehicle no, unit id, "
    "unit no, unit number, fleet number, tag, ativo, activo, código do ativo, equipamento, equipam, "
    "código do equipamento, máquina, veículo, viatura, "
    "anlage, anlagennummer, maschine, maschinennummer, fahrzeug, gerät"
)
MODEL_HEADINGS = "asset model, model code, model number, modelo, modell, baureihe"
PARENT_HEADINGS = (
    "parent code, parent id, parent asset, parent component, part of, superord equipment, pai, código pai, "
    "superior, equip superior, übergeordnet, übergeord equipment"
)
COMPONENT_HEADINGS = (
    "component code, component type, part, part code, lru, componente, código do componente, peça, órgão, "
    "komponente, bauteil, baugruppe"
)
COMPONENT = Field("component", Type.KEY, COMPONENT_HEADINGS, max_length=length_of(ComponentType, "code"))
POSITION = Field(
    "position", Type.KEY, "pos, posição, einbauort", max_length=length_of(Asset, "position"), only_with="component"
)


def asset_field(*more_headings: str) -> Field:
    headings = ",".join([ASSET_HEADINGS, *more_headings])
    return Field("asset", Type.KEY, headings, required=True, max_length=length_of(Asset, "code"))


class Codes(Generic[M]):
    """A code is matched as it is written, or else loosely (case, leading zeros) where that fits one record only."""

    def __init__(self, model: type[M], *, by_name: bool = False) -> None:
        self._manager: Any = model._default_manager
        self._exact: dict[str, int] = {}
        self._loose: dict[str, int | None] = {}
        self._names: dict[str, int | None] = {}
        self._loaded: dict[int, M] = {}
        for pk, code, name in self._manager.order_by().values_list("pk", "code", "name"):
            self._index(pk, code)
            if by_name:
                self._names[loose_key(name)] = None if loose_key(name) in self._names else pk

    def _index(self, pk: int, code: str) -> None:
        self._exact[code] = pk
        self._loose[loose_key(code)] = None if loose_key(code) in self._loose else pk

    def add(self, records: Iterable[Any]) -> None:
        for record in records:
            self._index(record.pk, record.code)
            self._loaded[record.pk] = record

    def forget(self) -> None:
        """Read the records afresh from now on."""
        self._loaded.clear()

    def _pk(self, code: str) -> int | None:
        return self._exact.get(code) or self._loose.get(key := loose_key(code)) or self._names.get(key)

    def has_exactly(self, code: str) -> bool:
        return code in self._exact

    def is_ambiguous(self, code: str) -> bool:
        return not self._pk(code) and (loose_key(code) in self._loose or loose_key(code) in self._names)

    def load(self, codes: Iterable[str]) -> list[M]:
        """Fetch these records in a few queries instead of one each."""
        ids = list({pk for code in codes if (pk := self._pk(code))})
        wanted = [pk for pk in ids if pk not in self._loaded]
        for start in range(0, len(wanted), 5000):
            self._loaded |= self._manager.order_by().in_bulk(wanted[start : start + 5000])
        return [self._loaded[pk] for pk in ids]

    def get(self, code: str) -> M | None:
        pk = self._pk(code)
        return None if pk is None else self._loaded.get(pk) or self.load([code])[0]

    def __getitem__(self, code: str) -> M:
        if (record := self.get(code)) is None:
            raise KeyError(code)
        return record


def ambiguous(code: str) -> str:
    return _("“%(code)s” fits several records. Give the exact code.") % {"code": code}


class NamedAssets(Codes[Asset]):
    """The assets in a file's `asset` column."""

    def __init__(self, rows: Rows) -> None:
        super().__init__(Asset)
        self._rows = rows
        self._made: list[str] = []
        self._spelt: dict[str, str] = {}
        self.known = self.load(set(rows.values.get("asset", ())))

    def resolve(self, batch: Iterable[Row]) -> list[Row]:
        """The rows whose asset exists, or has now been created because the user asked for that."""
        kept = []
        new: dict[str, Asset] = {}
        for row in batch:
            if self._pk(row.asset):
                kept.append(row)
            elif self.is_ambiguous(row.asset):
                self._rows.reject(row.at, "asset", ambiguous(row.asset))
            elif self._rows.options.create_assets:
                if (code := self._spelling(row.asset)) not in new:
                    new[code] = Asset(code=code, name=code, level=Level.UNIT)
                kept.append(row)
            else:
                self._rows.ask("asset", row.asset)
                cause = _("No asset has the code “%(code)s”. Import it first, or have unknown assets created.")
                self._rows.reject(row.at, "asset", cause % {"code": row.asset})
        if new:
            self.add(made := add_assets(list(new.values())))
            self._rows.created(made, rows=0)
            self._made += [asset.code for asset in made]
        return kept

    def _spelling(self, code: str) -> str:
        return self._spelt.setdefault(loose_key(code), self._rows.spelling("asset", code))

    def report(self) -> None:
        if self._made:
            note = _("New units, because the file names them: %(codes)s.")
            self._rows.notes.append(note % {"codes": listed(self._made)})


class NamedComponents(Codes[ComponentType]):
    """The component types that a file names, by code or by name."""

    def __init__(self, rows: Rows) -> None:
        super().__init__(ComponentType, by_name=True)
        self._rows = rows
        # What the file calls a code. Only a new type takes it.
        self.names: dict[str, str] = {}

    def get_or_make(self, code: str) -> ComponentType:
        if self.is_ambiguous(code):
            raise ValidationError({"component": ambiguous(code)})
        if (component := self.get(code)) is None:
            spelt, name = self._rows.spelling("component", code), self.names.get(code, "")
            component = save_component(
                ComponentType(code=spelt, name=name[: length_of(ComponentType, "name")] or spelt)
            )
            self.add([component])
            self._rows.created([component], rows=0)
        return component
