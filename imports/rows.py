"""A mapped table as a kind's `write` sees it: typed values to read, and a tally of what became of each row."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC
from functools import cache
from itertools import groupby
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from numpy.typing import NDArray

from imports import values
from imports.errors import Undecided
from imports.mapping import ColumnMap
from imports.meanings import MOST_WORDS, Vocabulary
from imports.options import Options
from imports.parsing import parse_field
from imports.ranges import Ranges, extend
from imports.readers import Column, Rejection
from imports.schema import Field, Type
from imports.values.base import is_blank
from imports.wording import listed

BATCH = 10_000


class Row(SimpleNamespace):
    """`at`, the row's index, and an attribute for each field. Empty is "" for keys and text, and None for the rest."""


class Rows:
    def __init__(self, found: ColumnMap, options: Options, progress: Callable[[float], None]) -> None:
        self.found, self.table, self.options, self.progress = found, found.table, options, progress
        self.notes = list(self.table.notes)
        self.counts: Counter[str] = Counter()
        self._problems: dict[int, tuple[str, str]] = {}
        self._spellings: dict[str, Callable[[str], str]] = {}
        self._skipped: list[int] = []
        self._ranges: dict[str, dict[str, Ranges]] = defaultdict(lambda: defaultdict(list))
        self._fields = found.kind.fields
        self.repeats: list[int] = []
        self.conflicts: list[tuple[int, str]] = []
        self._left_out: dict[str, list[int]] = defaultdict(list)
        self._asked: dict[str, Counter[str]] = defaultdict(Counter)
        mapped = options.user_mapping.values
        self.vocabularies = {each.name: Vocabulary(each, mapped.get(each.name, {})) for each in found.kind.fields}
        fields = [each for each in found.kind.fields if each.name in found.columns]
        self.conventions = values.Conventions(
            self.table,
            timezone.get_current_timezone(),
            options.date_order,
            self.table.decimal or options.decimal_mark,
            [found.columns[each.name] for each in fields if each.type.is_words],
        )
        self.values = {each.name: self._read(each.name) for each in fields}

    def _read(self, field: str) -> NDArray[Any]:
        parsed = parse_field(self.found, self.vocabularies[field], self.conventions)
        self.notes += parsed.notes
        for at, cause in parsed.problems.items():
            self.reject(at, field, cause)
        return parsed.values

    def pending(self) -> NDArray[np.intp]:
        """The indices of the rows that have been neither rejected nor skipped."""
        sound = np.ones(len(self.table), bool)
        sound[[*self._problems, *self._skipped]] = False
        return np.flatnonzero(sound)

    def get(self, indices: NDArray[np.intp]) -> list[Row]:
        fields = self._fields
        names = ["at", *(each.name for each in fields)]
        columns = [indices.tolist(), *(self._python(each, indices) for each in fields)]
        rows = [Row() for _at in columns[0]]
        for row, cells in zip(rows, zip(*columns, strict=True), strict=True):
            row.__dict__.update(zip(names, cells, strict=False))
        return rows

    def restate(self, fields: Sequence[Field], **columns: NDArray[Any]) -> None:
        """From now on the rows have another kind's fields, so that its `write` can take over."""
        self._fields = fields
        self.values |= columns

    def _python(self, wanted: Field, indices: NDArray[np.intp]) -> list[Any]:
        if wanted.name not in self.values:
            return ["" if wanted.type in (Type.KEY, Type.TEXT) else None] * len(indices)
        cells = self.values[wanted.name][indices].tolist()
        if wanted.type is Type.MOMENT:
            return [cell and cell.replace(tzinfo=UTC) for cell in cells]
        return cells if wanted.type.is_words else [None if math.isnan(cell) else cell for cell in cells]

    def batches(self, by: NDArray[Any]) -> Iterator[list[Row]]:
        """The pending rows in the order of `by`, which has a value for every row. Equal values share a batch."""
        indices = self.pending()
        indices = indices[np.argsort(by[indices], kind="stable")]
        ordered, start = by[indices], 0
        while start < len(indices):
            end = int(np.searchsorted(ordered, ordered[min(start + BATCH, len(indices)) - 1], side="right"))
            yield self.get(indices[start:end])
            self.progress(end / len(indices))
            start = end

    def spelling(self, field: str, text: str) -> str:
        """The way in which the field's column most often spells this. A dash or “n/a” is nothing."""
        if field not in self.found.columns:
            return text
        if field not in self._spellings:
            self._spellings[field] = _speller(self.values[field])
        return self._spellings[field](text)

    def meaning(self, field: str, word: str) -> Any:
        """What the user's mapping or the field's `choices` say that a word means. None if neither does."""
        return self.vocabularies[field].meaning(word)

    def ask(self, field: str, word: str) -> None:
        """Offer a word that names nothing on record for the user to replace."""
        if field in self.found.columns and (word in self._asked[field] or len(self._asked[field]) < MOST_WORDS):
            self._asked[field][word] += 1

    def _said(self, field: str, word: str) -> str:
        vocabulary = self.vocabularies[field]
        return str(vocabulary.meaning(word) or "") if vocabulary.field.allowed else ""

    def require_a_meaning(self, field: str) -> None:
        """With none of a column's words known, the user has a question to answer rather than rows to mend."""
        words = self.vocabularies[field].words_in(self.found.columns[field]) if field in self.values else {}
        if words and all(self.meaning(field, word) is None for word in words):
            message = _(
                "Say what the values under “%(column)s” mean: %(words)s. Each is one of: %(choices)s (--mapping)."
            )
            names = {"words": listed(sorted(words), 20), "choices": ", ".join(self.vocabularies[field].field.allowed)}
            raise Undecided(message % {"column": self._label(field), **names}, "mapping")

    def words(self) -> list[dict[str, Any]]:
        """The words that a user may map, with their numbers of rows and present meanings."""
        found = []
        for name, column in self.found.columns.items():
            vocabulary = self.vocabularies[name]
            has_meanings = bool(vocabulary.field.allowed)
            counted = vocabulary.words_in(column) if has_meanings else self._asked[name]
            entries = [
                {
                    "field": name,
                    "word": word,
                    "rows": count,
                    "meaning": self._said(name, word),
                }
                for word, count in counted.most_common()
            ]
            found += sorted(entries, key=lambda entry: bool(entry["meaning"]))[:MOST_WORDS]
        return found

    def number(self, at: int) -> int:
        return int(self.table.row_numbers[at])

    def reject(self, at: int, field: str, cause: str) -> None:
        """A row's first cause stands."""
        self._problems.setdefault(at, (field, cause))

    def forgive(self, is_left_out: Callable[[Row], bool], *, keep: str) -> None:
        """What is wrong in a row that will not count does not matter, unless it is the field `keep`."""
        for row in self.get(np.array(list(self._problems), np.intp)):
            if self._problems[row.at][0] != keep and is_left_out(row):
                del self._problems[row.at]

    def refuse(self, at: int, error: ValidationError) -> None:
        """Reject a row for a service's refusal, at the column of the field that it names."""
        field = next(iter(error.error_dict)) if hasattr(error, "error_dict") else ""
        self.reject(at, field, " ".join(error.messages))

    def created(self, records: Iterable[Model], *, rows: int) -> None:
        """`rows` is 0 for records made on the way, such as a position that a failure names."""
        self._record("created", records, rows)

    def updated(self, records: Iterable[Model], *, rows: int) -> None:
        self._record("updated", records, rows)

    def unchanged(self, rows: int = 1) -> None:
        self.counts["unchanged"] += rows

    def skip(self, at: int) -> None:
        """Leave out a row that only repeats another."""
        self._skipped.append(at)
        self.unchanged()

    def set_aside(self, at: int) -> None:
        """The row has been dealt with and counted."""
        self._skipped.append(at)

    def report_repeats(self, numbers: Iterable[int]) -> None:
        self.repeats = sorted(numbers)
        if self.repeats and not self.options.repeats:
            note = _(
                "Rows that repeat another exactly: %(count)s, in rows %(rows)s. They count as records of their own "
                "unless you choose, or chose before, to count them once (--repeats skip)."
            )
            self.notes.append(note % {"count": len(self.repeats), "rows": listed(self.repeats)})

    def leave_out(self, at: int, reason: StrOrPromise) -> None:
        """Skip a row that is not to be imported, whatever is wrong with its cells."""
        self._problems.pop(at, None)
        self._skipped.append(at)
        self._left_out[str(reason)].append(self.number(at))
        self.counts["skipped"] += 1

    def left_out(self) -> list[str]:
        """Notes on the columns and the rows that were not imported."""
        note = _("These columns are not known and were not imported: %(columns)s.")
        unknown = [column for column in self.found.unused if column not in self.found.settled]
        notes = [note % {"columns": listed((f"“{each.label[:60]}”" for each in unknown), 30)}] if unknown else []
        note = _("Rows skipped: %(count)s (%(rows)s). %(reason)s")
        return notes + [
            note % {"count": len(numbers), "rows": listed(sorted(numbers), 5), "reason": reason}
            for reason, numbers in self._left_out.items()
        ]

    def conflict(self, at: int, text: str) -> None:
        """The row says something else than an edit made here, which is kept. The rest of the row is imported."""
        self.conflicts.append((self.number(at), text))

    def _record(self, action: str, records: Iterable[Model], rows: int) -> None:
        self.counts[action] += rows
        for meta, alike in groupby(records, attrgetter("_meta")):
            extend(self._ranges[action][meta.label_lower], map(attrgetter("pk"), alike))

    def records(self) -> dict[str, dict[str, Ranges]]:
        return {action: dict(ranges) for action, ranges in self._ranges.items()}

    def rejections(self) -> Sequence[Rejection]:
        found = [
            Rejection(self.number(at), self._label(field), cause, self.table.row(at))
            for at, (field, cause) in self._problems.items()
        ]
        return sorted([*self.table.rejected, *found], key=lambda rejection: rejection.row)

    def _label(self, field: str) -> str:
        columns = (self.found.columns.get(field), self.found.times.get(field))
        return " + ".join(column.label for column in columns if column)


def _speller(texts: NDArray[Any]) -> Callable[[str], str]:
    usual = values.usual_spellings(Column.of("", texts))

    @cache
    def spell(text: str) -> str:
        return "" if is_blank(text) else usual.get(values.loose_key(text), text)

    return spell
