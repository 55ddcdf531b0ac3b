"""XML as a stream of events, in bounded memory."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _

from imports.errors import UnusableFile
from imports.readers.table import Limits

# "start" or "end" with an element's name, or "text" with the text; and the attributes. Names lose their prefixes.
Event = tuple[str, str, dict[str, str]]
_DEEPEST = 200


def events(file: IO[bytes], limits: Limits) -> Iterator[Event]:
    found: list[Event] = []
    depth = fed = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise ValueError("nested too deeply")
        found.append(("start", _local(name), {_local(key): value for key, value in attributes.items()}))

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        found.append(("end", _local(name), {}))

    def refuse_entities(*declaration: object) -> None:
        raise ValueError("a spreadsheet declares no entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse_entities
    parser.CharacterDataHandler = lambda text: found.append(("text", text, {}))
    block = b"start"
    while block:
        block = file.read(65_536)
        try:
            parser.Parse(block if fed else block.lstrip(), not block)
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise UnusableFile(_("The file's XML is damaged: %(cause)s.") % {"cause": error}) from None
        fed += len(block)
        limits.check_length((fed - parser.CurrentByteIndex) // 4)
        yield from found
        found.clear()


def _local(name: str) -> str:
    return name.rpartition(":")[2]
