"""A row more for every list. The routes' samples fill most; the others show only records in some state."""

from contextlib import suppress
from datetime import timedelta
from itertools import count

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import CharField, F, Value
from django.db.models.functions import Concat
from django.utils import timezone

from assets.models.meters import Reading
from assets.services.readings import save_reading
from imports.models.runs import ImportRun, RejectedRow
from reliability.models.ram import RamSettings
from reliability.models.studies import Study
from reliability.notices.suggestions import NEW_SUGGESTIONS
from reliability.services.decisions import accept
from reliability.services.ram import save_ram_settings
from tenants.models.base import Scoped
from tenants.services.notices import notify
from tests import factories
from tests.access.test_routes import SAMPLES
from tests.inventory import stock
from tests.reliability import stored
from workorders.models.checklists import OrderStep
from workorders.models.failures import FailureCode
from workorders.models.orders import WorkOrder
from workorders.models.saved_filters import SavedFilter
from workorders.services.orders import save_order

_numbers = count(1)


def add_rows(member):
    """Personal lists get theirs for this member."""
    _add_samples()
    name = f"R{next(_numbers)}"
    unit = factories.asset(meter="km")
    _doubtful_records(unit)
    _advice(name)
    for kind in ("repairable", "risk_factors"):
        Study.objects.create(kind=kind, name=name)
    save_ram_settings(RamSettings(asset=unit))
    FailureCode.objects.create(code=name, name=name)
    work = WorkOrder(asset=unit, title=name, scheduled_on=timezone.localdate())
    save_order(work, [member, factories.member("technician")])
    OrderStep.objects.update(result="pass", recorded_at=timezone.now(), recorded_by=member.user)
    SavedFilter.objects.create(member=member, name=name, query="due=overdue")
    notify([member], NEW_SUGGESTIONS, url="/", count=2)


def _add_samples():
    waiting = list(SAMPLES.values())
    for _attempt in range(3):
        _free_the_codes()
        for make in list(waiting):
            with suppress(IntegrityError, ValidationError), transaction.atomic():
                make()
                waiting.remove(make)


def _free_the_codes():
    """Many samples have a fixed code or name."""
    for model in apps.get_models():
        if issubclass(model, Scoped) and model is not FailureCode:
            for name in {name for each in model._meta.constraints for name in getattr(each, "fields", ())}:
                if name in ("code", "name", "serial", "key", "email") and isinstance(
                    model._meta.get_field(name), CharField
                ):
                    rows = model.objects.exclude(**{name: ""}).exclude(**{f"{name}__contains": "~"})
                    rows.update(**{name: Concat(F("pk"), Value("~"), output_field=CharField())})


def _doubtful_records(unit):
    """A gap in readings, a reading that drops, a failure logged twice and a row that ends before it starts."""
    for day, value in (("2022-01-01", 0), ("2023-01-01", 900), ("2023-01-02", 5)):
        save_reading(Reading(meter=unit.meters.get(), time=factories.at(day), value=value), hold=True)
    for time in ("2023-06-01 10:00", "2023-06-01 10:05"):
        factories.failure(unit, time)
    run = ImportRun.objects.create(file_name="log.csv", state="done")
    RejectedRow.objects.create(run=run, row=2, cause="The end is before the start.")


def _advice(code):
    """A fitted part that wears out, with a spare, and the advice on it accepted a while ago."""
    position = factories.position(factories.asset(in_service_from=factories.at("2024-01-01")), code)
    stored.unit(position, age=100.0, use_rate=1.0, alert=False, window_end=timezone.now())
    stock.part(component=position.component, lead_time_days=10)
    last_year = {"actual_failures": 3, "forecast_failures": 2.5, "forecast_low": 0, "forecast_high": 5}
    accepted = accept(stored.suggestion(code, **last_year))
    accepted.decided_at -= timedelta(days=30)
    accepted.save()
