"""How each table travels. Foreign keys, files and ordinary values need no word; the rest is declared by the apps.

    tables = [carried(Asset, "custom", path=asset_path), left_out(Stamp)]

A hook is `hook(value, row, ids) -> value`. It is not called for None, and `row` has the values as they were exported.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Protocol
from urllib.parse import urlsplit

from django.apps import apps
from django.db import models
from django.urls import Resolver404, resolve, reverse

from common.discovery import collect
from tenants.models.base import Scoped

Row = dict[str, Any]
Model = type[models.Model]
_MAY_HIDE = re.compile(r"(^|_)(ids?|pk|url|path|key|query|digest|secret|token|password)$")


class Ids(Protocol):
    slug: str
    usernames: dict[str, str]

    def __call__(self, model: Model, pk: int) -> int:
        """The record's new id. The order of a table's ids, and the gaps between them, stay as they were."""


Hook = Callable[[Any, Row, Ids], Any]


@dataclass(frozen=True)
class Table:
    model: Model
    plain: tuple[str, ...] = ()
    hooks: Mapping[str, Hook] = field(default_factory=dict)
    # The columns that an export without secrets leaves empty.
    secrets: tuple[str, ...] = ()
    is_carried: bool = True
    is_credential: bool = False

    @property
    def label(self) -> str:
        return self.model._meta.label_lower

    @property
    def fields(self) -> list[Any]:
        return [each for each in self.model._meta.concrete_fields if each.name != "organisation"]

    def rows(self) -> models.QuerySet[Any]:
        if issubclass(self.model, Scoped):
            return self.model.objects.all()
        owner = next(each for each in self.fields if each.is_relation and issubclass(each.related_model, Scoped))
        return self.model._base_manager.filter(**{f"{owner.name}__in": owner.related_model.objects.all()})

    def renumbered(self, row: Row, ids: Ids) -> Row:
        hooks = _all_hooks(self.model)
        return row | {name: hook(row[name], row, ids) for name, hook in hooks.items() if row.get(name) is not None}

    def undeclared(self) -> list[str]:
        """The columns that may hold an id or a secret, and of which nobody has said whether they do."""
        named = {*self.plain, *self.hooks, *self.secrets}
        found = [each.name for each in self.fields if _may_hide(each) and each.name not in named]
        return found if self.is_carried else []


def _may_hide(column: models.Field) -> bool:
    if column.is_relation or column.primary_key or column.choices:
        return False
    is_bare = type(column) in (models.IntegerField, models.BigIntegerField, models.PositiveBigIntegerField)
    is_opaque = isinstance(column, models.JSONField | models.BinaryField)
    return is_bare or is_opaque or column.unique or bool(_MAY_HIDE.search(column.name))


def carried(model: Model, /, *plain: str, secrets: tuple[str, ...] = (), **hooks: Hook) -> Table:
    """`plain` names the columns that look as if they might hold ids, and hold none."""
    return Table(model, plain, hooks, secrets)


def credential(model: Model) -> Table:
    """Rows that let their holder in, known by a `digest` that is unique across organisations."""
    return Table(model, ("digest",), is_credential=True)


def left_out(model: Model) -> Table:
    """Derived, or about the installation rather than the organisation."""
    return Table(model, is_carried=False)


@cache
def tables() -> dict[str, Table]:
    """Every organisation's table by label, with those behind many-to-many fields last."""
    declared = {table.model: table for table in collect("portable", "tables")}
    own: list[Any] = [model for model in apps.get_models() if issubclass(model, Scoped)]
    joins = [link.remote_field.through for model in own for link in model._meta.local_many_to_many]
    return {model._meta.label_lower: declared.get(model, Table(model)) for model in (*own, *joins)}


@cache
def _all_hooks(model: Model) -> dict[str, Hook]:
    table = tables()[model._meta.label_lower]
    keys = {
        each.name: id_of(each.related_model or model) for each in table.fields if each.is_relation or each.primary_key
    }
    return keys | dict(table.hooks)


def model_named(name: str) -> Model | None:
    """By its label or, as attachments have it, by its name alone."""
    return _models_by_name().get(name)


@cache
def _models_by_name() -> dict[str, Model]:
    found = [*(table.model for table in tables().values()), apps.get_model("tenants.organisation")]
    return {name: model for model in found for name in (model._meta.label_lower, str(model._meta.model_name))}


def id_of(model: Model) -> Hook:
    return lambda value, row, ids: ids(model, int(value))


def id_of_type(column: str) -> Hook:
    """The id of a record whose model another column names."""
    return lambda value, row, ids: ids(model, value) if (model := model_named(row[column])) else value


def ids_in_text(pattern: str, *kinds: Model) -> Hook:
    """Each group of the pattern is an id, of the model in the same place, or empty."""
    compiled = re.compile(pattern)

    def hook(value: str, row: Row, ids: Ids) -> str:
        def pieces(match: re.Match[str]) -> Iterator[str]:
            done = match.start()
            for group, model in enumerate(kinds, 1):
                if match[group]:
                    yield value[done : match.start(group)] + str(ids(model, int(match[group])))
                    done = match.end(group)
            yield value[done : match.end()]

        return compiled.sub(lambda match: "".join(pieces(match)), value)

    return hook


def ids_in_json(places: Mapping[str, Model]) -> Hook:
    """Each place is keys joined by dots. Lists are gone through wherever they come, and a missing key is no fault."""

    def walk(value: Any, keys: list[str], model: Model, ids: Ids) -> Any:
        if isinstance(value, list):
            return [walk(item, keys, model, ids) for item in value]
        if not keys:
            return ids(model, value) if type(value) is int and value > 0 else value
        if isinstance(value, dict) and keys[0] in value:
            return value | {keys[0]: walk(value[keys[0]], keys[1:], model, ids)}
        return value

    def hook(value: Any, row: Row, ids: Ids) -> Any:
        for place, model in places.items():
            value = walk(value, place.split("."), model, ids)
        return value

    return hook


def becomes(constant: Any) -> Hook:
    return lambda value, row, ids: constant


def page_address(value: str, row: Row, ids: Ids) -> str:
    """A path as `link` gives it. One whose record cannot be told leads to the home page."""
    if not value:
        return value
    parts, home = urlsplit(value), reverse("org-home", args=[ids.slug])
    try:
        match = resolve(parts.path)
    except Resolver404:
        return home
    if "org" not in match.kwargs:
        return value
    arguments = match.kwargs | {"org": ids.slug}
    if "pk" in arguments:
        queryset = getattr(getattr(match.func, "view_class", None), "queryset", None)
        if queryset is None:
            return home
        arguments["pk"] = ids(queryset.model, int(arguments["pk"]))
    return parts._replace(path=reverse(match.view_name, kwargs=arguments)).geturl()
