"""When a periodic task is due in an organisation. It is kept in the database, so beat and the queue may lose all."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from celery.schedules import crontab
from django.utils import timezone

from tenants.models.jobs import Routine
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation

# An outage costs a try or two. More in a row point to the organisation's data, and then the pauses double.
FREE_TRIES = 3
LONGEST_REST = timedelta(hours=1)


class Timetable:
    def __init__(self, name: str, when: float | crontab, check_seconds: float) -> None:
        self.name, self.when = name, when
        self.seconds = check_seconds if isinstance(when, crontab) else when

    def due_organisations(self) -> set[int]:
        routines = {each.organisation_id: each for each in Routine.objects.filter(name=self.name)}
        founded = Organisation.objects.values_list("pk", "created_at")
        return {pk for pk, created_at in founded if self._is_due(routines.get(pk), created_at)}

    def is_due(self) -> bool:
        return self._is_due(Routine.objects.filter(name=self.name).first(), current_organisation().created_at)

    def _is_due(self, routine: Routine | None, created_at: datetime) -> bool:
        if routine and routine.resting_until and routine.resting_until > timezone.now():
            return False
        last = (routine and routine.done_at) or created_at
        return not isinstance(self.when, crontab) or self.when.is_due(last.astimezone(UTC)).is_due

    def run(self, function: Callable[[], object]) -> None:
        """The try is booked first, so that one which kills its worker counts too."""
        now = timezone.now()
        routine = Routine.objects.filter(name=self.name).first() or Routine(name=self.name)
        routine.tries += 1
        if (excess := routine.tries - FREE_TRIES) > 0:
            routine.resting_until = now + min(timedelta(seconds=self.seconds * 2 ** min(excess, 12)), LONGEST_REST)
        routine.save()
        function()
        Routine.objects.filter(pk=routine.pk).update(done_at=now, tries=0, resting_until=None)
