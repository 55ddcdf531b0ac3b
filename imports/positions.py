"""Puts a row's asset, component and position on one asset of the tree, creating the positions that it names."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from assets.services.positions import new_position, positions_by_unit
from assets.services.tree import add_assets
from imports.codes import NamedAssets, NamedComponents
from imports.rows import Row, Rows
from imports.schema import length_of
from imports.values import loose_key
from imports.wording import listed
from workorders.services.failures import locate

# The ids of an asset and of a component type.
Place = tuple[int, int | None]


# As a position, these words stand for every position of the component.
_ALL = frozenset(["all", "*", "both", "todas", "todos", "ambas", "ambos", "alle", "beide"])


def _single(position: str) -> str:
    """The position that a cell names, or "" where it stands for all of them."""
    return "" if position.casefold() in _ALL else position


def _number(position: str) -> str:
    return loose_key(position) if position.isdigit() else position


class Positions:
    def __init__(self, rows: Rows, assets: NamedAssets) -> None:
        self._rows, self._assets = rows, assets
        self._components = NamedComponents(rows)
        self._below = defaultdict(list, positions_by_unit(assets.known if "component" in rows.values else []))
        self._places: dict[tuple[str, str, str], Place | ValidationError] = {}
        self._made: list[str] = []
        self._loaded = {each.pk for each in assets.known} if "component" in rows.values else set()
        # A row that names no position must not get one of its own merely for coming before those that do.
        self._named: dict[tuple[str, str], set[str]] = defaultdict(set)
        if "position" in rows.values:
            pending = rows.pending()
            names = ("asset", "location", "component", "position")
            cells = (rows.values[name][pending] if name in rows.values else [""] * len(pending) for name in names)
            for asset, location, component, position in set(zip(*cells, strict=True)):
                if _single(position):
                    self._named[loose_key(asset or location), loose_key(component)].add(_number(position))

    def load(self, assets: Sequence[Asset]) -> None:
        """For assets whose components are named by anything but a `component` column."""
        new = [asset for asset in assets if asset.pk not in self._loaded]
        self._below |= positions_by_unit(new) if new else {}
        self._loaded.update(asset.pk for asset in new)

    def spelt(self, code: str, group: str, name: str) -> str:
        """SAP's codes are unique only within their group, so that is part of the code, unless a type does without."""
        if code and group and (self._components.get(f"{group}-{code}") or not self._components.get(code)):
            code = f"{group}-{code}"
        if name:
            self._components.names.setdefault(code, name)
        return code

    def place(self, batch: Sequence[Row]) -> list[tuple[Row, Place]]:
        """The rows that have a place. Their assets must exist."""
        wanted = {(row.asset, row.component, row.position): None for row in batch}
        new = sorted((key for key in wanted if key not in self._places), key=lambda key: not key[2])
        fresh: dict[str, Asset] = {}
        for key in new:
            try:
                self._prepare(*key, fresh)
            except ValidationError as error:
                self._places[key] = error
        if fresh:
            self._assets.add(made := add_assets(list(fresh.values())))
            self._rows.created(made, rows=0)
            self._made += fresh
        for key in new:
            if key not in self._places:
                self._places[key] = self._locate(*key)
        placed = []
        for row in batch:
            found = self._places[row.asset, row.component, row.position]
            if isinstance(found, ValidationError):
                self._rows.refuse(row.at, found)
            else:
                placed.append((row, found))
        return placed

    def _prepare(self, asset_code: str, component_code: str, position: str, fresh: dict[str, Asset]) -> None:
        asset, position = self._assets[asset_code], _single(position)
        if not component_code:
            if position and not asset.component_id:
                raise ValidationError({"component": _("A position needs its component.")})
            return
        if asset.is_group:
            raise ValidationError({"asset": _("A site or fleet has no components of its own. Name the unit.")})
        component = self._components.get_or_make(component_code)
        if asset.component_id == component.pk:
            return
        present = self._below[asset.pk, component.pk]
        others = sorted(self._named.get((loose_key(asset_code), loose_key(component_code)), ()))
        for number in [_number(position)] if position else others or ([] if present else [""]):
            if loose_key(number or "1") in {loose_key(each.position or "1") for each in present}:
                continue
            made = new_position(asset, component, number)
            if self._assets.has_exactly(made.code) or made.code in fresh:
                cause = _("The position needs the code %(code)s, which another asset has.")
                raise ValidationError({"component": cause % {"code": made.code}})
            if len(made.code) > (length_of(Asset, "code") or 0):
                raise ValidationError(
                    {"component": _("The position's code %(code)s is too long.") % {"code": made.code}}
                )
            fresh[made.code] = made
            present.append(made)

    def _locate(self, asset_code: str, component_code: str, position: str) -> Place | ValidationError:
        asset, position = self._assets[asset_code], _single(position)
        if not component_code:
            return asset.pk, asset.component_id
        component = self._components[component_code]
        present = self._below[asset.pk, component.pk]
        spelt = (each.position for each in present if loose_key(each.position) == loose_key(position))
        found = locate(asset, component, next(spelt, _number(position)), present)
        if found is None:
            return ValidationError({"position": _("%(asset)s has no such position.") % {"asset": asset.code}})
        return found, component.pk

    def changed_by(self, row: Row, place: Place) -> list[Asset]:
        """The positions whose parts a placed row replaces. Where there are several, it must name one or all."""
        asset = self._assets[row.asset]
        pk, component_id = place
        if component_id is None:
            cause = _("%(asset)s is no position, so the row must name the component that was replaced.")
            raise ValidationError({"component": cause % {"asset": asset.code}})
        present = [asset] if asset.component_id == component_id else self._below[asset.pk, component_id]
        if named := [each for each in present if each.pk == pk]:
            return named
        if row.position:
            return [each for each in present if each.retired_at is None]
        cause = _(
            "%(asset)s has %(count)s positions of %(component)s. Name the one that was replaced, or write “all” as "
            "the position."
        )
        names = {"asset": asset.code, "count": len(present), "component": self._components[row.component].code}
        raise ValidationError({"position": cause % names})

    def report(self) -> None:
        if self._made:
            note = _("New positions, because the file names them: %(codes)s.")
            self._rows.notes.append(note % {"codes": listed(self._made)})
