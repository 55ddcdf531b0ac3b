"""How a kind of file declares itself. Each module of `imports.kinds` registers one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from django.db.models import Model
from django_stubs_ext import StrOrPromise

from common.discovery import import_submodules
from imports.headings import squash

if TYPE_CHECKING:
    from imports.mapping import ColumnMap
    from imports.rows import Rows


class Type(Enum):
    KEY = auto()
    TEXT = auto()
    CHOICE = auto()
    BOOLEAN = auto()
    NUMBER = auto()
    HOURS = auto()
    MINUTES = auto()
    MOMENT = auto()  # one column, or a date column and a time column

    @property
    def is_words(self) -> bool:
        return self in (Type.KEY, Type.TEXT, Type.CHOICE, Type.BOOLEAN)


@dataclass(frozen=True)
class Field:
    name: str
    type: Type
    # The headings that people use beside the name, with commas between them, the most telling first.
    headings: str = ""
    required: bool = False
    # The column must be there, but a cell may be empty.
    may_be_empty: bool = False
    max_length: int | None = None
    choices: Mapping[str, Any] | None = None
    # Without a column for this other field, the heading means something else.
    only_with: str = ""
    # What a user may say that a word means, with labels; `choices` holds the words that need no saying. A CHOICE gives
    # the meaning as its value. A KEY or TEXT keeps its word, and the kind asks `rows.meaning(field, word)`.
    # Without `meanings`, a user's mapping replaces one word by another.
    meanings: Mapping[str, StrOrPromise] | None = None
    # The words of a cell that each have a meaning.
    words: Callable[[str], Sequence[str]] = lambda cell: [cell]
    # If this other field has a column, the moment is given as if in UTC, for the kind to move into the row's own zone.
    zone_in: str = ""

    @property
    def allowed(self) -> Mapping[str, StrOrPromise]:
        own = self.choices.values() if self.choices and self.type is Type.CHOICE else ()
        return self.meanings or {each: each for each in own if isinstance(each, str)}

    @cached_property
    def ranks(self) -> dict[str, int]:
        folded = dict.fromkeys(filter(None, map(squash, [self.name, *self.headings.split(",")])))
        return {heading: rank for rank, heading in enumerate(folded)}


@dataclass(frozen=True)
class Kind:
    name: str
    label: StrOrPromise
    # Files are imported in this order, so that what a file names is there before it.
    order: int
    fields: Sequence[Field]
    write: Callable[["Rows"], None]
    # Decides between kinds that know equally many of a file's columns: the highest wins.
    preference: Callable[["ColumnMap"], int] = lambda columns: 0
    # A reason to think that the file is something else, although it has the required columns.
    doubt: Callable[["ColumnMap"], str] = lambda columns: ""
    # Rows name each other through `code` and `parent`, also across files.
    is_tree: bool = False
    # Whether the kind is in the running at all for a file whose kind is not stated.
    applies: Callable[["ColumnMap"], bool] = lambda columns: True
    # Corrects which column holds which field, where headings alone cannot tell.
    arrange: Callable[["ColumnMap"], None] = lambda columns: None
    # How many of the file's columns speak for the kind. The kind with the most wins.
    evidence: Callable[["ColumnMap"], int] = lambda columns: len(columns.used)
    # The fields that date one event. A date far from the rest of its column, or from its row's others, is queried.
    dates: Sequence[str] = ()


_kinds: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    _kinds[kind.name] = kind


@cache
def kinds() -> dict[str, Kind]:
    import_submodules("imports.kinds")
    return {kind.name: kind for kind in sorted(_kinds.values(), key=lambda kind: kind.order)}


def length_of(model: type[Model], field: str) -> int | None:
    return getattr(model._meta.get_field(field), "max_length", None)
