"""What a user says about a layout's columns and values. It is kept, sent and written in files as JSON."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from imports.headings import squash
from imports.schema import Kind, kinds

ANY_OTHER = "*"
LARGEST_BYTES = 1_000_000


@dataclass(frozen=True)
class UserMapping:
    kind: str = ""
    # The field for a heading, or "" to leave the column out. A heading that repeats is `Text`, `Text #2`, `Text #3`.
    columns: dict[str, str] = field(default_factory=dict)
    # For a field: what each word of the file means, or is to be replaced by.
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    repeats: str = ""

    @classmethod
    def parse(cls, content: Any) -> "UserMapping":
        """From JSON text, or from what that text stands for."""
        if isinstance(content, str | bytes):
            try:
                content = json.loads(content)
            except (ValueError, RecursionError) as error:
                raise refused(_("The mapping is not JSON: %(cause)s.") % {"cause": error}) from None
        names = [each.name for each in fields(cls)]
        if not isinstance(content, dict) or content.keys() - names:
            raise refused(_("A mapping is an object with any of: %(names)s.") % {"names": ", ".join(names)})
        for name, value in content.items():
            if not _is_text(value, depth={"columns": 1, "values": 2}.get(name, 0)):
                raise refused(_("The mapping's “%(name)s” has the wrong form.") % {"name": name})
        mapping = cls(**content)
        mapping._check()
        return mapping

    def _check(self) -> None:
        if not self.kind and not self.columns and not self.values:
            return
        if self.kind not in kinds():
            raise refused(_("The mapping needs a “kind”, one of: %(kinds)s.") % {"kinds": ", ".join(kinds())})
        known = {each.name: each for each in kinds()[self.kind].fields}
        for name in [*filter(None, self.columns.values()), *self.values]:
            if name not in known:
                message = _("A file of %(kind)s has no field “%(name)s”. Its fields are: %(fields)s.")
                raise refused(message % {"kind": self.kind, "name": name, "fields": ", ".join(known)})
        for name, words in self.values.items():
            if (allowed := known[name].allowed) and (wrong := sorted(set(words.values()) - allowed.keys())):
                message = _("“%(value)s” is no meaning of “%(name)s”. Choose from: %(choices)s.")
                raise refused(message % {"value": wrong[0], "name": name, "choices": ", ".join(allowed)})

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    def columns_for(self, kind: Kind) -> dict[str, str]:
        return {column_key(label): name for label, name in self.columns.items()} if kind.name == self.kind else {}


def refused(message: str) -> ValidationError:
    return ValidationError({"mapping": message})


def _is_text(value: Any, depth: int) -> bool:
    if depth:
        return isinstance(value, dict) and all(
            _is_text(key, 0) and _is_text(each, depth - 1) for key, each in value.items()
        )
    return isinstance(value, str) and "\x00" not in value and value == value.encode(errors="replace").decode()


def column_labels(headings: Iterable[str]) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for heading in headings:
        seen[squash(heading)] += 1
        count = seen[squash(heading)]
        labels.append(heading if count == 1 and heading else f"{heading} #{count}".strip())
    return labels


def column_key(label: str) -> str:
    heading, mark, count = label.rpartition("#")
    return f"{squash(heading)}#{count}" if mark and count.isdigit() else squash(label)


def word_key(word: str) -> str:
    """Case and spacing aside. Signs are kept, because A+ and A- are different words."""
    return " ".join(word.casefold().split())
