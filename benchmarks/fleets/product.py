"""Uses the product as a site does: imports files, recomputes, reads the inbox and accepts. Django must be set up."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, tzinfo
from decimal import Decimal
from pathlib import Path
from unittest import mock

from django.core.exceptions import ValidationError

from benchmarks.fleets.cases import Case
from benchmarks.fleets.files import Habits, moment, write_events, write_register
from benchmarks.fleets.laws import COST_FAILURE, COST_PLANNED, YEAR
from benchmarks.fleets.scoring import Score, score
from benchmarks.fleets.simulation import Event, Fleet
from cmms.provisioning import create_organisation
from imports.services.importing import import_files
from reliability.api.suggestions import SuggestionSerializer, SuggestionViewSet
from reliability.models.results import ComponentResult
from reliability.models.settings import AnalysisSettings
from reliability.models.suggestions import Suggestion, in_state
from reliability.services import decisions
from reliability.services.recompute import recompute
from tenants import audit
from tenants.models.organisations import Organisation
from tenants.scoping import scope
from workorders.models.plans import Plan
from workorders.schedule.calendar import MEAN_HOURS
from workorders.schedule.targets import assets_of


@contextmanager
def new_organisation(slug: str) -> Iterator[None]:
    """Create an organisation that has entered the two true costs, and enter its scope."""
    organisation = Organisation(slug=slug, name=slug, timezone="UTC")
    create_organisation(organisation)
    with scope(organisation):
        audit.save(AnalysisSettings(cost_preventive=Decimal(COST_PLANNED), cost_failure=Decimal(COST_FAILURE)))
        yield


@contextmanager
def clock_at(time: datetime) -> Iterator[None]:
    """Make Django's clock run on from this time, also for the fields that hold `timezone.now` as their default."""
    shift = time - datetime.now(time.tzinfo)

    class Shifted(type):
        def __instancecheck__(cls, value: object) -> bool:
            return isinstance(value, datetime)

        def now(cls, tz: tzinfo | None = None) -> datetime:
            return datetime.now(tz) + shift

    with mock.patch("django.utils.timezone.datetime", Shifted("datetime", (), {})):
        yield


def import_whole(files: Sequence[Path], mapping: Path | None = None) -> None:
    """Import the files, and raise an error if any row is refused: the score would then be of other records."""
    for run in import_files(files, mapping=mapping):
        if run.error or run.rejected:
            raise RuntimeError(f"{run.file_name} was not imported whole: {' '.join(list(run.messages())[:3])}")


def import_records(fleet: Fleet, events: Sequence[Event], habits: Habits, register: Sequence[Path] = ()) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, mapping = Path(name), None
        if habits.mapping:
            (mapping := folder / "mapping.json").write_text(json.dumps(habits.mapping))
        import_whole([*register, *write_events(fleet, events, habits, folder)], mapping)


def import_history(case: Case, fleet: Fleet, *, closed: bool) -> None:
    """Simulate and import the case's years. If `closed`, the assets' file says that observation ends with them."""
    events = fleet.run(case.design.years * YEAR)
    with tempfile.TemporaryDirectory() as folder, clock_at(moment(fleet.now)):
        register = write_register(fleet, case.habits, Path(folder), fleet.now if closed else None)
        import_records(fleet, events, case.habits, register)


def inbox_at(time: datetime) -> list[dict]:
    """Recompute, and return the open suggestions as the API gives them."""
    with clock_at(time):
        recompute(full=True, now=time)
        return SuggestionSerializer(SuggestionViewSet.queryset.filter(in_state("open")), many=True).data


def run_case(case: Case, types: int, seed: int) -> tuple[Fleet, Score]:
    """Take a case from its files to its score, in the empty organisation in scope."""
    fleet = case.fleet(types, seed)
    import_history(case, fleet, closed=True)
    return fleet, score(fleet, inbox_at(moment(fleet.now)))


def types_noted(code: str) -> set[str]:
    """Return the component types whose result has a note with this code."""
    rows = ComponentResult.objects.values_list("component__code", "notes")
    return {component for component, notes in rows if any(note["code"] == code for note in notes)}


def accept_all(inbox: Sequence[dict]) -> list[str]:
    """Accept each suggestion as it stands, and return the reasons given for any that are refused."""
    refusals = []
    for each in inbox:
        try:
            decisions.accept(Suggestion.objects.get(pk=each["id"]))
        except ValidationError as error:
            refusals += error.messages
    return refusals


def plans_in_force() -> dict[str, float]:
    """Return the age in days at which each position is changed: the earliest limit of the plans that cover it."""
    plans = list(Plan.objects.filter(is_active=True, kind=Plan.Kind.REPLACEMENT))
    covered, ages = assets_of(plans), {}
    for plan in plans:
        limits = [plan.interval, plan.period_count and plan.period_count * MEAN_HOURS[plan.period]]
        age = min(filter(None, limits)) / 24
        for asset in covered[plan.pk]:
            ages[asset.code] = min(age, ages.get(asset.code, age))
    return ages
