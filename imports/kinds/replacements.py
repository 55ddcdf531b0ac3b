"""Planned changes of parts that have no serial numbers."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from hashlib import blake2b

import numpy as np
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.periods import Renewal
from assets.models.tree import Asset
from assets.services.periods import add_renewals, save_renewal
from common.validation import check_past
from imports.codes import COMPONENT, POSITION, NamedAssets, asset_field
from imports.edits import Edits
from imports.failure_matching import CORRECTION
from imports.headings import split_unit, squash
from imports.mapping import ColumnMap, map_columns
from imports.positions import Positions
from imports.renewal_matching import around, is_same_change, stored_renewals
from imports.rows import Row, Rows
from imports.sap.times import is_day
from imports.schema import Field, Kind, Type, kinds, length_of, register
from imports.values import loose_key
from imports.values.base import is_blank
from tenants import bulk

# Only these say what the file is. The other headings of its time serve once the kind is stated.
_REPLACED_AT = (
    "replaced at, replaced on, replacement date, replacement time, date replaced, date of replacement, renewed at, "
    "renewed on, renewal date, changeout date, data da substituição, data de substituição, data substituição, "
    "substituído em, substituída em, data da troca, data de troca, trocado em, trocada em, hora da substituição, "
    "austauschdatum, tauschdatum, wechseldatum, getauscht am, ausgetauscht am, ersetzt am, gewechselt am, erneuert am"
)
FIELDS = [
    asset_field("unit, unidade"),
    Field(
        "replaced_at",
        Type.MOMENT,
        f"{_REPLACED_AT}, changed at, changed on, change date, date changed, time, timestamp, datetime, date and time, "
        "date, data hora, data e hora, data, hora, zeitpunkt, datum, uhrzeit, zeit",
        required=True,
    ),
    COMPONENT,
    POSITION,
    Field(
        "reason",
        Type.TEXT,
        "replacement reason, reason for replacement, motivo, motivo da substituição, motivo da troca, razão, grund, "
        "tauschgrund, description, descrição, beschreibung, comment, comments, notes, remarks, observações, bemerkung",
    ),
    Field(
        "reference",
        Type.KEY,
        "ref, external reference, work order, order, order number, referência, ordem, ordem de trabalho, referenz, "
        "auftrag, auftragsnummer",
        max_length=length_of(Renewal, "reference"),
    ),
]
# A row with the planned changes that it states: one, or one for each position.
Stated = tuple[Row, list[Renewal]]


class Replacements:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.assets, self.now = rows, NamedAssets(rows), timezone.now()
        self.positions, self.make = Positions(rows, self.assets), bulk.maker(Renewal)

    def write(self) -> None:
        rows = self.rows
        # All the rows of an asset share a batch, so that each record on it answers for one row only.
        spellings, spelling = np.unique(rows.values["asset"], return_inverse=True)
        by_asset = np.unique([loose_key(code) for code in spellings], return_inverse=True)[1][spelling]
        for batch in rows.batches(by_asset):
            self._save(list(self._stated(batch)))
        self.assets.report()
        self.positions.report()

    def _stated(self, batch: list[Row]) -> Iterator[Stated]:
        past = []
        for row in batch:
            try:
                check_past("replaced_at", row.replaced_at, self.now)
                past.append(row)
            except ValidationError as error:
                self.rows.refuse(row.at, error)
        seen: set[tuple[int, datetime]] = set()
        for row, place in self.positions.place(self.assets.resolve(past)):
            try:
                positions = self.positions.changed_by(row, place)
            except ValidationError as error:
                self.rows.refuse(row.at, error)
                continue
            if fresh := [each for each in positions if (each.pk, row.replaced_at) not in seen]:
                seen.update((each.pk, row.replaced_at) for each in fresh)
                yield row, [self._renewal(row, each) for each in fresh]
            else:
                self.rows.leave_out(row.at, _("They repeat another row."))

    def _renewal(self, row: Row, position: Asset) -> Renewal:
        key = blake2b(repr((position.code, row.replaced_at.timestamp())).encode(), digest_size=10).hexdigest()
        reason = "" if is_blank(row.reason) else " ".join(row.reason.split())[: length_of(Renewal, "reason")]
        return self.make(asset_id=position.pk, time=row.replaced_at, reason=reason, reference=row.reference, key=key)

    def _save(self, stated: list[Stated]) -> None:
        records = _on_record([each for _row, renewals in stated for each in renewals])
        edits = Edits(self.rows, Renewal, [each.pk for each in records.values()])
        new = []
        for row, renewals in stated:
            try:
                changed = [
                    self._update(row, each, records[each.key], edits) for each in renewals if each.key in records
                ]
            except ValidationError as error:
                self.rows.refuse(row.at, error)
                continue
            new += (missing := [each for each in renewals if each.key not in records])
            self.rows.counts["created" if missing else "updated" if any(changed) else "unchanged"] += 1
        self.rows.created(add_renewals(new), rows=0)

    def _update(self, row: Row, stated: Renewal, stored: Renewal, edits: Edits) -> bool:
        """A record from a file of this kind follows the row. One from another source only gains what it lacks."""
        is_own = stored.key not in ("", Renewal.FROM_ORDER)
        differing = {
            name: value
            for name in ("reason", "reference")
            if (value := getattr(stated, name)) and value != (old := getattr(stored, name)) and (is_own or not old)
        }
        is_vaguer = is_day(stated.time) and is_same_change(stated.time, stored.time)
        if is_own and stored.key != stated.key and stored.time != stated.time and not is_vaguer:
            differing["time"] = stated.time
        if stored.voided_at or not (changes := edits.allowed(row.at, stored, differing)):
            return False
        for name, value in (changes | ({"key": stated.key} if "time" in changes else {})).items():
            setattr(stored, name, value)
        self.rows.updated([save_renewal(stored)], rows=0)
        return True


def _on_record(stated: list[Renewal]) -> dict[str, Renewal]:
    """The stored record of each stated change that has one, by the key of that change. Exact matches come first."""
    stored = stored_renewals(each.asset_id for each in stated)
    by_key = {each.key: each for own in stored.values() for each in own}
    found = {each.key: by_key[each.key] for each in stated if each.key in by_key}
    taken = {each.pk for each in found.values()}
    # A reference that a position has several times is a standing order's, and identifies no change.
    uses = Counter(map(_reference, stated)) | Counter(_reference(each) for own in stored.values() for each in own)

    def is_nearly(new: Renewal, old: Renewal) -> bool:
        is_corrected = bool(new.reference) and _reference(new) == _reference(old) and uses[_reference(new)] == 1
        return is_corrected or is_same_change(new.time, old.time)

    for is_alike in (lambda new, old: new.time == old.time, is_nearly):
        for new in stated:
            near = [] if new.key in found else around(stored[new.asset_id], new.time, CORRECTION)
            free = (each for each in near if each.pk not in taken and not each.voided_at)
            if old := next((each for each in free if is_alike(new, each)), None):
                found[new.key] = old
                taken.add(old.pk)
    return found


def _reference(renewal: Renewal) -> tuple[int, str]:
    return renewal.asset_id, renewal.reference and loose_key(renewal.reference)


def _as(kind: str, found: ColumnMap) -> ColumnMap:
    return map_columns(kinds()[kind], found.table, found.mapping)


def applies(found: ColumnMap) -> bool:
    """Failure logs and lists of assets may have a date of replacement too, beside a date or a name of their own."""
    if (column := found.columns.get("replaced_at")) is None:
        return False
    # The user has mapped some of its columns for this kind, and none of the others speaks of failures.
    if column in found.settled or (found.settled and _as("failures", found).used.keys() <= found.used.keys()):
        return True
    if squash(split_unit(column.heading)[0]) not in map(squash, _REPLACED_AT.split(",")):
        return False
    lists_assets = "component" not in found.columns and not _as("assets", found).missing
    return "time" not in _as("failures", found).columns and (found.is_plain("replaced_at") or not lists_assets)


def evidence(found: ColumnMap) -> int:
    """The heading of its time outweighs any further columns that a failure log would know."""
    return len(found.used) if found.missing else max(len(found.used), len(_as("failures", found).used) + 1)


# After the movements, which decide the age in a position that holds a serialised part.
register(
    Kind(
        "replacements",
        gettext_lazy("Planned replacements"),
        65,
        FIELDS,
        lambda rows: Replacements(rows).write(),
        applies=applies,
        evidence=evidence,
        dates=("replaced_at",),
    )
)
