"""The asset tree. A row whose code exists changes that asset, but clears nothing and overwrites no edit made here."""

from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.meters import Meter
from assets.models.tree import GROUP_LEVELS, Asset, Level
from assets.services.catalogue import save_component, save_model
from assets.services.meters import save_meter
from assets.services.positions import stamp_out_positions
from assets.services.tree import add_assets, check_asset, save_asset
from imports.codes import ASSET_HEADINGS, COMPONENT_HEADINGS, MODEL_HEADINGS, PARENT_HEADINGS, Codes
from imports.edits import Edits
from imports.kinds.readings import UNSTATED_UNIT, same_unit
from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.trees import Tree
from imports.wording import listed

_LEVEL_WORDS = {
    Level.SITE: "site, plant, depot, location, local, instalação, fábrica, standort, werk",
    Level.FLEET: "fleet, group, frota, grupo, flotte, gruppe",
    Level.UNIT: "unit, machine, vehicle, equipment, unidade, máquina, veículo, equipamento, einheit, maschine",
    Level.SYSTEM: "system, sistema",
    Level.SUBSYSTEM: "subsystem, subsistema, teilsystem, baugruppe",
    Level.LRU: "lru, component, part, componente, peça, komponente, bauteil",
}
_LEVELS = {word: level.value for level, words in _LEVEL_WORDS.items() for word in words.split(",")}
_LEVEL_BELOW: dict[str, str] = {Level.UNIT: Level.SYSTEM, Level.SYSTEM: Level.SUBSYSTEM}
_COPIED = ("name", "level", "position", "in_service_from", "observed_from", "observed_until", "initial_age")

FIELDS = [
    Field(
        "code",
        Type.KEY,
        f"asset, {ASSET_HEADINGS}, código, kennung, nummer, id",
        required=True,
        max_length=length_of(Asset, "code"),
    ),
    Field(
        "name",
        Type.TEXT,
        "asset name, equipment name, machine name, nome, designação, denominação, bezeichnung, benennung, "
        "description, descrição",
        required=True,
        may_be_empty=True,
        max_length=length_of(Asset, "name"),
    ),
    Field("parent", Type.KEY, PARENT_HEADINGS, max_length=length_of(Asset, "code")),
    Field("level", Type.CHOICE, "asset level, nível, ebene", choices=_LEVELS),
    Field("model", Type.KEY, MODEL_HEADINGS, max_length=length_of(AssetModel, "code")),
    Field(
        "meter_unit",
        Type.KEY,
        "meter, unit of measure, uom, unidade do contador, unidade de medida, contador, zählereinheit",
        max_length=length_of(Meter, "unit"),
    ),
    Field("observed_from", Type.MOMENT, "observation start, observado desde, início da observação, beobachtet ab"),
    Field(
        "observed_until", Type.MOMENT, "observed to, observation end, observado até, fim da observação, beobachtet bis"
    ),
    Field(
        "in_service_from",
        Type.MOMENT,
        "in service, in service date, in service since, start-up date, commissioned, em serviço desde, "
        "entrada em serviço, in betrieb ab, inbetriebnahme",
    ),
    Field("component", Type.KEY, COMPONENT_HEADINGS, max_length=length_of(ComponentType, "code"), only_with="parent"),
    Field("position", Type.KEY, "posição", max_length=length_of(Asset, "position"), only_with="component"),
    Field("initial_age", Type.NUMBER, "idade inicial, anfangsalter", only_with="component"),
]


class AssetWriter:
    def __init__(self, rows: Rows, members: list[Row]) -> None:
        self.rows = rows
        self.tree = Tree(rows, members)
        self.assets, self.models, self.components = Codes(Asset), Codes(AssetModel), Codes(ComponentType)
        self.clocks = {meter.asset_id: meter for meter in Meter.objects.filter(is_clock=True)}
        self.assets.load([*self.tree.by_code, *self.tree.children])
        self.known = self._known_codes()
        self.edits = Edits(rows, Asset, [self.assets[code].pk for code in self.known])
        self.units: dict[AssetModel, list[Asset]] = defaultdict(list)
        self.changed: list[str] = []

    def _known_codes(self) -> set[str]:
        """`7` is the stored `007` that a spreadsheet has shortened, unless the file has both."""
        found = {code: asset for code in self.tree.by_code if (asset := self.assets.get(code))}
        return {code for code, asset in found.items() if asset.code == code or asset.code not in found}

    def write(self) -> None:
        if self.rows.options.create_assets:
            self._add_missing_parents()
        for layer in self.tree.layers():
            new = []
            for row in layer:
                try:
                    if row.code in self.known:
                        self._change(row)
                    else:
                        new.append((row, self._new(row)))
                except ValidationError as error:
                    self.rows.refuse(row.at, error)
            self._add(new)
            self.rows.progress(self.rows.counts.total() / len(self.rows.table))
        # Last, so that positions which the file itself lists are not made a second time.
        for model, units in self.units.items():
            units = [Asset.objects.get(pk=unit.pk) for unit in units] if self.changed else units
            self.rows.created(stamp_out_positions(model, units), rows=0)
        if self.changed:
            self.rows.notes.append(_("Assets that the file changes: %(codes)s.") % {"codes": listed(self.changed)})

    def _add_missing_parents(self) -> None:
        named = set(self.rows.values.get("code", self.tree.by_code))
        parents = [
            Asset(code=code, name=code, level=Level.FLEET if _holds_units(children, True) else Level.UNIT)
            for code, children in self.tree.children.items()
            if code and code not in named and not self.assets.get(code)
        ]
        if parents:
            self.assets.add(add_assets(parents))
            self.rows.created(parents, rows=0)
            note = _("New parents, because the file names them: %(codes)s.")
            self.rows.notes.append(note % {"codes": listed(parent.code for parent in parents)})

    def _stated(self, row: Row) -> dict[str, Any]:
        stated = {name: value for name in _COPIED if (value := getattr(row, name)) not in ("", None)}
        if row.initial_age is not None and row.initial_age < 0:
            raise ValidationError({"initial_age": _("An age cannot be negative.")})
        if row.parent:
            if (parent := self.assets.get(row.parent)) is None:
                cause = _("The parent “%(code)s” is not defined, or its own row was rejected.")
                raise ValidationError({"parent": cause % {"code": row.parent}})
            stated["parent"] = parent
        if row.model:
            stated["model"] = self._catalogued(self.models, AssetModel, save_model, row.model)
        if row.component:
            stated["component"] = self._catalogued(self.components, ComponentType, save_component, row.component)
        return stated

    def _catalogued(self, codes: Codes, model: type, save: Any, code: str) -> Any:
        if codes.get(code) is None:
            codes.add([save(model(code=code, name=code))])
            self.rows.created([codes[code]], rows=0)
        return codes[code]

    def _new(self, row: Row) -> Asset:
        asset = Asset(code=row.code, **{"name": row.code, **self._stated(row)})
        asset.level = row.level or self._level(row, asset.parent)
        check_asset(asset)
        if row.meter_unit and asset.is_group:
            raise ValidationError({"meter_unit": _("A site or fleet has no meter: its units do.")})
        return asset

    def _level(self, row: Row, parent: Asset | None) -> str:
        if row.component:
            return Level.LRU
        if parent and not parent.is_group:
            return _LEVEL_BELOW.get(parent.level, Level.LRU)
        gathers = not (row.model or row.meter_unit) and _holds_units(self.tree.children.get(row.code, []), False)
        return Level.FLEET if gathers else Level.UNIT

    def _add(self, new: list[tuple[Row, Asset]]) -> None:
        assets = add_assets([asset for _row, asset in new])
        self.assets.add(assets)
        self.rows.created(assets, rows=len(assets))
        meters = [Meter(asset=asset, unit=row.meter_unit) for row, asset in new if row.meter_unit]
        self.rows.created(Meter.objects.bulk_create(meters, batch_size=2000), rows=0)
        for asset in assets:
            if asset.model:
                self.units[asset.model].append(asset)

    def _change(self, row: Row) -> None:
        cached, stated = self.assets[row.code], self._stated(row)
        differing = {name: value for name, value in stated.items() if not _has(cached, name, value)}
        differing = self.edits.allowed(row.at, cached, differing)
        clock = self.clocks.get(cached.pk)
        new_unit = bool(row.meter_unit) and not (clock and same_unit(clock.unit, row.meter_unit))
        if not differing and not new_unit:
            self.rows.unchanged()
            return
        if new_unit and clock and clock.unit != UNSTATED_UNIT and clock.readings.exists():
            cause = _("This asset's meter counts in %(unit)s and has readings.") % {"unit": clock.unit}
            raise ValidationError({"meter_unit": cause})
        with transaction.atomic():
            asset = Asset.objects.get(pk=cached.pk)
            for name, value in differing.items():
                setattr(asset, name, value)
            save_asset(asset)
            if new_unit:
                meter = clock or Meter()
                meter.asset, meter.unit = asset, row.meter_unit
                (self.rows.updated if clock else self.rows.created)([save_meter(meter)], rows=0)
        cached.refresh_from_db()
        if "parent" in differing:
            # The move has changed the paths of all below it.
            self.assets.forget()
        self.rows.updated([asset], rows=1)
        self.changed.append(asset.code)


def _has(asset: Asset, name: str, value: Any) -> bool:
    if name in ("parent", "model", "component"):
        return getattr(asset, f"{name}_id") == value.pk
    return getattr(asset, name) == value


def _holds_units(children: list[Row], if_unstated: bool) -> bool:
    if levels := {child.level for child in children if child.level}:
        return bool(levels & {*GROUP_LEVELS, Level.UNIT})
    return if_unstated or any(child.model or child.meter_unit or child.observed_from for child in children)


def doubt(found: ColumnMap) -> str:
    code = found.columns["code"]
    if not (found.is_plain("code") and found.is_plain("name")) and len(code.distinct) < 0.7 * len(found.table):
        return _("The codes in “%(column)s” repeat as in a log, but no column is known as its time.") % {
            "column": code.label
        }
    return ""


def write(rows: Rows) -> None:
    AssetWriter(rows, rows.get(rows.pending())).write()


register(Kind("assets", gettext_lazy("Assets"), 20, FIELDS, write, doubt=doubt, is_tree=True))
