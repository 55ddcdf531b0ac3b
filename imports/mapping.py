"""Which kind a table is, and which of its columns holds which field."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from imports.errors import Undecided, UnusableFile
from imports.headings import split_unit, squash
from imports.readers import Column, Table
from imports.schema import Field, Kind, Type, kinds
from imports.user_mapping import UserMapping, column_key, column_labels
from imports.values import unit_in_hours
from imports.values.moments import holds_dates, holds_times_of_day

_LAST_WORD = re.compile(r"(.+?)(?:[\W_]+(?:in|em))?[\W_]+([^\W_]+)\W*")
_CLOCK_FORMAT = re.compile(r"h+:?m+(:?s+)?|dec(imal)?.*", re.IGNORECASE)


@dataclass
class ColumnMap:
    kind: Kind
    table: Table
    columns: dict[str, Column] = field(default_factory=dict)
    # For a moment whose time of day has a column of its own.
    times: dict[str, Column] = field(default_factory=dict)
    # The columns that the user has placed or left out.
    settled: set[Column] = field(default_factory=set)
    # What the user has said, which may be about another kind.
    mapping: UserMapping | None = None

    @property
    def mapped(self) -> set[str]:
        """The fields for which the user has said what words mean."""
        return set(self.mapping.values) if self.mapping and self.mapping.kind == self.kind.name else set()

    @property
    def used(self) -> dict[Column, str]:
        return {column: name for name, column in [*self.columns.items(), *self.times.items()]}

    @property
    def unused(self) -> list[Column]:
        used = self.used
        return [column for column in self.table.columns if column not in used]

    @property
    def missing(self) -> list[str]:
        return [each.name for each in self.kind.fields if each.required and each.name not in self.columns]

    def is_plain(self, name: str) -> bool:
        """Whether the field's column is headed by the field's own name."""
        return name in self.columns and squash(split_unit(self.columns[name].heading)[0]) == squash(name)

    def used_besides(self, *names: str) -> int:
        """The number of columns that hold any field but these."""
        return sum(name not in names for name in self.used.values())

    def describe(self) -> list[dict[str, Any]]:
        used = self.used
        return [describe_column(column, used.get(column, "")) for column in self.table.columns]


def describe_column(column: Column, name: str = "") -> dict[str, Any]:
    heading = column.heading if column.unit in column.heading else f"{column.heading} ({column.unit})"
    samples = [str(cell)[:60] for cell in column.distinct[:4] if cell != ""][:3]
    return {
        "heading": heading,
        "own": column.heading,
        "field": name,
        "sample": "".join(samples[:1]),
        "samples": samples,
    }


@cache
def _all_headings() -> frozenset[str]:
    return frozenset(heading for kind in kinds().values() for each in kind.fields for heading in each.ranks)


def is_heading(text: str) -> bool:
    return squash(text) in _all_headings() or squash(split_unit(text)[0]) in _all_headings()


def duration_unit(column: Column) -> str:
    """The unit in `Downtime (min)`, in `downtime_minutes` or in a row of units."""
    last = _LAST_WORD.fullmatch(column.heading)
    return column.unit or (last[2] if last and unit_in_hours(last[2]) else "")


def _rank(wanted: Field, column: Column) -> int | None:
    spellings = [column.heading, split_unit(column.heading)[0]]
    if wanted.type in (Type.HOURS, Type.MINUTES) and (unit := duration_unit(column)):
        if not unit_in_hours(unit) and not _CLOCK_FORMAT.fullmatch(unit):
            return None
        if not column.unit and (last := _LAST_WORD.fullmatch(column.heading)):
            spellings.append(last[1])
    return next((wanted.ranks[name] for name in map(squash, spellings) if name in wanted.ranks), None)


def map_columns(kind: Kind, table: Table, mapping: UserMapping | None = None) -> ColumnMap:
    """Plain names are matched first, then the required fields. Of two columns that fit, an empty one gives way."""
    offers = sorted(
        (rank > 0, not wanted.required, not any(column.distinct), rank, at, column.position, wanted, column)
        for at, wanted in enumerate(kind.fields)
        for column in table.columns
        if (rank := _rank(wanted, column)) is not None
    )
    found = ColumnMap(kind, table, mapping=mapping)
    if mapping:
        _place_chosen(found, mapping.columns_for(kind))
    for *_order, wanted, column in offers:
        is_time = wanted.type is Type.MOMENT and holds_times_of_day(column)
        if column not in found.used and column not in found.settled:
            (found.times if is_time else found.columns).setdefault(wanted.name, column)
    for wanted in kind.fields:
        if wanted.only_with and wanted.only_with not in found.columns:
            found.columns.pop(wanted.name, None)
        if wanted.name not in found.columns:
            found.times.pop(wanted.name, None)
        elif not any(found.columns[wanted.name].distinct) and wanted.type is Type.MOMENT:
            _take_filled_date(found, wanted)
    kind.arrange(found)
    return found


def _place_chosen(found: ColumnMap, chosen: dict[str, str]) -> None:
    types = {each.name: each.type for each in found.kind.fields}
    for label, column in zip(column_labels(found.table.headings), found.table.columns, strict=True):
        if (name := chosen.get(column_key(label))) is None:
            continue
        found.settled.add(column)
        if not name:
            continue
        is_time = types[name] is Type.MOMENT and holds_times_of_day(column)
        first = (found.times if is_time else found.columns).setdefault(name, column)
        # An empty column shows neither dates nor times.
        if first is not column and types[name] is Type.MOMENT and not (any(first.distinct) and any(column.distinct)):
            found.columns[name] = first if any(first.distinct) else column
        elif first is not column:
            message = _("The mapping gives “%(name)s” two columns: “%(first)s” and “%(second)s”.")
            raise Undecided(message % {"name": name, "first": first.label, "second": column.label}, "mapping")


def _take_filled_date(found: ColumnMap, wanted: Field) -> None:
    """`date` beside an empty `time`."""
    for column in found.unused:
        if (
            column not in found.settled
            and _rank(wanted, column) is not None
            and any(column.distinct)
            and not holds_times_of_day(column)
        ):
            found.columns[wanted.name] = column
            return


def detect(table: Table, stated: str = "", mapping: UserMapping | None = None) -> ColumnMap:
    """The kind that knows the most columns. It must have its required ones: no lesser kind stands in for it."""
    if stated and stated not in kinds():
        raise UnusableFile(_("The kind is one of: %(kinds)s.") % {"kinds": ", ".join(kinds())})
    maps = [map_columns(kind, table, mapping) for kind in kinds().values() if stated in ("", kind.name)]
    maps = [found for found in maps if stated or found.kind.applies(found)]

    def merit(found: ColumnMap) -> tuple[int, int, int]:
        return found.kind.evidence(found), -len(found.missing), 0 if found.missing else found.kind.preference(found)

    best = max(maps, key=merit)
    trees = [found for found in maps if found.kind.is_tree and not found.missing]
    # A list of assets with their status, say, is no log that lacks its time: it has no dates at all.
    if trees and best.missing == ["time"] and not any(map(holds_dates, table.columns)):
        best = max(trees, key=merit)
    names = {
        "row": table.heading_row,
        "headings": ", ".join(f"“{heading[:40]}”" for heading in table.headings[:20]),
        "kinds": ", ".join(kinds()),
        "kind": best.kind.name,
    }
    if best.missing and len(best.used) < 2 and not stated:
        message = _("The headings in row %(row)s (%(headings)s) are not those of any kind of file: %(kinds)s.")
        raise Undecided(message % names, "mapping")
    if best.missing:
        message = _("A file of %(kind)s needs a column for: %(missing)s. The headings in row %(row)s are %(headings)s.")
        raise Undecided(message % {**names, "missing": ", ".join(best.missing)}, "mapping")
    if len(rivals := [found.kind.name for found in maps if merit(found) == merit(best)]) > 1:
        message = _("The headings fit several kinds of file: %(rivals)s. State the kind (--kind).")
        raise Undecided(message % {"rivals": ", ".join(rivals)}, "kind")
    if not stated and (doubt := best.kind.doubt(best)):
        message = _("%(doubt)s If every row is to be imported as %(kind)s, state the kind (--kind %(kind)s).")
        raise Undecided(message % {**names, "doubt": doubt}, "kind")
    return best
