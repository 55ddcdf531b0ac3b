"""Finds the encoding of a text file."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import charset_normalizer
from django.utils.translation import gettext as _

from imports.errors import Undecided, UnusableFile
from imports.readers.table import MEGABYTE

STRAY_BYTES = "rocof-stray-bytes"

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What Excel writes in western Europe and the Americas as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)".
_WESTERN = ["cp1252", "cp850", "mac_roman"]
_WESTERN_SIGNS = "áàâãäåæçéèêëíìîïñóòôõöøúùûüßÁÀÂÃÄÅÇÉÊÍÑÓÔÕÖØÚÜºª°µ²³½€£§±×–—‘’“”«»…\xa0"
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5"]
_BYTES_TO_TELL_A_SCRIPT = 200


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_cp1252)


@contextmanager
def as_text(file: IO[bytes], stated: str = "") -> Iterator[tuple[IO[str], list[str]]]:
    """The file from its start as text, and notes on whatever was assumed."""
    file.seek(0)
    name, errors, notes = detect(file, stated)
    file.seek(0)
    text = io.TextIOWrapper(file, name, errors)
    try:
        yield text, notes
    finally:
        # Otherwise the wrapper would close the caller's file.
        if not file.closed:
            text.detach()


def undecodable(error: UnicodeError) -> Undecided:
    message = _("The file is cut short, or is not %(name)s text. Save it as UTF-8, or state its encoding (--encoding).")
    return Undecided(message % {"name": getattr(error, "encoding", "Unicode")}, "encoding")


def detect(file: IO[bytes], stated: str = "") -> tuple[str, str, list[str]]:
    """The encoding, the error handler to decode with, and notes on whatever was assumed."""
    head = file.read(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name, STRAY_BYTES if name == "utf-8-sig" else "strict", []
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes) and head.count(0) < 0.6 * len(head):
            return name, "strict", []
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > 0.02 * len(head) + 2:
        raise UnusableFile(_("The file is neither text nor a spreadsheet. Save the table as CSV or XLSX."))

    valid, invalid, sample = _try_utf8(file)
    if not invalid:
        return "utf-8", "strict", []
    if stated:
        try:
            b"a".decode(stated, "ignore")
        except (LookupError, UnicodeError):
            raise UnusableFile(_("“%(name)s” is not a known encoding.") % {"name": stated}) from None
        return stated, "strict", []
    if valid >= invalid and _mostly_lone_bytes(sample):
        return "utf-8", STRAY_BYTES, [_("Some letters were not UTF-8 and were read as cp1252.")]
    name = _code_page(sample)
    note = _("The file was read as %(name)s. If letters look wrong, state its encoding (--encoding).")
    return name, "strict", [note % {"name": name}]


def _try_utf8(file: IO[bytes]) -> tuple[int, int, bytes]:
    """Counts the letters beyond ASCII that are valid UTF-8 and the bytes that are not, and samples the latter."""
    file.seek(0)
    valid = invalid = 0
    sample = b""
    while block := file.read(MEGABYTE) + file.readline(MEGABYTE):
        if block.isascii():
            continue
        text = block.decode("utf-8", "ignore")
        valid += len(text) - len(text.encode("ascii", "ignore"))
        if lost := len(block) - len(text.encode()):
            invalid += lost
            if len(sample) < 65536:
                sample += b"\n".join([line for line in block.splitlines() if not line.isascii()][:2000]) + b"\n"
    return valid, invalid, sample


def _mostly_lone_bytes(sample: bytes) -> bool:
    runs = re.findall("[\udc80-\udcff]+", sample.decode("utf-8", "surrogateescape"))
    return sum(len(run) > 2 for run in runs) <= 0.1 * len(runs)


def _code_page(sample: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", sample)
    high = b"".join(runs)
    # Western languages put an accent here and there; other scripts fill whole words with such bytes.
    if sum(len(run) for run in runs if len(run) > 3) <= 0.2 * len(high):
        texts = {name: high.decode(name, "replace") for name in _WESTERN}
        plausible = [
            name for name, text in texts.items() if _share(text, _WESTERN_SIGNS) >= 0.9 and "\ufffd" not in text
        ]
        if "cp1252" in plausible:
            return "cp1252"
        if plausible:
            return max(plausible, key=lambda name: _share(texts[name], "áãçéêíóõúäöüß"))
    if len(high) >= _BYTES_TO_TELL_A_SCRIPT:
        match = charset_normalizer.from_bytes(sample, cp_isolation=_WESTERN[:1] + _OTHERS).best()
        if match is not None and match.coherence > 0.1:
            return match.encoding
    line = sample.splitlines()[0].decode("ascii", "replace")[:80]
    raise Undecided(
        _(
            "The file is not UTF-8, and its encoding cannot be told from “%(line)s”. "
            "Save it as UTF-8, or state the encoding (such as --encoding cp1251)."
        )
        % {"line": line},
        "encoding",
    )


def _share(text: str, letters: str) -> float:
    return sum(letter in letters for letter in text) / len(text)
