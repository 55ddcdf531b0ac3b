"""The organisation that the running request or job works for. Without one, every query and write raises.

The filter is bound when the SQL is made, not when the queryset is, so querysets declared on forms, filters,
serializers and views are scoped like any other.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import FullResultSet
from django.db import Error, connection, models
from django.utils import timezone

from common.links import current_slug
from tenants.models.organisations import Organisation, User
from tenants.postgresql import database_scope


class ScopeError(RuntimeError):
    pass


@dataclass(frozen=True)
class _Scope:
    organisation: Organisation | None
    actor: User | None = None


_EVERYWHERE = _Scope(None)
_scope: ContextVar[_Scope | None] = ContextVar("scope", default=None)


@contextmanager
def _entered(state: _Scope | None) -> Iterator[None]:
    token = _scope.set(state)
    told = database_scope.set("" if state is None else str(state.organisation.pk) if state.organisation else "*")
    try:
        yield
    finally:
        _scope.reset(token)
        database_scope.reset(told)
        # Now rather than at the next query, so that an idle connection holds no organisation's scope.
        if hasattr(connection, "tell_scope"):
            with suppress(Error), connection.wrap_database_errors:
                connection.tell_scope()


@contextmanager
def scope(organisation: Organisation, actor: User | None = None) -> Iterator[Organisation]:
    """Work for one organisation, in its time zone. `actor` is who the audit trail names."""
    if not isinstance(organisation, Organisation) or organisation.pk is None:
        raise ScopeError(f"A scope needs a saved organisation, not {organisation!r}.")
    token = current_slug.set(organisation.slug)
    try:
        with _entered(_Scope(organisation, actor)), timezone.override(organisation.timezone):
            yield organisation
    finally:
        current_slug.reset(token)


@contextmanager
def everywhere() -> Iterator[None]:
    """Read across organisations, to find which one a login, token or job belongs to. Nothing can be saved."""
    with _entered(_EVERYWHERE):
        yield


@contextmanager
def nowhere() -> Iterator[None]:
    with _entered(None):
        yield


def in_scope() -> bool:
    return _scope.get() not in (None, _EVERYWHERE)


def current_organisation() -> Organisation:
    state = _scope.get()
    if state is None or state.organisation is None:
        raise ScopeError("No organisation is in scope. Wrap this in `with scope(organisation):`.")
    return state.organisation


def lock_organisation() -> None:
    """Make other writers that call this wait until the transaction ends."""
    Organisation.objects.select_for_update(no_key=True).get(pk=current_organisation().pk)


def current_actor() -> User | None:
    state = _scope.get()
    return state.actor if state else None


class InScope(models.Lookup):
    lookup_name = "in_scope"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if _scope.get() is _EVERYWHERE:
            raise FullResultSet
        column, params = self.process_lhs(compiler, connection)
        return f"{column} = %s", [*params, current_organisation().pk]
