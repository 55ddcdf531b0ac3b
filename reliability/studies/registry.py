"""How a kind of study declares itself. The form page, job, list, rerun, print page and API are then shared."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django import forms
from django.http import HttpRequest
from django_stubs_ext import StrOrPromise

from common.discovery import import_submodules
from reliability.models.studies import Study

Json = dict[str, Any]


@dataclass(frozen=True)
class StudyKind:
    """`gather` and `analyse` run in the job. A ValidationError from either fails the study with that message.

    What they return may hold arrays, dataclasses, dates and NaN: it is stored as plain JSON, with null for unknown.
    """

    name: str
    label: StrOrPromise
    description: StrOrPromise
    # Raise it with any change to the method or to the layout of `data` or `result`.
    version: int
    # Checks the inputs, for page and API alike. `Study.inputs` are its values as they would be typed.
    form: type[forms.Form]
    # The form's cleaned data -> the name of a study that was given none.
    title: Callable[[dict[str, Any]], str]
    # The form's cleaned data -> the snapshot, `Study.data`.
    gather: Callable[[dict[str, Any]], Json]
    # `Study.inputs` and the snapshot as stored -> `Study.result`. It reads no table.
    analyse: Callable[[Json, Json], Json]
    # Included in the study's page and its print page (where `printing` is true), with `study` and this context.
    template: str
    context: Callable[[HttpRequest, Study], dict[str, Any]]
    order: int = 50
    # Earlier versions whose stored studies the template and context can still show.
    also_shows: tuple[int, ...] = ()

    def shows(self, study: Study) -> bool:
        return study.method_version in (self.version, *self.also_shows)


_kinds: dict[str, StudyKind] = {}


def register(kind: StudyKind) -> None:
    _kinds[kind.name] = kind


@cache
def kinds() -> dict[str, StudyKind]:
    import_submodules("reliability.studies")
    return {kind.name: kind for kind in sorted(_kinds.values(), key=lambda kind: kind.order)}


def label_of(name: str) -> str:
    return str(kinds()[name].label) if name in kinds() else name
