"""How far the filled cells of a packed sheet reach, found without loading it."""

from typing import IO

from imports.readers.table import Limits
from imports.readers.xml_events import events

_ROW_RECORD = 0
_CELL_RECORDS = range(2, 12)


def check_ods(content: IO[bytes], limits: Limits) -> None:
    """A few bytes can repeat a row or a cell a million times."""
    row = column = widest = 0
    for event, name, attributes in events(content, limits):
        if event != "start":
            continue
        if name == "table":
            row = widest = 0
        elif name == "table-row":
            row, column = row + int(attributes.get("number-rows-repeated", 1)), 0
        elif name in ("table-cell", "covered-table-cell"):
            column += int(attributes.get("number-columns-repeated", 1))
            if attributes.keys() & {"value-type", "value", "string-value", "date-value", "time-value", "formula"}:
                limits.check_shape(row, widest := max(widest, column))


def check_xlsb(content: IO[bytes], limits: Limits) -> None:
    """Each record is a type, a length and a body. That of a row or a cell starts with its index."""
    row = widest = 0
    while (kind := _seven_bit_number(content)) is not None:
        limits.check_length(length := _seven_bit_number(content) or 0)
        index = int.from_bytes(content.read(length)[:4], "little") + 1
        if kind == _ROW_RECORD:
            row = index
        elif kind in _CELL_RECORDS:
            limits.check_shape(row, widest := max(widest, index))


def _seven_bit_number(content: IO[bytes]) -> int | None:
    number = 0
    for shift in (0, 7, 14, 21):
        if not (byte := content.read(1)):
            return None
        number |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return number
