"""HTML tables, on their own or inside an MHTML archive."""

import email
import io
import quopri
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser
from typing import IO

from django.utils.translation import gettext as _

from imports.errors import UnusableFile
from imports.readers import encoding
from imports.readers.layouts import Layout, ascii_of, register
from imports.readers.table import Cell, Grid, Limits, ReadOptions, Row, number_cell

_HTML = re.compile(
    rb"(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body|meta|style|table)\b", re.I | re.S
)
_MIME = re.compile(rb"([\w-]+:.*\n([ \t].*\n)*)*mime-version:", re.IGNORECASE)
_CHARSET = re.compile(rb"""<meta[^>]+charset=["']?([\w-]+)""", re.IGNORECASE)
_FIRST_DATE_SERIAL = 10_000


class _Tables(HTMLParser):
    """The rows of all the tables as one, since a list has a table for each page. End tags may be missing."""

    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self.limits = limits
        self.finished: list[list[Cell]] = []
        self.row: list[Cell] = []
        self.attributes: dict[str, str | None] | None = None
        self.text = ""
        self.is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self.attributes = dict(attrs)
        elif tag == "tr":
            self.end_row()
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in ("script", "style"):
            self.is_hidden = True

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table"):
            self.end_row()
        elif tag in ("script", "style"):
            self.is_hidden = False

    def handle_data(self, data: str) -> None:
        if self.attributes is not None and not self.is_hidden:
            self.text += data

    def _end_cell(self) -> None:
        if self.attributes is None:
            return
        self.row.append(_cell(re.sub(r"[ \t\r\n]+", " ", self.text), self.attributes))
        span = self.attributes.get("colspan") or ""
        if span.isdecimal() and len(span) < 6:
            self.row += [""] * min(int(span) - 1, self.limits.columns)
        if len(self.row) > 2 * self.limits.columns:
            self.limits.check_shape(1, len(self.row))
        self.attributes, self.text = None, ""

    def end_row(self) -> None:
        self._end_cell()
        if self.row:
            self.finished.append(self.row)
        self.row = []


def _cell(shown: str, attributes: dict[str, str | None]) -> Cell:
    """Excel's attributes hold the value behind what is shown, but it holds 1:30 as a fraction of a day."""
    with suppress(ValueError):
        number = float(attributes.get("x:num") or "")
        if ":" not in shown or number >= _FIRST_DATE_SERIAL:
            return number_cell(number)
    return (attributes.get("x:str") or "").removeprefix("'") or shown


def _rows(text: IO[str], limits: Limits) -> Iterator[Row]:
    parser, count, block = _Tables(limits), 0, "start"
    while block:
        try:
            parser.feed(block := text.read(65_536))
        except AssertionError:
            raise UnusableFile(_("The web page is damaged. Export the list again.")) from None
        limits.check_length(len(parser.rawdata) + len(parser.text))
        if not block:
            if parser.attributes is not None and parser.rawdata + parser.text.strip():
                raise UnusableFile(_("The web page is cut short. Export the list again."))
            parser.end_row()
        yield from enumerate(parser.finished, count + 1)
        count += len(parser.finished)
        parser.finished = []


def read_html(file: IO[bytes], options: ReadOptions, charset: str = "", sheet: str = "") -> Iterator[Grid]:
    declared = _CHARSET.search(file.read(8192))
    charset = options.encoding or charset or (declared[1].decode() if declared else "")
    # Browsers read the first two as cp1252, and a page that is not the UTF-8 it claims to be is detected like any text.
    charset = "" if charset.lower() in ("us-ascii", "iso-8859-1", "utf-8") else charset
    with encoding.as_text(file, charset) as (text, notes):
        yield Grid(_rows(text, options.limits), sheet=sheet, notes=notes)


def read_mhtml(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    content = file.read().removeprefix(b"\xef\xbb\xbf").lstrip()
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    pages = []
    try:
        parts = list(email.message_from_bytes(content).walk())
    except RecursionError:
        parts = []
    for part in parts:
        name = str(part.get("Content-Location", "")).rpartition("/")[2]
        body = part.get_payload(decode=True)
        if isinstance(body, bytes) and re.search(rb"(?i)<table", body) and not name.startswith("tabstrip"):
            # SAP states `text/html` as the transfer encoding, which says nothing.
            if "html" in str(part.get("Content-Transfer-Encoding")) and b'=3D"' in body[:8192]:
                body = quopri.decodestring(body)
            pages.append((body, part.get_content_charset(""), name[:100]))
    if not pages:
        raise UnusableFile(_("The web archive holds no table."))
    for body, charset, name in pages:
        yield from read_html(io.BytesIO(body), options, charset, name if len(pages) > 1 else "")


register(Layout(lambda head: bool(_MIME.match(ascii_of(head))), read_mhtml))
register(Layout(lambda head: bool(_HTML.match(ascii_of(head))), read_html))
