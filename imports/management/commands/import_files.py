import json
import sys
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from common.progress import terminal_progress
from imports.arguments import add_reading_arguments, reading_options
from imports.models.runs import ImportRun
from imports.services.importing import import_files
from tenants.commands import chosen_organisations
from tenants.scoping import scope

COUNTS = ("rows", "rejected", "created", "updated", "unchanged", "skipped")


class Command(BaseCommand):
    help = "Import files, in any order. Exit status: 0; 1 if rows were rejected; 2 if a file is unusable."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--org", required=True, metavar="SLUG")
        parser.add_argument("--dry-run", action="store_true", help="report what would happen, and change no record")
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")
        parser.add_argument("--create-assets", action="store_true", help="create assets that are named but not defined")
        parser.add_argument("--overwrite", action="store_true", help="let the files win over edits made here")
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        (organisation,) = chosen_organisations(options["org"])
        choices = {name: options[name] for name in ("dry_run", "create_assets", "overwrite")} | reading_options(options)
        with scope(organisation):
            try:
                with terminal_progress("Importing") as progress:
                    runs = import_files(options["files"], progress=progress, **choices)
            except ValidationError as error:
                raise CommandError(" ".join(error.messages), returncode=2) from error
            for run in runs:
                for message in run.messages():
                    self.stderr.write(message)
        if options["json"]:
            self.stdout.write(json.dumps({"imported": list(map(_counts, runs)), "dry_run": options["dry_run"]}))
        else:
            for run in runs:
                self.stdout.write(_summary(run))
            if options["dry_run"]:
                self.stdout.write("This was a dry run: no record was changed.")
        if status := max(2 if run.error else 1 if run.rejected else 0 for run in runs):
            sys.exit(status)


def _counts(run: ImportRun) -> dict[str, Any]:
    counts = {name: getattr(run, name) for name in COUNTS}
    return {
        "file": run.file_name,
        "kind": run.kind or None,
        **counts,
        "conflicts": len(run.conflicts),
        "sheet": run.sheet or None,
        "error": run.error or None,
    }


def _summary(run: ImportRun) -> str:
    if run.error:
        return f"{run}: not imported"
    skipped = f"{run.skipped} skipped, " if run.skipped else ""
    return (
        f"{run}: {run.kind}, {run.rows} rows: {run.created} added, {run.updated} changed, "
        f"{run.unchanged} already there, {skipped}{run.rejected} rejected"
    )
