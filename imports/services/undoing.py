"""Takes an import back: what it changed is restored and what it made is removed, unless later records rest on it."""

from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from assets.models.meters import Reading
from assets.models.tree import Asset
from assets.services.series import load_series
from assets.services.stamps import stamp_everything
from assets.services.tree import save_asset
from imports.edits import changes_by_hand
from imports.journal import noted_as_import, snapshot
from imports.models.runs import FormerValues, ImportRun
from imports.models.sap import SapRecord
from imports.ranges import Ids
from imports.wording import listed
from tenants import audit
from tenants.jobs import enqueue
from tenants.models.base import Record
from tenants.scoping import lock_organisation

Made = dict[type[models.Model], Ids]
_NONE = Ids([])


@transaction.atomic
def undo_import(run: ImportRun) -> ImportRun:
    lock_organisation()
    run = audit.lock(run)
    if not run.can_be_undone:
        raise ValidationError(_("Only a finished import can be undone, and only once."))
    made = {apps.get_model(label): Ids(ranges) for label, ranges in run.records.get("created", {}).items()}
    former = list(run.former_values.order_by("pk"))
    if run.records.get("incomplete"):
        raise _refusal(_("Not all of what it wrote could be noted."))
    _check_untouched(run, made, former)
    with noted_as_import(_("%(file)s, undone") % {"file": run}):
        readings = made.get(Reading, _NONE).select(_all(Reading))
        meters = {pk for rows in readings for pk in rows.values_list("meter", flat=True).distinct()}
        # Removed first, so that what is restored can have its unique values back. Foreign keys are checked last.
        restored = {(_model(each), each.record_id): each.values for each in former}
        _release_dependants(run, made, restored)
        for model, ids in made.items():
            for rows in ids.select(_all(model)):
                if model is not Asset:
                    rows._raw_delete(rows.db)
        for each in sorted(former, key=lambda each: each.was_removed):
            _restore(each)
        for rows in made.get(Asset, _NONE).select(_all(Asset)):
            rows._raw_delete(rows.db)
        _settle(meters)
    run.former_values.all().delete()
    run.state, run.records = ImportRun.State.UNDONE, {}
    run.save()
    audit.note(run, _("Undone."))
    stamp_everything()
    enqueue("recompute")
    return run


def _model(former: FormerValues) -> type[models.Model]:
    return apps.get_model(former.record_type)


def _all(model: type[models.Model]) -> models.QuerySet:
    return model._base_manager.all()


def _refusal(cause: str) -> ValidationError:
    return ValidationError(_("The import cannot be undone. %(cause)s") % {"cause": cause})


def _settle(meter_ids: set[int]) -> None:
    """Later readings may have been counted, or held, because of those that are gone."""
    for series in load_series(meter_ids).values():
        series.settle()
        Reading.objects.bulk_update(series.moved(), ["total", "held_reason"], batch_size=300)


def _check_untouched(run: ImportRun, made: Made, former: list[FormerValues]) -> None:
    later = FormerValues.objects.exclude(run=run).filter(run__finished_at__gt=run.finished_at)
    touched = list(made.items())
    for model in {_model(each) for each in former}:
        touched.append((model, Ids([[each.record_id] * 2 for each in former if _model(each) is model])))
    for model, ids in touched:
        for rows in ids.select(later.filter(record_type=model._meta.label_lower), "record_id"):
            if other := rows.first():
                raise _refusal(
                    _("The later import of %(file)s changed its records. Undo that first.") % {"file": other.run}
                )
    for model, ids in made.items():
        for rows in ids.select(changes_by_hand(model).exclude(action="deleted"), "record_id"):
            if names := list(rows.values_list("record_name", flat=True).distinct()[:6]):
                raise _refusal(_("These have been edited since: %(records)s.") % {"records": listed(names, 5)})


def _release_dependants(run: ImportRun, made: Made, restored: dict[tuple[Any, int], Any]) -> None:
    """Results and the like go with their records. Anything that somebody entered stands in the way."""
    relation: Any
    for model, ids in made.items():
        for relation in model._meta.get_fields(include_hidden=True):
            if not (relation.auto_created and not relation.concrete and not relation.many_to_many):
                continue
            other, field = relation.related_model, relation.field
            for rows in ids.select(_all(other), f"{field.name}__pk"):
                outside = [
                    pk
                    for pk in rows.values_list("pk", flat=True).iterator()
                    if pk not in made.get(other, _NONE) and field.name not in restored.get((other, pk), ())
                ]
                if outside and _stands_in_the_way(other, relation.on_delete):
                    raise _refusal(_dependence(run, other, outside))
                for dependants in Ids([[pk, pk] for pk in outside]).select(_all(other)):
                    if relation.on_delete is models.SET_NULL:
                        dependants.update(**{field.name: None})
                    else:
                        _delete(run, dependants)


def _stands_in_the_way(model: type[models.Model], on_delete: Any) -> bool:
    is_entered = issubclass(model, Record) and model._meta.label_lower != "reliability.suggestion"
    return is_entered or on_delete in (models.RESTRICT, models.PROTECT)


def _delete(run: ImportRun, rows: models.QuerySet) -> None:
    try:
        rows.delete()
    except (models.ProtectedError, models.RestrictedError) as error:
        first = next(iter(error.args[1]))
        raise _refusal(_dependence(run, type(first), [first.pk])) from error


def _dependence(run: ImportRun, model: type[models.Model], ids: list[int]) -> str:
    for other in ImportRun.objects.filter(state=ImportRun.State.DONE, finished_at__gt=run.finished_at):
        if ids[0] in Ids(other.records.get("created", {}).get(model._meta.label_lower, [])):
            return _("The later import of %(file)s rests on it. Undo that first.") % {"file": other}
    names = {"kind": model._meta.verbose_name_plural, "records": listed(_all(model).filter(pk__in=ids[:6]), 5)}
    if model is SapRecord:
        return _("A later import of SAP records rests on it. Undo that first.")
    return _("Later %(kind)s rest on its records: %(records)s.") % names


def _restore(former: FormerValues) -> None:
    model = _model(former)
    record: Any = model() if former.was_removed else _all(model).filter(pk=former.record_id).first()
    if record is None:
        return
    present = snapshot(record)
    field: Any
    for name, (old, new) in former.values.items():
        field = model._meta.get_field(name)
        if not former.was_removed and present[name] != new and name not in getattr(record, "unaudited", ()):
            raise _refusal(_("These have been edited since: %(records)s.") % {"records": record})
        setattr(record, field.attname, None if old is None else field.to_python(old))
    try:
        if isinstance(record, Asset) and "parent" in former.values and not former.was_removed:
            save_asset(record)
        elif isinstance(record, Record) and not former.was_removed:
            audit.save(record)
        else:
            with transaction.atomic():
                record.save()
    except (ValidationError, IntegrityError) as error:
        cause = " ".join(getattr(error, "messages", []))
        raise _refusal(_("%(record)s cannot be as it was. %(cause)s") % {"record": record, "cause": cause}) from error
