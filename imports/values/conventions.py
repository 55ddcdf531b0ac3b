from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, tzinfo

from imports.readers import Cell, Column, Table


@dataclass(frozen=True)
class Conventions:
    """What settles a column that cannot settle itself: first the user's word, then the rest of the table."""

    table: Table
    zone: tzinfo = UTC
    date_order: str = ""  # dmy, mdy or ymd
    decimal: str = ""  # "." or ","
    # Columns of codes and text, in which 1.2 or 13-01-02 says nothing about numbers or dates.
    words: Collection[Column] = ()

    def others(self, column: Column) -> list[Column]:
        return [other for other in self.table.columns if other is not column and other not in self.words]

    def place(self, column: Column, cell: Cell) -> dict[str, object]:
        index = int((column.codes == column.distinct.index(cell)).argmax())
        return {"row": int(self.table.row_numbers[index]), "column": column.label, "value": cell}
