"""What the words in a file's column mean: by the user's mapping, or else by the words that the kind knows."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from imports.headings import squash
from imports.readers import Column
from imports.schema import Field
from imports.user_mapping import ANY_OTHER, word_key
from imports.values.base import is_blank

# More words than this in one column are not a vocabulary that anybody would map by hand.
MOST_WORDS = 100


class Vocabulary:
    def __init__(self, field: Field, mapped: Mapping[str, str]) -> None:
        self.field = field
        self._mapped = {word_key(word): meaning for word, meaning in mapped.items()}
        self._known = {squash(word): meaning for word, meaning in (field.choices or {}).items()}
        self._found: dict[str, Any] = {}

    def meaning(self, word: str) -> Any:
        """None if nobody has said."""
        if word not in self._found:
            said = (self._mapped.get(word_key(word)), self._known.get(squash(word)), self._mapped.get(ANY_OTHER))
            self._found[word] = next((each for each in said if each is not None), None)
        return self._found[word]

    def replace_in(self, column: Column) -> Column:
        if not self._mapped:
            return column
        other = self._mapped.get(ANY_OTHER)
        distinct = [
            self._mapped.get(word_key(str(cell)), cell if other is None or self._is_known(str(cell)) else other)
            for cell in column.distinct
        ]
        return Column(column.position, column.heading, distinct, column.codes, column.unit)

    def _is_known(self, word: str) -> bool:
        return is_blank(word) or squash(word) in self._known

    def words_in(self, column: Column) -> Counter[str]:
        """The number of rows with each word."""
        words: Counter[str] = Counter()
        for cell, count in zip(column.distinct, column.counts().tolist(), strict=True):
            for word in [] if is_blank(cell) else self.field.words(str(cell)):
                words[word] += count
        return words

    def unknown(self, word: str) -> str:
        message = _("“%(value)s” has no meaning yet. Map it to one of: %(choices)s (--mapping).")
        return message % {"value": word[:60], "choices": ", ".join(self.field.allowed)}
