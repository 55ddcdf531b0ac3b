"""The options with which commands say how files are to be read."""

from typing import Any

from django.core.management.base import CommandParser

from imports.options import DATE_ORDERS, REPEATS
from imports.schema import kinds


def add_reading_arguments(parser: CommandParser) -> None:
    parser.add_argument("--kind", choices=list(kinds()), help="the kind of all the files, instead of detecting it")
    parser.add_argument("--date-order", type=str.lower, choices=list(DATE_ORDERS), help="where a file leaves it open")
    parser.add_argument("--decimal", metavar="{point,comma}", help="where a file leaves it open")
    parser.add_argument("--encoding", help="of text files that are not Unicode, such as cp1251")
    parser.add_argument("--mapping", metavar="FILE|NAME", help="a mapping file, or the name of a saved mapping")
    parser.add_argument("--repeats", choices=list(REPEATS), help="count identical rows with no key each, or once")


def reading_options(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("kind", "date_order", "decimal", "encoding", "mapping", "repeats")}
