import logging
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from common.progress import terminal_progress
from reliability.models.results import AssetResult, ComponentResult
from reliability.services.recompute import recompute
from tenants.commands import chosen_organisations
from tenants.scoping import scope

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Recompute MTBF, trends, life distributions and advice."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--org", metavar="SLUG", help="only this organisation (default: all)")
        parser.add_argument("--stamped", action="store_true", help="only what changed since the last recompute")

    def handle(self, *args: Any, org: str | None, stamped: bool, **options: Any) -> None:
        failed = []
        organisations = chosen_organisations(org)
        for number, organisation in enumerate(organisations, 1):
            title = f"Recomputing {organisation.slug} ({number} of {len(organisations)})"
            try:
                with scope(organisation), terminal_progress(title):
                    outcome = self._recompute(full=not stamped)
                self.stdout.write(f"{organisation.slug}: {outcome}")
            except Exception:
                logger.exception("The recompute of %s failed.", organisation.slug)
                failed.append(organisation.slug)
        if failed:
            raise CommandError(f"The recompute failed for {', '.join(failed)}; their earlier results stand.")

    def _recompute(self, *, full: bool) -> str:
        run = recompute(full=full)
        if run is None:
            return "nothing has changed"
        assets, components = (model.objects.filter(run=run).count() for model in (AssetResult, ComponentResult))
        return f"{assets} asset results and {components} component results"
