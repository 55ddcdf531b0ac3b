"""The bases of every table that belongs to an organisation."""

import math
from collections.abc import Collection, Iterable
from typing import Any, ClassVar, Self, TypeVar, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.links import link
from tenants.models.organisations import Organisation
from tenants.scoping import InScope, ScopeError, current_organisation

Row = TypeVar("Row", bound=models.Model)
CODE_TAKEN = _("This code is in use already.")


class ScopedQuerySet(models.QuerySet[Row]):
    def bulk_create(self, objs: Iterable[Row], *args: Any, **kwargs: Any) -> list[Row]:
        rows = list(objs)
        for row in rows:
            cast("Scoped", row).claim()
        return super().bulk_create(rows, *args, **kwargs)

    def update(self, **values: Any) -> int:
        current_organisation()
        if "organisation" in values or "organisation_id" in values:
            raise ScopeError("A row cannot move to another organisation.")
        if issubclass(self.model, Record):
            values.setdefault("updated_at", timezone.now())
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        current_organisation()
        return super().delete()

    def raw(self, *args: Any, **kwargs: Any) -> Any:
        raise ScopeError("Raw SQL is not scoped.")


class ScopedManager(models.Manager[Row]):
    def get_queryset(self) -> models.QuerySet[Row]:
        return ScopedQuerySet(self.model, using=self._db).filter(InScope(models.F("organisation"), True))


class Scoped(models.Model):
    """A row of one organisation, which it takes from the scope when it is first saved."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+", editable=False)

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True
        # Django follows and validates foreign keys through the base manager.
        base_manager_name = "objects"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.claim()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self.claim()
        return super().delete(*args, **kwargs)

    def claim(self) -> None:
        """Join the organisation in scope, or raise if this row or one that it points at is another's."""
        own = current_organisation().pk
        if self.organisation_id is None:
            self.organisation_id = own
        for row in (self, *self._state.fields_cache.values()):
            if getattr(row, "organisation_id", None) not in (own, None):
                raise ScopeError(f"This {type(row).__name__} belongs to another organisation.")

    def full_clean(self, *args: Any, **kwargs: Any) -> None:
        self.claim()
        super().full_clean(*args, **kwargs)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        for field in self._meta.concrete_fields:
            value = getattr(self, field.attname)
            if isinstance(value, float) and not math.isfinite(value):
                raise ValidationError({field.name: _("Enter a number.")})
        super().clean_fields(exclude)


class Record(Scoped):
    """A row that people or integrations write. Its page is the route `<model name>-detail`."""

    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    updated_at = models.DateTimeField(_("changed"), auto_now=True)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return link(f"{self._meta.model_name}-detail", self.pk)


class Voidable(Record):
    """History depends on it, so it is struck out and never deleted."""

    voided_at = models.DateTimeField(_("voided"), null=True, blank=True, editable=False)
    void_reason = models.CharField(_("reason for voiding"), max_length=200, blank=True, editable=False)

    class Meta:
        abstract = True


def unique(name: str, *fields: str, message: StrOrPromise | None = None, when: models.Q | None = None) -> Any:
    """A constraint that holds within one organisation only."""
    return models.UniqueConstraint(
        fields=["organisation", *fields], name=name, condition=when, violation_error_message=message
    )
