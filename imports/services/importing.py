"""Imports files: each in one transaction."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.query_planner import refresh_statistics
from imports.doubtful_rows import query_dates
from imports.effects import effects
from imports.journal import journal, noted_as_import
from imports.models.runs import FormerValues, ImportRun, RejectedRow
from imports.options import Options
from imports.readers import Limits
from imports.rows import Rows
from imports.services.mappings import from_argument
from imports.services.sources import Source, identify, in_order, new_run
from tenants.scoping import lock_organisation

Progress = Callable[[float], None]
_MOST_CONFLICTS = 1000
_ROWS_TO_REPLAN = 5000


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


def run_imports(sources: Sequence[Source], *, dry_run: bool, progress: Progress = lambda done: None) -> list[ImportRun]:
    """A run is saved in its data's own transaction, so one that is still waiting has written nothing."""
    sources = [part for source in sources for part in identify(source)]
    ordered = in_order(sources)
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
    run.notes = [*run.notes, *notes, *query_dates(rows), *rows.notes, *rows.left_out()]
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
