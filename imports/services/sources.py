"""Files waiting to be imported: what each holds, and the order that their kinds need."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from imports.errors import Undecided, UnusableFile
from imports.headings import squash
from imports.mapping import ColumnMap, describe_column, detect, is_heading
from imports.models.mappings import SavedMapping
from imports.models.runs import FormerValues, ImportRun
from imports.options import Options
from imports.readers import ReadOptions, Rejection, Table, read_tables
from imports.schema import kinds
from imports.services.mappings import applied
from imports.values import loose_key
from imports.wording import listed
from tenants.scoping import current_actor

_ROWS_TO_TELL_THE_KIND = 500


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
        return {squash(label) for content in [self.options.mapping, *saved] for label in content.get("columns", ())}

    def is_heading(self, text: str) -> bool:
        return is_heading(text) or squash(text) in self._own_headings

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


def new_run(file_name: str, options: Options, dry_run: bool) -> ImportRun:
    name = "".join(letter if letter.isprintable() else "?" for letter in file_name)[-255:]
    return ImportRun(file_name=name, options=asdict(options), dry_run=dry_run, user=current_actor())


def identify(source: Source) -> list[Source]:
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


def in_order(sources: Sequence[Source]) -> list[Source]:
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
