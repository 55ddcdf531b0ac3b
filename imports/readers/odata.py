"""OData V2 and V4 responses, and plain JSON lists of objects. Each entity is a row, numbered from 1."""

import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import chain, islice
from typing import IO, Any

from django.utils.translation import gettext as _

from imports.errors import UnusableFile
from imports.readers import encoding
from imports.readers.layouts import Layout, ascii_of, register
from imports.readers.table import Cell, Grid, Limits, ReadOptions, number_cell

_PLAIN_MEMBERS = r'(?:\s*"[^"]*"\s*:\s*(?:"(?:[^"\\]|\\.)*+"|\w+|\[\s*\])\s*,)*?\s*'
_LIST = re.compile(rf'\s*(?:\{{\s*"d"\s*:\s*)?(?:\{{{_PLAIN_MEMBERS}"(?:results|value)"\s*:\s*)?\[')
_BETWEEN = re.compile(r"[\s,]*")
_NEXT_PAGE = re.compile(r'"(__next|@odata\.nextLink|@nextLink)"\s*:\s*"')
_DATE = re.compile(r"/Date\((-?\d{1,15})([-+]\d{4})?\)/")
_DEEPEST = 4


def read(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    with encoding.as_text(file, options.encoding) as (text, notes):
        # Entities may each leave out properties, so the headings take a pass of their own.
        headings: dict[str, Cell] = {}
        for count, entity in enumerate(islice(_entities(text, options.limits, notes), options.first_rows), 1):
            headings |= entity
            options.limits.check_shape(count, len(headings))
        text.seek(0)
        rows = ([entity.get(name, "") for name in headings] for entity in _entities(text, options.limits, []))
        yield Grid(enumerate(chain([list(headings)], rows)), decimal=".", notes=notes)


def _entities(text: IO[str], limits: Limits, notes: list[str]) -> Iterator[dict[str, Cell]]:
    decoder, size = json.JSONDecoder(strict=False), limits.line_length
    held = text.read(2 * size)
    start = _LIST.match(held)
    at = start.end() if start else 0
    while True:
        if len(held) - at < size and (more := text.read(size)):
            held, at = held[at:] + more, 0
        at = _BETWEEN.match(held, at).end()  # type: ignore[union-attr]
        if held.startswith("]", at):
            break
        try:
            entity, at = decoder.raw_decode(held, at)
        except (ValueError, RecursionError):
            entity = None
        if not isinstance(entity, dict):
            raise UnusableFile(_("The JSON is damaged or cut short, or is not a list of records. Fetch it again."))
        if not start and entity.keys() == {"error"}:
            raise UnusableFile(
                _("The file holds the service's error instead of records: %(error)s")
                % {"error": ascii(entity["error"])[:200]}
            )
        yield _flatten(entity["d"] if isinstance(entity.get("d"), dict) else entity)
        if not start and not held[at : at + 100].strip():
            return
    if re.search(r"[}\]]\s*[{\[]", rest := held[at:]):
        raise UnusableFile(_("The file holds several responses. Save each as a file of its own."))
    if _NEXT_PAGE.search(rest) or (start and _NEXT_PAGE.search(start[0])):
        notes.append(_("The service has more records than this page. Fetch and import the next pages too."))


def _flatten(entity: dict[str, Any], depth: int = 0) -> dict[str, Cell]:
    """With the properties of the first live entity of each expanded list, such as an item and that item's cause."""
    own: dict[str, Cell] = {}
    below: dict[str, Cell] = {}
    for name, value in entity.items():
        if name.startswith("__") or "@" in name:
            continue
        if not isinstance(value, dict | list):
            own[name.encode(errors="replace").decode()] = _cell(value)
        elif depth < _DEEPEST:
            members = value.get("results", [value]) if isinstance(value, dict) else value
            live = (
                [each for each in members if isinstance(each, dict) and each.get("IsDeleted") not in (True, "X")]
                if isinstance(members, list)
                else []
            )
            flat = (_flatten(each, depth + 1) for each in sorted(live, key=_item_number))
            below = next(flat, {}) | below
    return own | {name: cell for name, cell in below.items() if name not in own}


def _item_number(entity: dict[str, Any]) -> str:
    return str(entity.get("MaintenanceNotificationItem", "")).zfill(4)


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return number_cell(value)
    if isinstance(value, str) and (date := _DATE.fullmatch(value)):
        try:
            moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(date[1]))
        except OverflowError:
            return value
        # With no offset it is a calendar day, or a time on the wall clock.
        return moment.isoformat() if date[2] else f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    return "" if value is None else str(value).encode(errors="replace").decode()


register(Layout(lambda head: bool(re.match(rb'\{\s*"|\[\s*[{\]]', ascii_of(head))), read))
