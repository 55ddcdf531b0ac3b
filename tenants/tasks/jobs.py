from collections.abc import Iterable
from datetime import timedelta

from celery.schedules import crontab
from django.db.models import QuerySet
from django.utils import timezone

from tenants.jobs import periodic
from tenants.models.jobs import Job

KEPT_FOR = timedelta(days=30)


def _old() -> QuerySet[Job]:
    """Those that a record names stay: a job is what holds the files of one upload together."""
    jobs = Job.objects.filter(finished_at__lt=timezone.now() - KEPT_FOR)
    for relation in Job._meta.get_fields(include_hidden=True):
        if relation.auto_created and relation.related_model:
            name = relation.remote_field.name  # type: ignore[union-attr]
            naming = relation.related_model.objects.filter(**{f"{name}__isnull": False})  # type: ignore[union-attr]
            jobs = jobs.exclude(pk__in=naming.values(name))
    return jobs


def _with_old_jobs() -> Iterable[int]:
    return _old().order_by().values_list("organisation", flat=True).distinct()


@periodic(crontab(hour=3, minute=40), among=_with_old_jobs)
def clear_old_jobs() -> None:
    _old().delete()
