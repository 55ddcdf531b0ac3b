"""Imports files: each in one transaction, and in the order that their kinds need."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.query_planner import refresh_statistics
from imports.effects import effects
from imports.errors import Undecided, UnusableFile
from imports.headings import fold
from imports.journal import journal, noted_as_import
from imports.mapping import ColumnMap, describe_column, detect, is_heading
from imports.models.mappings import SavedMapping
from imports.models.runs import FormerValues, ImportRun, RejectedRow
from imports.options import Options
from imports.readers import Limits, ReadOptions, Rejection, Table, read_tables
from imports.rows import Rows, listed
from imports.schema import kinds
from imports.services.mappings import applied, from_argument
from imports.values import loose_key
from tenants.scoping import current_actor, lock_organisation

Progress = Callable[[float], None]
_ROWS_TO_TELL_THE_KIND = 500
_MOST_CONFLICTS = 1000
_ROWS_TO_REPLAN = 5000


@dataclass(eq=False)
class Source:
    """A waiting run, and what is known of it on the way."""

    run: ImportRun
    path: Path | None = None
    rejections: Sequence[Rejection] = field(default_factory=list)
    former: Sequence[FormerValues] = field(default_factory=list)

    @property
    def options(self) -> Options:
        return Options(**self.run.options)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.path.open("rb") if self.path else self.run.file.storage.open(self.run.file.name or "") as file:
                yield file
        except OSError as error:
            raise UnusableFile(_("The file cannot be read: %(cause)s.") % {"cause": error.strerror or error}) from error

    @cached_property
    def _own_headings(self) -> set[str]:
        saved = SavedMapping.objects.values_list("content", flat=True)
        return {fold(label) for content in [self.options.mapping, *saved] for label in content.get("columns", ())}

    def is_heading(self, text: str) -> bool:
        return is_heading(text) or fold(text) in self._own_headings

    def read_as(self, table: Table) -> tuple[ColumnMap, Options, list[str]]:
        options, notes = applied(self.options, table)
        self.run.mapping = options.mapping
        return detect(table, self.run.kind or options.kind, options.user_mapping), options, notes

    def tables(self, first_rows: int | None = None) -> list[Table]:
        encoding = self.options.encoding or self.options.user_mapping.encoding
        with self.open() as file:
            tables = read_tables(file, ReadOptions(self.is_heading, encoding, first_rows=first_rows))
        for table in tables:
            table.file_name = self.run.file_name
        return [table for table in tables if self.run.sheet in ("", table.sheet)]

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Whatever makes the whole file unusable becomes the run's error."""
        try:
            yield
        except (UnusableFile, ValidationError) as error:
            self.run.state = ImportRun.State.UNUSABLE
            self.run.error = " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
            self.run.needs = error.option if isinstance(error, Undecided) else ""


def import_files(
    files: Iterable[str | Path],
    *,
    dry_run: bool = False,
    create_assets: bool = False,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    kind: str | None = None,
    mapping: str | Path | None = None,
    repeats: str | None = None,
    overwrite: bool = False,
    progress: Progress = lambda done: None,
) -> list[ImportRun]:
    """The runs come in the order of `files`: one for each, or one for each table of a workbook that has several."""
    reading = (kind or "", (date_order or "").lower(), decimal or "", encoding or "")
    options = Options(create_assets, *reading, from_argument(mapping) if mapping else {}, repeats or "", overwrite)
    sources = [Source(new_run(Path(path).name, options, dry_run), Path(path)) for path in files]
    if not dry_run and not getattr(settings, "SCRATCH", False):
        for source in sources:
            with source.attempt(), source.open() as file:
                if File(file).size <= Limits().bytes:
                    source.run.file.save("", File(file), save=False)
    return run_imports(sources, dry_run=dry_run, progress=progress)


def new_run(file_name: str, options: Options, dry_run: bool) -> ImportRun:
    name = "".join(letter if letter.isprintable() else "?" for letter in file_name)[-255:]
    return ImportRun(file_name=name, options=asdict(options), dry_run=dry_run, user=current_actor())


def run_imports(sources: Sequence[Source], *, dry_run: bool, progress: Progress = lambda done: None) -> list[ImportRun]:
    """A run is saved in its data's own transaction, so one that is still waiting has written nothing."""
    sources = [part for source in sources for part in _identify(source)]
    ordered = _in_order(sources)
    _note_unused_mapping(sources)
    # A trial is the real import, undone at the end, so that each file sees what the earlier ones would add.
    with transaction.atomic() if dry_run else nullcontext():
        for done, source in enumerate(ordered):
            with transaction.atomic():
                if not source.run.error:
                    with source.attempt():
                        _import(source, lambda share, done=done: progress((done + share) / len(ordered)))  # type: ignore[misc]
                if not dry_run:
                    _save(source)
        if dry_run:
            transaction.set_rollback(True)
    if dry_run:
        with transaction.atomic():
            for source in sources:
                source.run.records = {}
                _save(source)
    elif sum(source.run.created for source in sources) >= _ROWS_TO_REPLAN:
        refresh_statistics({apps.get_model(name) for each in sources for name in each.run.records.get("created", ())})
    return [source.run for source in sources]


def _note_unused_mapping(sources: Sequence[Source]) -> None:
    for source in sources[:1]:
        if (kind := source.options.user_mapping.kind) and not any(
            each.run.mapping.get("kind") == kind for each in sources
        ):
            source.run.notes.append(_("The mapping is for %(kind)s, and fits none of the files.") % {"kind": kind})


def _identify(source: Source) -> list[Source]:
    """Find the kind from the first rows. A workbook becomes one source for each sheet that is of some kind."""
    tables: list[Table] = []
    with source.attempt():
        tables = source.tables(_ROWS_TO_TELL_THE_KIND)
    if len(tables) > 1:
        known = [table for table in tables if sum(map(source.is_heading, table.headings)) > 1] or tables[:1]
        if others := [f"“{table.sheet}”" for table in tables if not any(table is each for each in known)]:
            source.run.notes = [_("These sheets hold no known table: %(sheets)s.") % {"sheets": listed(others)}]
        tables = known
    parts = [source, *(_further_sheet(source) for _table in tables[1:])]
    for part, table in zip(parts, tables, strict=False):
        part.run.sheet = table.sheet if len(parts) > 1 else part.run.sheet
        part.run.columns = [describe_column(column) for column in table.columns]
        with part.attempt():
            part.run.kind = part.read_as(table)[0].kind.name
    if len(parts) > 1:
        # Saved now, so that a worker which takes over finds every sheet.
        with transaction.atomic():
            for part in parts:
                part.run.save()
    return parts


def _further_sheet(source: Source) -> Source:
    first = source.run
    run = new_run(first.file_name, source.options, first.dry_run)
    run.file, run.job_id = first.file.name, first.job_id
    return Source(run, source.path)


def _in_order(sources: Sequence[Source]) -> list[Source]:
    ordered = [source for source in sources if not source.run.kind]
    for kind in kinds().values():
        alike = [source for source in sources if source.run.kind == kind.name]
        ordered += _parents_first(alike) if kind.is_tree and len(alike) > 1 else alike
    return ordered


def _parents_first(sources: list[Source]) -> list[Source]:
    defines: dict[Source, set[str]] = {source: set() for source in sources}
    needs = dict(defines)
    for source in sources:
        with source.attempt():
            columns = source.read_as(source.tables()[0])[0].columns
            codes, parents = (
                {loose_key(str(cell)) for cell in columns[name].distinct if cell} if name in columns else set()
                for name in ("code", "parent")
            )
            defines[source], needs[source] = codes, parents - codes
    ordered, left = [], list(sources)
    while left:
        ordered.append(min(left, key=lambda source: sum(len(needs[source] & defines[other]) for other in left)))
        left.remove(ordered[-1])
    return ordered


@transaction.atomic
def _import(source: Source, progress: Progress) -> None:
    run = source.run
    found, options, notes = source.read_as(source.tables()[0])
    run.columns = found.describe()
    rows = Rows(found, options, lambda share: progress(0.2 + 0.8 * share))
    progress(0.2)
    # One import at a time in an organisation: two would each take the same row for new.
    lock_organisation()
    try:
        _write(source, rows)
    finally:
        run.words = rows.words()
    source.rejections = rows.rejections()
    run.state, run.finished_at = ImportRun.State.DONE, timezone.now()
    run.notes = [*run.notes, *notes, *rows.notes, *rows.left_out()]
    run.skipped, run.repeats, run.conflicts = (
        rows.counts["skipped"],
        rows.repeats,
        sorted(rows.conflicts)[:_MOST_CONFLICTS],
    )
    if len(rows.conflicts) > _MOST_CONFLICTS:
        run.notes.append(_("Only the first of %(count)s conflicts are listed.") % {"count": len(rows.conflicts)})
    run.rows, run.rejected = len(found.table) + len(found.table.rejected), len(source.rejections)
    run.created, run.updated, run.unchanged = (rows.counts[name] for name in ("created", "updated", "unchanged"))
    if not run.rows:
        run.notes.append(_("The file has headings but no rows."))


def _write(source: Source, rows: Rows) -> None:
    run = source.run
    if getattr(settings, "SCRATCH", False):
        with noted_as_import(str(run)):
            rows.found.kind.write(rows)
        return
    with noted_as_import(str(run)), journal() as written:
        rows.found.kind.write(rows)
    created, former = written.created(rows.records().get("created", {})), list(written.former_values())
    run.records = rows.records() | {"created": created} | ({} if written.is_complete else {"incomplete": True})
    run.effects, source.former = effects(created, former), [] if run.dry_run else former


def _save(source: Source) -> None:
    source.run.save()
    for each in source.former:
        each.run = source.run
    FormerValues.objects.bulk_create(source.former, batch_size=2000)
    for start in range(0, len(source.rejections), 5000):
        RejectedRow.objects.bulk_create(
            RejectedRow(run=source.run, row=each.row, column=each.column, cause=each.cause, cells=each.cells)
            for each in source.rejections[start : start + 5000]
        )
    source.rejections, source.former = [], []
