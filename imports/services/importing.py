"""Imports files: each in one transaction, and in the order that their kinds need."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from imports.errors import Undecided, UnusableFile
from imports.mapping import describe_column, detect, is_heading
from imports.models.runs import ImportRun, RejectedRow
from imports.options import Options
from imports.readers import Limits, ReadOptions, Rejection, Table, read_tables
from imports.rows import Rows, listed
from imports.schema import kinds
from imports.values import loose_key
from tenants.scoping import current_actor, lock_organisation

Progress = Callable[[float], None]
_ROWS_TO_TELL_THE_KIND = 500


@dataclass(eq=False)
class Source:
    """A waiting run, and what is known of it on the way."""

    run: ImportRun
    path: Path | None = None
    rejections: Sequence[Rejection] = field(default_factory=list)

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

    def tables(self, first_rows: int | None = None) -> list[Table]:
        with self.open() as file:
            tables = read_tables(file, ReadOptions(is_heading, self.options.encoding, first_rows=first_rows))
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
) -> list[ImportRun]:
    """The runs come in the order of `files`: one for each, or one for each table of a workbook that has several."""
    options = Options(create_assets, kind or "", (date_order or "").lower(), decimal or "", encoding or "")
    sources = [Source(new_run(Path(path).name, options, dry_run), Path(path)) for path in files]
    if not dry_run and not getattr(settings, "SCRATCH", False):
        for source in sources:
            with source.attempt(), source.open() as file:
                if File(file).size <= Limits().bytes:
                    source.run.file.save("", File(file), save=False)
    return run_imports(sources, dry_run=dry_run)


def new_run(file_name: str, options: Options, dry_run: bool) -> ImportRun:
    name = "".join(letter if letter.isprintable() else "?" for letter in file_name)[-255:]
    return ImportRun(file_name=name, options=asdict(options), dry_run=dry_run, user=current_actor())


def run_imports(sources: Sequence[Source], *, dry_run: bool, progress: Progress = lambda done: None) -> list[ImportRun]:
    """A run is saved in its data's own transaction, so one that is still waiting has written nothing."""
    sources = [part for source in sources for part in _identify(source)]
    ordered = _in_order(sources)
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
    return [source.run for source in sources]


def _identify(source: Source) -> list[Source]:
    """Find the kind from the first rows. A workbook becomes one source for each sheet that is of some kind."""
    tables: list[Table] = []
    with source.attempt():
        tables = source.tables(_ROWS_TO_TELL_THE_KIND)
    if len(tables) > 1:
        known = [table for table in tables if sum(map(is_heading, table.headings)) > 1] or tables[:1]
        if others := [f"“{table.sheet}”" for table in tables if not any(table is each for each in known)]:
            source.run.notes = [_("These sheets hold no known table: %(sheets)s.") % {"sheets": listed(others)}]
        tables = known
    parts = [source, *(_further_sheet(source) for _table in tables[1:])]
    for part, table in zip(parts, tables, strict=False):
        part.run.sheet = table.sheet if len(parts) > 1 else part.run.sheet
        part.run.columns = [describe_column(column) for column in table.columns]
        with part.attempt():
            part.run.kind = detect(table, part.options.kind).kind.name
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
            columns = detect(source.tables()[0], source.run.kind).columns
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
    found = detect(source.tables()[0], run.kind)
    run.columns = found.describe()
    rows = Rows(found, source.options, lambda share: progress(0.2 + 0.8 * share))
    progress(0.2)
    # One import at a time in an organisation: two would each take the same row for new.
    lock_organisation()
    found.kind.write(rows)
    source.rejections = rows.rejections()
    run.state, run.records, run.notes = ImportRun.State.DONE, rows.records(), [*run.notes, *rows.notes]
    run.rows, run.rejected = len(found.table) + len(found.table.rejected), len(source.rejections)
    run.created, run.updated, run.unchanged = (rows.counts[name] for name in ("created", "updated", "unchanged"))
    if not run.rows:
        run.notes.append(_("The file has headings but no rows."))


def _save(source: Source) -> None:
    source.run.save()
    for start in range(0, len(source.rejections), 5000):
        RejectedRow.objects.bulk_create(
            RejectedRow(run=source.run, row=each.row, column=each.column, cause=each.cause, cells=each.cells)
            for each in source.rejections[start : start + 5000]
        )
    source.rejections = []
