"""Rows that name each other as `code` and `parent`, in any order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from imports.rows import Row, Rows
from imports.values import loose_key


class Tree:
    def __init__(self, rows: Rows, members: Iterable[Row]) -> None:
        """A repeated row counts once. A second row that says something else about a code is rejected."""
        self._rows = rows
        self.by_code: dict[str, Row] = {}
        for row in members:
            first = self.by_code.setdefault(row.code, row)
            if first is not row and {**vars(first), "at": 0} == {**vars(row), "at": 0}:
                rows.unchanged()
            elif first is not row:
                cause = _("Row %(row)s has the code “%(code)s” already, with other values.")
                rows.reject(row.at, "code", cause % {"row": rows.number(first.at), "code": row.code})
        loose: dict[str, str | None] = {}
        for code in self.by_code:
            loose[loose_key(code)] = None if loose_key(code) in loose else code
        self.children: dict[str, list[Row]] = defaultdict(list)
        for row in self.by_code.values():
            if row.parent and row.parent not in self.by_code:
                row.parent = loose.get(loose_key(row.parent)) or row.parent
            self.children[row.parent].append(row)

    def layers(self) -> Iterator[list[Row]]:
        """Parents before their children. Rows in or below a cycle are rejected."""
        left = dict(self.by_code)
        layer = [row for row in left.values() if row.parent not in left]
        while layer:
            yield layer
            for row in layer:
                del left[row.code]
            layer = [child for row in layer for child in self.children.get(row.code, ())]
        for row in left.values():
            cause = _("The parents of “%(code)s” form a cycle.") % {"code": row.code}
            self._rows.reject(row.at, "parent", cause)
