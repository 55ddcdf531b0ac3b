"""State logs of a control system: state changes, or alarms with a start and an end."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from numpy.typing import NDArray

from assets.models.states import OperatingState, StateEntry
from assets.services.states import NO_END, add_entries, save_state
from common.validation import CLOCK_SLACK
from imports import values
from imports.codes import Codes, NamedAssets, ambiguous, asset_field
from imports.errors import UnusableFile
from imports.headings import squash
from imports.mapping import ColumnMap
from imports.readers import Column
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values.words import meanings_of
from imports.wording import listed

MOST_STATES = 5000
_CLASSES = {
    "up": "up, ok, available, running, operating, disponível, operacional, em operação, verfügbar, in betrieb",
    "degraded": "degraded, derated, partial, degradado, degradada, reduzido, eingeschränkt",
    "down": "down, unavailable, stopped, indisponível, parado, parada, nicht verfügbar, stillstand",
}
_TICKET_STATES = frozenset(
    map(squash, ["open", "closed", "done", "aberta", "aberto", "fechada", "fechado", "offen", "erledigt"])
)
_CLOCK = ("hour", "minute", "second")

FIELDS = [
    asset_field("unit, turbine, turbine id, turbine no, wtg, unidade, turbina, aerogerador"),
    Field(
        "time",
        Type.MOMENT,
        "start, start time, start date, time on, from, timestamp, datetime, date and time, date, início, "
        "data de início, hora de início, data hora, data e hora, data, beginn, von, zeitpunkt, zeitstempel, datum, "
        "uhrzeit, zeit",
        required=True,
    ),
    Field(
        "state",
        Type.KEY,
        "state code, operating state, status code, alarm, alarm code, event code, status, estado, código do estado, "
        "alarme, código do alarme, zustand, betriebszustand, statuscode",
        required=True,
        max_length=length_of(OperatingState, "code"),
    ),
    Field(
        "end",
        Type.MOMENT,
        "end time, end date, time off, to, until, fim, data de fim, hora de fim, ende, bis",
        only_with="state",
    ),
    Field(
        "class",
        Type.CHOICE,
        "state class, classe, klasse",
        choices=meanings_of(**_CLASSES),
        only_with="state",
    ),
    Field(
        "state_name",
        Type.TEXT,
        "status text, alarm text, message, description, descrição, beschreibung",
        only_with="state",
    ),
    Field("hour", Type.TEXT, "hh, hora, stunde", only_with="state"),
    Field("minute", Type.TEXT, "min, mm, minuto", only_with="state"),
    Field("second", Type.TEXT, "sec, ss, segundo, seg, sekunde", only_with="state"),
]


def write(rows: Rows) -> None:
    time = _start_times(rows).astype("datetime64[ms]").view(np.int64)
    end = rows.values["end"].astype("datetime64[ms]").view(np.int64) if "end" in rows.values else NO_END
    log = pd.DataFrame({"time": time, "end": end})
    latest = (timezone.now() + CLOCK_SLACK).timestamp() * 1000
    for field, wrong, cause in (
        ("time", log["time"] > latest, _("This time is in the future.")),
        ("end", log["end"] > latest, _("This time is in the future.")),
        ("end", (log["end"] != NO_END) & (log["end"] < log["time"]), _("The end is before the start.")),
    ):
        for at in np.flatnonzero(wrong).tolist():
            rows.reject(at, field, cause)
    log["asset"] = _asset_ids(rows)
    log["state"] = _state_ids(rows)
    log = log.iloc[rows.pending()]
    rows.progress(0.3)
    # Of changes in the same second the last one stands, and a file may have its newest rows on top.
    if np.sign(log.groupby("asset")["time"].diff()).sum() < 0:
        log = log.iloc[::-1]
    created, updated = add_entries(log.assign(is_alarm=_are_alarms(log) if "end" in rows.values else False))
    rows.created((), rows=created)
    rows.updated((), rows=updated)
    rows.unchanged(len(log) - created - updated)


def _are_alarms(log: pd.DataFrame) -> pd.Series:
    """An asset's rows are alarms if most have an end, or it has alarms on record: the new ones may all be active."""
    mostly = (log["end"] != NO_END).groupby(log["asset"]).transform("mean") > 0.5
    others = StateEntry.objects.filter(is_alarm=True, asset__in=log["asset"][~mostly].unique().tolist())
    return mostly | log["asset"].isin(list(others.order_by().values_list("asset", flat=True).distinct()))


def _start_times(rows: Rows) -> NDArray[np.datetime64]:
    """With the time of day put together from its columns, where hour, minute and second each have their own."""
    found = rows.found
    parts = [found.columns[name] for name in _CLOCK if name in found.columns]
    if "hour" not in found.columns and "time" in found.times:
        parts.insert(0, found.times["time"])
    if not parts:
        return rows.values["time"]
    field = next(name for name in _CLOCK if name in found.columns)
    clock = _joined(parts) if len(parts) > 1 else parts[0]
    parsed = values.parse_moments(found.columns["time"], rows.conventions, clock)
    rows.notes += [note for note in parsed.notes if note not in rows.notes]
    for at, cause in parsed.problems.items():
        rows.reject(at, field, cause)
    return parsed.values


def _joined(parts: list[Column]) -> Column:
    combined = np.zeros(len(parts[0].codes), np.int64)
    for part in parts:
        combined = pd.factorize(combined * len(part.distinct) + part.codes)[0]
    _numbers, first = np.unique(combined, return_index=True)
    texts = [[_two_digits(cell) for cell in part.distinct] for part in parts]
    cells = zip(
        *(np.array(own, object)[part.codes[first]] for own, part in zip(texts, parts, strict=True)), strict=True
    )
    return Column(parts[0].position, parts[0].heading, [":".join(cell) for cell in cells], combined.astype(np.int32))


def _two_digits(cell: object) -> str:
    text = str(cell).replace(",", ".")
    with suppress(ValueError):
        text = f"{float(text):.6f}"
    whole, mark, fraction = text.partition(".")
    return (whole.zfill(2) if whole else "") + (mark + fraction if fraction.strip("0") else "")


def _named(rows: Rows, field: str) -> tuple[NDArray[np.intp], NDArray[np.intp], list[str]]:
    """The pending rows, which of the field's distinct values each has, and those values."""
    pending = rows.pending()
    which, names = pd.factorize(rows.values[field][pending])
    return pending, which, list(names)


def _spread(rows: Rows, field: str, pending: Any, which: Any, outcomes: list[int | str]) -> NDArray[np.int64]:
    """Give each row the id that its value stands for, or reject it for the cause that stands there instead."""
    ids = np.zeros(len(rows.table), np.int64)
    ids[pending] = np.array([each if isinstance(each, int) else 0 for each in outcomes], np.int64)[which]
    unknown = ids[pending] == 0
    for at, value in zip(pending[unknown].tolist(), which[unknown].tolist(), strict=True):
        rows.reject(at, field, str(outcomes[value]))
    return ids


def _asset_ids(rows: Rows) -> NDArray[np.int64]:
    pending, which, codes = _named(rows, "asset")
    assets = NamedAssets(rows)
    first = pending[np.unique(which, return_index=True)[1]].tolist()
    assets.resolve(Row(at=at, asset=code) for at, code in zip(first, codes, strict=True))
    assets.report()
    unknown = _("No asset has the code “%(code)s”. Import it first, or have unknown assets created.")

    def outcome(code: str) -> int | str:
        if asset := assets.get(code):
            return asset.pk
        return ambiguous(code) if assets.is_ambiguous(code) else unknown % {"code": code}

    return _spread(rows, "asset", pending, which, [outcome(code) for code in codes])


def _state_ids(rows: Rows) -> NDArray[np.int64]:
    pending, which, codes = _named(rows, "state")
    if len(codes) > MOST_STATES:
        message = _("The column “%(column)s” has over %(most)s different values, so it cannot hold the states.")
        raise UnusableFile(message % {"column": rows.found.columns["state"].label, "most": MOST_STATES})
    known = Codes(OperatingState)
    known.load(codes)
    new = []
    for code in codes:
        if known.get(code) is None and not known.is_ambiguous(code):
            new.append(OperatingState.objects.create(code=rows.spelling("state", code)))
            known.add(new[-1:])
    rows.created(new, rows=0)
    states = [known.get(code) for code in codes]
    ids = _spread(
        rows, "state", pending, which, [s.pk if s else ambiguous(c) for s, c in zip(states, codes, strict=True)]
    )
    _describe(rows, ids, {state.pk: state for state in states if state})
    return ids


def _describe(rows: Rows, ids: NDArray[np.int64], states: dict[int, OperatingState]) -> None:
    """Give states the class and name that the file has for them. What a state has already stands."""
    said: dict[str, dict[int, list[str]]] = {"class": defaultdict(list), "state_name": defaultdict(list)}
    for field in said.keys() & rows.values.keys():
        pairs = pd.DataFrame({"id": ids, "text": pd.Series(rows.values[field], dtype=object)}).dropna()
        for pk, text in pairs[pairs["text"] != ""].drop_duplicates().itertuples(index=False):
            said[field][pk].append(text)
    mixed, overruled = [], []
    for pk, state in states.items():
        classes, names, before = said["class"][pk], said["state_name"][pk], (state.state_class, state.name)
        if state.state_class and set(classes) - {state.state_class}:
            overruled.append(state.code)
        elif len(classes) > 1:
            mixed.append(state.code)
        elif classes:
            state.state_class = classes[0]
        if len(names) == 1 and not state.name:
            state.name = names[0][: length_of(OperatingState, "name")]
        if (state.state_class, state.name) != before:
            save_state(state)
    unclassed = [state.code for state in states.values() if not state.state_class]
    for codes, note in (
        (overruled, _("These states keep the class that they had, although the file gives another: %(codes)s.")),
        (mixed, _("The file gives these states more than one class, so none was taken: %(codes)s.")),
        (unclassed, _("These states have no class yet, and availability is unknown until they do: %(codes)s.")),
    ):
        if codes:
            rows.notes.append(note % {"codes": listed(codes)})


def arrange(found: ColumnMap) -> None:
    """In a log of classes alone, each class is a state. It must not pass for a list of failures."""
    field = next(each for each in FIELDS if each.name == "class")
    words = set(map(squash, field.choices or ()))
    for column in found.unused if "state" not in found.columns else ():
        cells = {squash(str(cell)) for cell in column.distinct[:50]} - {""}
        if column not in found.settled and squash(column.heading) in field.ranks and cells and cells <= words:
            found.columns |= {"state": column, "class": column}
            found.columns |= {
                each.name: other
                for each in FIELDS
                for other in found.unused
                if each.only_with and each.name not in found.columns and squash(other.heading) in each.ranks
            }
            return


def preference(found: ColumnMap) -> int:
    """A failure log may have a status too."""
    return 1 if found.is_plain("state") or len(found.used) == len(found.table.columns) else -1


def doubt(found: ColumnMap) -> str:
    column = found.columns["state"]
    words = {squash(str(cell)) for cell in column.distinct[:50]} - {""}
    if words and words <= _TICKET_STATES and "class" not in found.columns:
        return _("The column “%(column)s” seems to hold the status of reports, not of machines.") % {
            "column": column.label
        }
    return ""


register(Kind("states", gettext_lazy("State log"), 70, FIELDS, write, preference, doubt, arrange=arrange))
