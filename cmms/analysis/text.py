"""The report of `cmms analyse` for a terminal."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from assets.models.tree import GROUP_LEVELS, Level
from cmms.analysis.sections import sections
from common.formatting import figure, fixed, percent

Row = dict[str, Any]
Column = tuple[str, str, Callable[[Any], str]]

ASSET_COLUMNS: list[Column] = [
    ("Asset", "code", str),
    ("Unit", "unit", str),
    ("Exposure", "exposure", figure),
    ("Failures", "failures", figure),
    ("MTBF", "mtbf", figure),
    ("At least", "mtbf_lower", figure),
    ("Current", "current_mtbf", figure),
    ("Laplace z", "laplace_z", fixed),
    ("Trend", "trend", str),
    ("MTTR h", "mttr", figure),
    ("Available", "availability", lambda share: percent(share, 2)),
    ("Advice", "advice", str),
]
COMPONENT_COLUMNS: list[Column] = [
    ("Component", "label", str),
    ("Unit", "unit", str),
    ("Failures", "failures", figure),
    ("Suspensions", "suspensions", figure),
    ("Laplace z", "laplace_z", fixed),
    ("Shape", "shape", figure),
    ("Scale", "scale", figure),
    ("Advice", "advice", str),
    ("Interval", "interval", figure),
]


def as_text(report: dict[str, Any]) -> Iterator[str]:
    for run in report["imported"]:
        yield f"{run['file']}: {run['kind']}, {run['rows']} rows, {run['rejected']} rejected"
    units = [row for row in report["assets"] if row["level"] in (*GROUP_LEVELS, Level.UNIT)] or report["assets"]
    yield from _section("Fleets and units", units, ASSET_COLUMNS, "code")
    components = [
        {**row, "label": " / ".join(filter(None, [row["code"], row["mode"]]))} for row in report["components"]
    ]
    yield from _section("Components", components, COMPONENT_COLUMNS, "label")
    if report["suggestions"]:
        yield from ("", "Suggestions", "===========")
    for row in report["suggestions"]:
        saving = f" Yearly saving: {figure(float(row['yearly_saving']))}." if row["yearly_saving"] else ""
        yield from textwrap.wrap(_printable(f"{row['action']} {row['reason']}{saving}"), 110, subsequent_indent="    ")
    for name, section in sections().items():
        if report[name]:
            yield from section.as_text(report[name])
    yield from ("", "A dash is an unknown or does not apply. --json has every asset, down to the positions.")


def _section(title: str, rows: Sequence[Row], columns: Sequence[Column], name: str) -> Iterator[str]:
    if not rows:
        return
    yield from ("", title, "=" * len(title))
    yield from table(rows, columns)
    yield ""
    named = defaultdict(list)
    for row in rows:
        for sentence in dict.fromkeys([row["reason"], *row.get("notes", [])]):
            named[sentence].append(row[name])
    for sentence, names in named.items():
        yield from textwrap.wrap(_printable(f"{', '.join(names)}: {sentence}"), 110, subsequent_indent="    ")


def table(rows: Sequence[Row], columns: Sequence[Column]) -> Iterator[str]:
    lines = [[heading for heading, _key, _show in columns]]
    lines += [["-" if row[key] is None else _printable(show(row[key])) for _h, key, show in columns] for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, columns, strict=True)
        yield "  ".join(c.ljust(width) if column[2] is str else c.rjust(width) for c, width, column in cells).rstrip()


def _printable(text: str) -> str:
    """Codes come from users' files, and a terminal obeys control characters."""
    return "".join(character if character.isprintable() else " " for character in text)
