import json
import sys
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from cmms.analysis.report import build_report, warnings_of
from cmms.analysis.sections import sections
from cmms.analysis.text import as_text
from cmms.analysis.window import narrow_windows
from cmms.provisioning import create_organisation
from common.progress import terminal_progress
from common.validation import check_order, check_past
from imports.arguments import add_reading_arguments, reading_options
from imports.services.importing import import_files
from reliability.models.settings import AnalysisSettings
from reliability.services.recompute import recompute
from tenants import audit
from tenants.commands import refusal
from tenants.models.organisations import Organisation
from tenants.scoping import scope


def date(text: str) -> datetime:
    return datetime.fromisoformat(text)


def amount(text: str) -> Decimal:
    return Decimal(str(float(text)))


class Command(BaseCommand):
    help = "Import files into a scratch database, compute everything and print it. Nothing is kept."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="in any order")
        parser.add_argument("--json", action="store_true")
        parser.add_argument("--from", dest="start", type=date, metavar="DATE", help="observe from, as YYYY-MM-DD")
        parser.add_argument("--until", dest="end", type=date, metavar="DATE", help="observe until the start of")
        parser.add_argument("--timezone", default="UTC", metavar="ZONE", help="of times that name none")
        parser.add_argument("--new-at-start", action="store_true", help="parts were new when observation began")
        parser.add_argument("--cost-preventive", type=amount, metavar="X", help="cost of a planned change")
        parser.add_argument("--cost-failure", type=amount, metavar="X", help="cost of a failure")
        add_reading_arguments(parser)
        for section in sections().values():
            if hasattr(section, "add_arguments"):
                section.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not getattr(settings, "SCRATCH", False):
            raise CommandError("Run this as `cmms analyse`, which gives it a scratch database.", returncode=2)
        call_command("migrate", run_syncdb=True, verbosity=0, skip_checks=True)
        organisation = Organisation(slug="scratch", name="Scratch", timezone=options["timezone"])
        try:
            create_organisation(organisation)
            with scope(organisation):
                self._analyse(options)
        except ValidationError as error:
            raise refusal(error) from error

    def _analyse(self, options: dict[str, Any]) -> None:
        start, end = (_aware(options[name]) for name in ("start", "end"))
        check_past("--from", start)
        check_order("--until", start, end)
        audit.save(AnalysisSettings(**{n: options[n] for n in ("new_at_start", "cost_preventive", "cost_failure")}))
        with terminal_progress("Importing") as progress:
            runs = import_files(options["files"], create_assets=True, progress=progress, **reading_options(options))
        for run in runs:
            for line in run.messages():
                self.stderr.write(line)
        # Figures that lack a whole file would look right and be wrong.
        if any(run.error for run in runs):
            sys.exit(2)
        narrow_windows(start, end)
        with terminal_progress("Computing"):
            computed = recompute(full=True)
        for warning in warnings_of(computed):
            self.stderr.write(warning)
        report = build_report(runs, options)
        self.stdout.write(json.dumps(report, allow_nan=False) if options["json"] else "\n".join(as_text(report)))
        if any(run.rejected for run in runs):
            sys.exit(1)


def _aware(time: datetime | None) -> datetime | None:
    return timezone.make_aware(time) if time and timezone.is_naive(time) else time
