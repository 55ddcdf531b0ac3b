"""Tells a file's new failures from those on record, so that importing a file again adds nothing.

A failure's `key` is a digest of what was imported. It finds the record again after somebody has edited or voided it,
and shows whether they did.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import datetime, timedelta
from hashlib import blake2b
from itertools import chain, compress
from operator import itemgetter
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models.tree import Asset, ancestor_ids
from common.frames import Among
from common.text import fold
from imports.edits import chunks
from imports.lookalikes import Lookalikes
from imports.models.sap import SapRecord
from imports.rows import BATCH, Rows
from imports.sap.times import is_day
from imports.values import loose_key
from workorders.models.failures import Failure
from workorders.services.failures import save_failure, void_failure

DETAILS = (
    "reference",
    "component_id",
    "failure_code_id",
    "mode",
    "cause",
    "description",
    "downtime_hours",
    "waiting_hours",
    "delay_minutes",
    "stopped_service",
    "action",
    "last_ok_at",
)
_HASHED = [name for name in DETAILS if not name.endswith("_id")]
_hashed = itemgetter(*_HASHED)
# Further from the recorded time than this, a reference has been used twice rather than had its time corrected.
CORRECTION = timedelta(days=7)
# Exports round hours to two decimals.
ROUNDING = 0.006


def digest(failure: Failure) -> str:
    """The ids stand outside the hash, so that they can be renumbered when the organisation moves."""
    values = vars(failure)
    stated = [
        (name, fold(each) if type(each) is str else each.timestamp() if type(each) is datetime else each)
        for name, each in zip(_HASHED, _hashed(values), strict=False)
        if each or type(each) is float
    ]
    content = blake2b(repr((failure.time.timestamp(), stated)).encode(), digest_size=10).hexdigest()
    return f"{values['asset_id']}.{values['component_id'] or ''}.{values['failure_code_id'] or ''}.{content}"


def _is_stated(value: Any) -> bool:
    return value is not None and value is not False and value != ""


def _agree(name: str, one: Any, other: Any) -> bool:
    if name == "reference":
        return loose_key(one) == loose_key(other)
    if isinstance(one, float) and isinstance(other, float):
        return abs(one - other) <= ROUNDING
    return fold(one) == fold(other) if isinstance(one, str) else one == other


def _news(row: Failure, stored: Failure) -> tuple[dict[str, Any], dict[str, Any]]:
    """What the row adds to the record, and where it contradicts it."""
    added, contrary = {}, {}
    for name in DETAILS:
        new, old = getattr(row, name), getattr(stored, name)
        if _is_stated(new) and not _is_stated(old):
            added[name] = new
        elif _is_stated(new) and not _agree(name, new, old):
            contrary[name] = new
    if row.time != stored.time:
        contrary["time"] = row.time
    return added, contrary


class Sieve:
    """Tells, with no query, which keys, references and times no failure had when the import began.

    While a large file goes in, the database's statistics are stale, and each search could read all that was added.
    """

    def __init__(self) -> None:
        stored = Failure.objects.order_by().values_list("key", "reference", "time").iterator(20_000)
        self._hashes = np.sort(np.fromiter(map(hash, chain.from_iterable(stored)), np.int64))

    def possible(self, values: Sequence[Any]) -> list[Any]:
        hashes = np.fromiter(map(hash, values), np.int64)
        return list(
            compress(values, np.searchsorted(self._hashes, hashes, "right") > np.searchsorted(self._hashes, hashes))
        )


class Matcher:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.lookalikes = rows, Lookalikes(rows)
        self.last_id = self.lookalikes.last_id
        self.repeats: list[int] = []
        self._sieve = Sieve() if len(rows.table) > BATCH else None

    def only_new(self, batch: dict[int, Failure]) -> list[Failure]:
        """The failures still to be added, with their keys. The others are counted, or their records updated.

        `batch` has the failure of each row index, and all the rows of any one time.
        """
        seen: dict[str, int] = {}
        repeats = {}
        for at, failure in batch.items():
            content = digest(failure)
            count = seen[content] = seen.get(content, 0) + 1
            failure.key = f"{content}-{count}"
            if count > 1:
                repeats[at] = failure
        self.repeats += map(self.rows.number, repeats)
        if self.rows.options.repeats == "skip":
            self._take_back(repeats)
            batch = {at: failure for at, failure in batch.items() if at not in repeats}
        new = self._match(batch) if self.last_id else batch
        self.lookalikes.added(new)
        return list(new.values())

    def _take_back(self, repeats: dict[int, Failure]) -> None:
        stored = self._stored("key", [failure.key for failure in repeats.values()]) if self.last_id else []
        unedited = {each.key: each for each in stored if not each.voided_at and each.key.startswith(digest(each))}
        for at, failure in repeats.items():
            if earlier := unedited.get(failure.key):
                self.rows.updated([void_failure(earlier, _("Its row repeats another."))], rows=1)
            else:
                self.rows.leave_out(at, _("They repeat another row."))

    def _worth_a_search(self, values: Sequence[Any]) -> Iterator[Sequence[Any]]:
        return chunks(self._sieve.possible(values) if self._sieve else values)

    def _stored(self, field: str, wanted: Sequence[Any]) -> list[Failure]:
        # Excluding the empty ones lets the database use the partial indexes on key and reference.
        on_record = Failure.objects.filter(pk__lte=self.last_id).exclude(**{} if field == "time" else {field: ""})
        return [
            each
            for chunk in self._worth_a_search(wanted)
            for each in on_record.filter(**{f"{field}__in": chunk}).select_related("asset").order_by()
        ]

    def _match(self, batch: dict[int, Failure]) -> dict[int, Failure]:
        keys = Failure.objects.exclude(key="").order_by()
        same: dict[str, int] = {}
        for chunk in self._worth_a_search([failure.key for failure in batch.values()]):
            same.update(keys.filter(key__in=chunk).values_list("key", "pk"))
        self.rows.unchanged(len(same))
        taken = set(same.values())
        left = {at: failure for at, failure in batch.items() if failure.key not in same}
        assets = Asset.objects.filter(Among("pk", list({failure.asset_id for failure in left.values()}))).order_by()
        paths = {pk: f"{path}{pk}/" for pk, path in assets.values_list("pk", "path")}

        references = [failure.reference for failure in left.values() if failure.reference]
        by_reference = {stored.reference: stored for stored in self._stored("reference", references)}
        for at, failure in list(left.items()):
            if stored := by_reference.get(failure.reference):
                taken.add(stored.pk)
                self._update(at, left.pop(at), stored, paths[failure.asset_id])

        pairs = list(self._coinciding(left, paths))
        for at, stored in pairs:
            if at in left and stored.pk not in taken and not _news(left[at], stored)[1]:
                taken.add(stored.pk)
                self._update(at, row := left.pop(at), stored, paths[row.asset_id])
        timed = [stored.pk for at, stored in pairs if at in left and not (stored.voided_at or is_day(stored.time))]
        of_sap = set(SapRecord.objects.filter(Among("failure", timed)).values_list("failure", flat=True))
        for at, stored in pairs:
            if at in left and stored.pk not in taken and stored.pk in of_sap:
                taken.add(stored.pk)
                self._complete(at, row := left.pop(at), stored, paths[row.asset_id])
        self._complete_edited(left, taken)
        self.lookalikes.recognised(taken)
        return left

    def _complete_edited(self, left: dict[int, Failure], taken: set[int]) -> None:
        """Find the records that came in before their action or last sound time was known, and were edited since."""
        former = {}
        for at, row in left.items():
            if row.action or row.last_ok_at:
                bare = copy(row)
                bare.action, bare.last_ok_at = "", None
                former[f"{digest(bare)}-{row.key.rpartition('-')[2]}"] = at
        for stored in self._stored("key", list(former)):
            if stored.pk in taken:
                continue
            taken.add(stored.pk)
            row = left.pop(at := former[stored.key])
            added = {name: value for name, value in _news(row, stored)[0].items() if name in ("action", "last_ok_at")}
            if added and not stored.voided_at:
                vars(stored).update(added)
                self._save(at, stored)
            else:
                self.rows.unchanged()

    def _coinciding(self, left: dict[int, Failure], paths: dict[int, str]) -> Iterator[tuple[int, Failure]]:
        """Each row index with each failure on record that has its time and place, those on its very asset first."""
        on: dict[tuple[datetime, int], list[Failure]] = defaultdict(list)
        below: dict[tuple[datetime, int], list[Failure]] = defaultdict(list)
        for stored in self._stored("time", list({failure.time for failure in left.values()})):
            on[stored.time, stored.asset_id].append(stored)
            for pk in stored.asset.ancestor_ids:
                below[stored.time, pk].append(stored)
        times = {time for time, _pk in on}
        for at, row in left.items():
            if row.time in times:
                path = paths[row.asset_id]
                in_line = [each for pk in reversed(ancestor_ids(path)) for each in on.get((row.time, pk), ())]
                in_line += below.get((row.time, row.asset_id), ())
                yield from ((at, stored) for stored in in_line if _same_place(row, path, stored))

    def _complete(self, at: int, row: Failure, stored: Failure, path: str) -> None:
        """As when the log comes first and SAP's export after it: the two are one failure, and SAP's account stands."""
        added = _news(row, stored)[0]
        if len(path) > len(stored.asset.child_path):
            added["asset_id"] = row.asset_id
        if not stored.key:
            # So that the row finds its failure again, whatever becomes of that.
            added["key"] = row.key
        for name, value in added.items():
            setattr(stored, name, value)
        if added:
            self._save(at, stored)
        else:
            self.rows.unchanged()
        self.lookalikes.merged(at)

    def _save(self, at: int, stored: Failure) -> None:
        try:
            self.rows.updated([save_failure(stored)], rows=1)
        except ValidationError as error:
            self.rows.refuse(at, error)

    def _update(self, at: int, row: Failure, stored: Failure, path: str) -> None:
        added, contrary = _news(row, stored)
        same_place = _same_place(row, path, stored)
        if not same_place:
            contrary["asset_id"] = row.asset_id
        elif len(path) > len(stored.asset.child_path):
            added["asset_id"] = row.asset_id
        unedited = stored.key.startswith(digest(stored))
        names = {"reference": stored.reference, "failure": stored}
        if row.time != stored.time and not (same_place and abs(row.time - stored.time) <= CORRECTION):
            self.rows.reject(
                at, "reference", _("Another failure has the reference “%(reference)s”: %(failure)s.") % names
            )
        elif stored.voided_at or not (added or contrary):
            self.rows.unchanged()
        elif contrary and not unedited and not self.rows.options.overwrite:
            cause = _("The row differs from the failure %(failure)s, which was entered or edited here and is kept.")
            self.rows.reject(at, "reference", cause % names)
        else:
            for name, value in (added | contrary).items():
                setattr(stored, name, value)
            if unedited:
                stored.key = f"{digest(stored)}-{row.key.rpartition('-')[2]}"
            self._save(at, stored)

    def report(self) -> None:
        self.rows.report_repeats(self.repeats)
        self.lookalikes.report()


def _same_place(row: Failure, path: str, stored: Failure) -> bool:
    """The same asset, or a position and the asset above it, where one of the two names the place more closely."""
    other = stored.asset.child_path
    return path == other or (
        bool(row.component_id or stored.component_id) and (path.startswith(other) or other.startswith(path))
    )
