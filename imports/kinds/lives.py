"""Tables of ages. Every column that is not one of the fields is kept, as a covariate."""

import json
from collections import defaultdict
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import ComponentType
from common.text import fold
from imports import values
from imports.codes import COMPONENT_HEADINGS, NamedComponents
from imports.headings import split_unit
from imports.readers import Column
from imports.rows import Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values.base import is_blank
from imports.values.words import NO, YES, meanings_of
from imports.wording import listed
from reliability.models.lives import ImportedLife
from reliability.services.imported_lives import add_last_ok_ages, add_lives, check_life, interval_start, mode_spellings

_ENDINGS = meanings_of(
    yes=f"{YES}, failed, failure, fail, falha, falhou, ausfall",
    no=f"{NO}, suspended, suspension, censored, running, suspenso, zensiert",
)
_OWN = [
    Field("component", Type.KEY, COMPONENT_HEADINGS, required=True, max_length=length_of(ComponentType, "code")),
    Field(
        "age",
        Type.NUMBER,
        "life, lifetime, time to failure, ttf, age at failure, age at removal, idade, vida, alter, lebensdauer",
        required=True,
    ),
    Field(
        "failed",
        Type.TEXT,
        "is failure, is failed, f or s, f/s, event, falhou, ausgefallen",
        required=True,
        only_with="age",
    ),
    Field("entry_age", Type.NUMBER, "age at entry, entry, start age, idade inicial, eintrittsalter", only_with="age"),
    Field(
        "last_ok_age",
        Type.NUMBER,
        "age when last sound, last ok, last good age, last sound age, age at last ok, last seen ok, "
        "age at last inspection, last inspected, idade na última inspeção, última idade em bom estado, "
        "alter bei letzter prüfung, zuletzt in ordnung",
        only_with="age",
    ),
    Field("count", Type.NUMBER, "quantity, qty, number in state, quantidade, anzahl", only_with="age"),
    Field(
        "mode",
        Type.TEXT,
        "failure mode, modo, modo de falha, fehlerart, ausfallart",
        max_length=length_of(ImportedLife, "mode"),
        only_with="age",
    ),
    Field("age_unit", Type.TEXT, "unit of measure", max_length=length_of(ImportedLife, "unit"), only_with="age"),
]
# Covariates all the same. They are named so that they cannot make the file look like one of another kind.
_SHARED = "asset position serial model code name parent level reference description reason failure_code"
FIELDS = [*_OWN, *(Field(name, Type.TEXT, only_with="failed") for name in _SHARED.split())]
_HOURS = ("h", "hr", "hrs", "hour", "hours", "horas", "std", "stunden")


def write(rows: Rows) -> None:
    components, modes = NamedComponents(rows), mode_spellings()
    endings, covariates = _endings(rows), _covariates(rows)
    heading_unit = rows.found.columns["age"].unit[: length_of(ImportedLife, "unit")]
    last_ok_unit = _unit(column.unit) if (column := rows.found.columns.get("last_ok_age")) else ""
    by_component: dict[int, list[ImportedLife]] = defaultdict(list)
    for row in rows.get(rows.pending()):
        mode = "" if is_blank(row.mode) or not endings[row.at] else row.mode
        unit = heading_unit if is_blank(row.age_unit) else row.age_unit
        life = ImportedLife(
            age=row.age,
            failed=endings[row.at],
            last_ok_age=row.last_ok_age,
            entry_age=row.entry_age or 0.0,
            count=1 if row.count is None else row.count,
            mode=mode and modes.setdefault(fold(mode).removesuffix("."), " ".join(rows.spelling("mode", mode).split())),
            unit=_unit(unit),
            covariates={name: cells[row.at] for name, cells in covariates.items() if cells[row.at] is not None},
        )
        try:
            _check_same_unit(life, last_ok_unit)
            check_life(life)
            life.component_id = components.get_or_make(row.component).pk
        except ValidationError as error:
            rows.refuse(row.at, error)
        else:
            life.count, life.last_ok_age = int(life.count), interval_start(life)
            by_component[life.component_id].append(life)
    new = [life for lives in by_component.values() for life in _not_there_yet(rows, lives)]
    rows.created(add_lives(new), rows=len(new))


def _unit(written: str) -> str:
    return "h" if written.lower() in _HOURS else "km" if written.lower() == "km" else written


def _check_same_unit(life: ImportedLife, last_ok_unit: str) -> None:
    if life.last_ok_age and life.unit and last_ok_unit and fold(last_ok_unit) != fold(life.unit):
        message = _("This column is in %(unit)s and the age in %(other)s. Give both in one unit.")
        raise ValidationError({"last_ok_age": message % {"unit": last_ok_unit, "other": life.unit}})


def _endings(rows: Rows) -> list[bool]:
    """F and S mean failed and suspended, but T and F true and false, and S and N yes and no."""
    column = rows.found.columns["failed"]
    words = {fold(str(cell)) for cell in column.distinct}
    letters = {"f": "no" if words & {"t", "v"} else "yes", "s": "yes" if "n" in words else "no"}
    parsed = values.parse_choices(column, _ENDINGS | letters, _("yes, no"))
    for at, ending in enumerate(parsed.values):
        if ending is None:
            rows.reject(at, "failed", parsed.problems.get(at, _("The row needs a value here.")))
    return [ending == "yes" for ending in parsed.values]


def _covariates(rows: Rows) -> dict[str, list[Any]]:
    own = [rows.found.columns[field.name] for field in _OWN if field.name in rows.found.columns]
    ignored = [column for column in rows.found.unused if column in rows.found.settled]
    columns = [column for column in rows.table.columns if column not in (*own, *ignored) and column.heading]
    rows.found.settled.update(columns)
    if columns:
        rows.notes.append(
            _("These columns are kept as covariates: %(columns)s.")
            % {"columns": listed((f"“{column.label[:60]}”" for column in columns), 30)}
        )
    words = [column for name, column in rows.found.columns.items() if name in ("component", "failed", "mode")]
    conventions = replace(rows.conventions, words=words)
    found: dict[str, list[Any]] = {}
    for column in columns:
        name = split_unit(column.heading)[0]
        found[column.label if name in found or not name else name] = _cells(rows, column, conventions)
    return found


def _cells(rows: Rows, column: Column, conventions: values.Conventions) -> list[Any]:
    if any(character.isdigit() for cell in column.distinct for character in str(cell)):
        numbers = values.parse_numbers(column, conventions)
        if not numbers.problems:
            rows.notes += numbers.notes
            return [None if number != number else number for number in numbers.values.tolist()]
        if 2 * len(numbers.problems) < len(rows.table):
            at, cause = min(numbers.problems.items())
            note = _("The covariate “%(column)s” is kept as text because of row %(row)s: %(cause)s")
            rows.notes.append(note % {"column": column.label, "row": rows.number(at), "cause": cause})
    spellings = values.usual_spellings(column)
    texts = values.parse_texts(column).values
    return [None if is_blank(text) else spellings.get(values.loose_key(text), text) for text in texts]


def _not_there_yet(rows: Rows, lives: list[ImportedLife]) -> list[ImportedLife]:
    """Rows have no key and ties are real, so a file repeats an earlier one only where it shares half of its rows."""
    earlier = list(ImportedLife.objects.filter(component=lives[0].component_id, voided_at=None))
    twins = _twins(rows, lives, earlier)
    if len(twins) * 2 < min(len(earlier), len(lives)):
        twins = {}
    if others := len(earlier) - len(twins):
        note = _(
            "%(component)s also has %(count)s rows of lives from earlier files. If this file replaces them, void "
            "them, or the same parts count twice."
        )
        rows.notes.append(note % {"component": lives[0].component.code, "count": others})
    completed = []
    for at, twin in twins.items():
        if lives[at].last_ok_age not in (None, twin.last_ok_age):
            twin.last_ok_age, twin.covariates = lives[at].last_ok_age, lives[at].covariates
            completed.append(twin)
    rows.updated(add_last_ok_ages(completed), rows=len(completed))
    rows.unchanged(len(twins) - len(completed))
    return [life for at, life in enumerate(lives) if at not in twins]


def _twins(rows: Rows, lives: list[ImportedLife], earlier: list[ImportedLife]) -> dict[int, ImportedLife]:
    """Return the earlier life that each of the file's repeats, by its place in `lives`.

    The two have the same age when last sound, unless the file has no such column or the earlier life has no such age.
    """
    column = rows.found.columns.get("last_ok_age")
    # Release 0.1.0 kept that column as a covariate.
    ignored = fold(split_unit(column.heading)[0]) if column else None
    waiting = defaultdict(list)
    for life in earlier:
        waiting[_content(life, ignored), life.last_ok_age if column else None].append(life)
    contents, twins = [_content(life, ignored) for life in lives], {}
    for last_ok_ages in ([life.last_ok_age for life in lives], [None] * len(lives)):
        for at, key in enumerate(zip(contents, last_ok_ages, strict=True)):
            if at not in twins and waiting.get(key):
                twins[at] = waiting[key].pop()
    return twins


def _content(life: ImportedLife, ignored: str | None) -> tuple[Any, ...]:
    covariates = {
        fold(name): fold(value) if isinstance(value, str) else float(value)
        for name, value in life.covariates.items()
        if fold(name) != ignored
    }
    return (
        life.age,
        life.failed,
        life.entry_age,
        life.count,
        life.mode,
        life.unit,
        json.dumps(covariates, sort_keys=True),
    )


register(Kind("lives", gettext_lazy("Lives"), 80, FIELDS, write))
