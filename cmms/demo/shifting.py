"""Copies of the demo's files, moved in time and with their observation left open."""

import csv
import re
from datetime import date, timedelta
from pathlib import Path

MONTHS = ["Jan", "Fev", "Mar", "Abr", "Mai", "Jun", "Jul", "Ago", "Set", "Out", "Nov", "Dez"]
DATES = [
    re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)"),
    re.compile(rf"(?P<day>\d\d?)[-/](?P<month>\d\d|{'|'.join(MONTHS)})[-/](?P<year>\d{{4}})"),
]


def shifted_copy(source: Path, folder: Path, shift: timedelta) -> Path:
    lines = source.read_text("utf-8-sig").splitlines()
    delimiter = ";" if ";" in lines[0] else ","
    headings, *rows = csv.reader(lines, delimiter=delimiter)
    target = folder / source.name
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(headings)
        for row in rows:
            cells = zip(headings, row, strict=True)
            writer.writerow("" if heading == "observed_until" else _shifted(cell, shift) for heading, cell in cells)
    return target


def _shifted(cell: str, shift: timedelta) -> str:
    for pattern in DATES:
        if found := pattern.match(cell):
            month = int(found["month"]) if found["month"].isdigit() else MONTHS.index(found["month"]) + 1
            return f"{date(int(found['year']), month, int(found['day'])) + shift}{cell[found.end() :]}"
    return cell
