"""Finding words in records, whatever their accents and case, on SQLite and on PostgreSQL with no extension."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models
from django.db.models import F, Func, Q, QuerySet, Value
from django.db.models.functions import StrIndex
from django.db.models.lookups import GreaterThan

from common.text import fold

MOST_WORDS = 10
# Words can only be found by reading rows, so a search that must answer at once reads no more than these.
NEWEST = 10_000
# A column of this name holds text that went through `fold` when it was saved.
FOLDED_COLUMN = "search_text"


def teach_folding(connection: Any, **kwargs: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("fold", 1, fold, deterministic=True)


class Folded(Func):
    """Its arguments as one text with no accents and no case. Plain ASCII takes a quicker way."""

    output_field = models.TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        text, params = self.joined(compiler)
        is_ascii = f"length({text}) = length(CAST({text} AS BLOB))"
        return f"CASE WHEN {is_ascii} THEN lower({text}) ELSE fold({text}) END", params * 4

    def as_postgresql(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        text, params = self.joined(compiler)
        bare = f"lower(regexp_replace(normalize({text}, NFKD), '[\u0300-\u036f]', '', 'g'))"
        folded = f"replace(replace({bare}, 'ß', 'ss'), 'ς', 'σ')"
        is_ascii = f"octet_length({text}) = length({text})"
        return f"""CASE WHEN {is_ascii} THEN lower({text} COLLATE "C") ELSE {folded} END""", params * 4

    def joined(self, compiler: Any) -> tuple[str, list[Any]]:
        parts = [compiler.compile(each) for each in self.get_source_expressions()]
        text = " || ' ' || ".join(f"coalesce(CAST({sql} AS text), '')" for sql, _params in parts)
        return f"({text})", [param for _sql, params in parts for param in params]


class HasWord(Func):
    """Whether `Folded` texts have a word.

    Folding accented text is slow on PostgreSQL, so a pattern first rules out the rows that cannot match: those wholly
    in `_PLAIN` characters, with no spelling of the word.
    """

    output_field = models.BooleanField()

    def __init__(self, texts: Folded, word: str) -> None:
        super().__init__(texts, GreaterThan(StrIndex(texts, Folded(Value(word))), 0))
        self.word = word

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **extra: Any) -> Any:
        texts, has_word = self.get_source_expressions()
        exact, params = compiler.compile(has_word)
        if connection.vendor != "postgresql":
            return exact, params
        text, text_params = texts.joined(compiler)
        sql = f"""CASE WHEN {text} COLLATE "C" ~ %s THEN {exact} ELSE false END"""
        return sql, [*text_params, _might_have(self.word), *params]


def _might_have(word: str) -> str:
    spellings = [_escaped(c for c, folded in _PLAIN.items() if folded == letter) for letter in fold(word)]
    return _NOT_PLAIN + ("|" + "".join(f"[{each}]" for each in spellings) if all(spellings) else "")


def _escaped(characters: Iterable[str]) -> str:
    return "".join(f"\\u{ord(character):04x}" for character in characters)


# Latin letters and common punctuation that fold to one character, and white space, each with its folded form.
_LATIN = map(chr, [*range(1, 0x250), *range(0x2010, 0x2020), ord("€")])
_PLAIN = {character: fold(character) for character in _LATIN if len(fold(character)) == 1 or character.isspace()}
_NOT_PLAIN = f"[^{_escaped(_PLAIN)}]"


def matching(queryset: QuerySet, fields: Sequence[str], text: str) -> QuerySet:
    """The rows that have every word of `text`, each in any of `fields`."""
    for word in text.replace("\x00", " ").split()[:MOST_WORDS]:
        queryset = queryset.filter(_having(queryset.model, fields, word))
    return queryset


def newest(rows: QuerySet, age: str) -> tuple[QuerySet, bool]:
    """Those among the table's `NEWEST` by the indexed field `age`, and whether it has older ones."""
    ages = rows.model._default_manager.order_by(f"-{age}").values_list(age, flat=True)
    oldest = next(iter(ages[NEWEST : NEWEST + 1]), None)
    return (rows, False) if oldest is None else (rows.filter(**{f"{age}__gte": oldest}), True)


def _having(model: Any, fields: Sequence[str], word: str) -> Q:
    found = Q(**{f"{FOLDED_COLUMN}__contains": fold(word)}) if FOLDED_COLUMN in fields else Q()
    if own := [F(name) for name in fields if "__" not in name and name != FOLDED_COLUMN]:
        found |= Q(HasWord(Folded(*own), word))
    related = defaultdict(list)
    for relation, _sep, rest in (name.partition("__") for name in fields if "__" in name):
        related[relation].append(rest)
    # A subquery reads each related row once, where a join would read it again for each of its many events.
    for relation, names in related.items():
        other = model._meta.get_field(relation).related_model
        found |= Q(**{f"{relation}__in": other._default_manager.filter(_having(other, names, word)).values("pk")})
    return found
