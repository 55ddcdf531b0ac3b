"""Failure logs."""

import re
from collections.abc import Callable
from datetime import datetime

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import ComponentType
from common.validation import check_order
from imports.actions import ACTION, Actions
from imports.codes import COMPONENT_HEADINGS, POSITION, Codes, NamedAssets, asset_field
from imports.failure_matching import Matcher
from imports.headings import squash
from imports.mapping import ColumnMap
from imports.positions import Positions
from imports.readers import Column
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values.numbers import readings
from tenants import bulk
from workorders.models.failures import Failure, FailureCode
from workorders.services.failures import add_failures, check_failure, known_modes

MODE = Field(
    "mode",
    Type.TEXT,
    "failure mode, modo, modo de falha, modo de avaria, ausfallart, fehlerart, schadensbild",
    max_length=length_of(Failure, "mode"),
)
DOWNTIME_HEADINGS = (
    "downtime, breakdown duration, outage, tempo de paragem, tempo de parada, tempo de imobilização, "
    "duração da parada, ausfalldauer, ausfallzeit, stillstandszeit"
)
FIELDS = [
    asset_field("unit, unidade"),
    Field(
        "time",
        Type.MOMENT,
        "failed at, failure time, failure date, date of failure, time of failure, occurred at, malfunction start, "
        "start, start date, start time, timestamp, datetime, date and time, date, data da avaria, data da falha, "
        "data da ocorrência, hora da avaria, hora da falha, hora da ocorrência, início avaria, início da avaria, "
        "início, data de início, hora de início, data hora, data e hora, data, hora, störungsbeginn, ausfalldatum, "
        "ausfallzeitpunkt, beginn, zeitpunkt, datum, uhrzeit, zeit",
        required=True,
    ),
    Field(
        "reference",
        Type.KEY,
        "ref, external reference, failure id, failure no, ticket, notification, referência, nota, referenz, meldung, "
        "meldungsnummer",
        max_length=length_of(Failure, "reference"),
    ),
    Field("component", Type.KEY, f"failed part, {COMPONENT_HEADINGS}", max_length=length_of(ComponentType, "code")),
    POSITION,
    Field(
        "failure_code",
        Type.KEY,
        "fault code, scai, scai code, código scai, código de avaria, código da avaria, código de falha, fehlercode, "
        "störungscode",
    ),
    MODE,
    Field("cause", Type.TEXT, "root cause, failure cause, causa, ursache", max_length=length_of(Failure, "cause")),
    Field(
        "downtime_hours",
        Type.HOURS,
        "downtime, breakdown duration, outage, time to repair, ttr, repair time, duration, tempo de paragem, "
        "tempo de parada, tempo de imobilização, duração da parada, tempo de reparação, tempo de reparo, duração, "
        "ausfalldauer, ausfallzeit, stillstandszeit, reparaturzeit, dauer",
    ),
    Field(
        "waiting_hours",
        Type.HOURS,
        "waiting, waiting time, wait, wait time, response time, reaction time, tempo de espera, espera, "
        "tempo de reacção, tempo de reação, tempo de resposta, wartezeit, reaktionszeit",
    ),
    Field(
        "restored_at",
        Type.MOMENT,
        "restored, repaired at, malfunction end, end, end date, end time, fim avaria, fim da avaria, fim, data de fim, "
        "hora de fim, störungsende, ende",
    ),
    Field("delay_minutes", Type.MINUTES, "delay, delay caused, atraso, verspätung"),
    Field("stopped_service", Type.BOOLEAN, "breakdown, parada, paragem"),
    Field(
        "description",
        Type.TEXT,
        "failure description, fault, failure, problem, symptom, short text, anomalia, avaria, falha, descrição, "
        "descrição da avaria, beschreibung, störung, kurztext, text, details, comment, comments, notes, remarks, "
        "observações, bemerkung",
    ),
    Field(
        "last_ok_at",
        Type.MOMENT,
        "last ok, last ok date, last ok time, last seen sound, last seen ok, last seen good, last seen working, "
        "last known good, last good, visto são pela última vez, última vez em bom estado, último estado bom, "
        "última vez ok, última verificação ok, zuletzt in ordnung, zuletzt ok, zuletzt io",
    ),
    ACTION,
]

# In these exports some rows are not failures: deleted notifications, activity reports, planned orders.
_MIXED_RECORDS = (
    "system status, status sistema, status do sistema, notification type, notifictn type, tipo de nota, meldungsart, "
    "order type, pm type, tipo de ordem, auftragsart, "
    "QMART, AUART, STTXT"
)
_FAILURE_WORDS = "fail|fault|breakdown|downtime|malfunction|avaria|falha|ausfall|storung|fehler"


def write(rows: Rows) -> None:
    _reject_reused_references(rows)
    assets, codes, matcher = NamedAssets(rows), Codes(FailureCode), Matcher(rows)
    positions, modes, now = Positions(rows, assets), known_modes(), timezone.now()
    make, actions = bulk.maker(Failure), Actions(rows)
    for batch in rows.batches(rows.values["time"]):
        checked = {}
        for row in batch:
            row.mode = row.mode and rows.spelling("mode", row.mode)
            try:
                row.action = actions.of(row)
                checked[row.at] = _failure(row, codes, now, make)
            except ValidationError as error:
                rows.refuse(row.at, error)
                if row.failure_code and not codes.get(row.failure_code):
                    rows.ask("failure_code", row.failure_code)
        placed = {}
        for row, place in positions.place(assets.resolve(row for row in batch if row.at in checked)):
            failure = placed[row.at] = checked[row.at]
            vars(failure).update(asset_id=place[0], component_id=place[1])
        if new := matcher.only_new(placed):
            rows.created(add_failures(new, modes), rows=len(new))
    assets.report()
    positions.report()
    actions.report()
    matcher.report()


def _failure(row: Row, codes: Codes[FailureCode], now: datetime, make: Callable[..., Failure]) -> Failure:
    code = codes.get(row.failure_code) if row.failure_code else None
    if row.failure_code and code is None:
        cause = _("“%(code)s” is not one of the failure codes. Add it to them, or correct it.")
        raise ValidationError({"failure_code": cause % {"code": row.failure_code}})
    downtime = row.downtime_hours
    if row.restored_at and downtime is None:
        check_order("restored_at", row.time, row.restored_at)
        downtime = (row.restored_at - row.time).total_seconds() / 3600
    failure = make(
        time=row.time,
        last_ok_at=row.last_ok_at,
        action=row.action,
        reference=row.reference,
        failure_code_id=code.pk if code else None,
        mode=row.mode,
        cause=row.cause,
        description=row.description,
        downtime_hours=downtime,
        waiting_hours=row.waiting_hours,
        delay_minutes=row.delay_minutes,
        stopped_service=bool(row.stopped_service),
    )
    check_failure(failure, now)
    return failure


def _reject_reused_references(rows: Rows) -> None:
    if "reference" not in rows.values:
        return
    pending = rows.pending()
    references = pd.Series(rows.values["reference"][pending], pending, dtype=object)
    first: dict[str, int] = {}
    for at, reference in references[references.duplicated(keep=False) & (references != "")].items():
        if (earlier := first.setdefault(reference, at)) == at:
            continue
        if all(column[at] == column[earlier] for column in rows.found.used):
            rows.skip(at)
        else:
            cause = _("Row %(row)s has the reference “%(reference)s” already, with other values.")
            rows.reject(at, "reference", cause % {"row": rows.number(earlier), "reference": reference})


def doubt(found: ColumnMap) -> str:
    """An asset and a time are all that a failure needs, and many other files have both."""
    others = {squash(column.heading): column for column in found.unused}
    for heading in map(squash, _MIXED_RECORDS.split(",")):
        if heading in others:
            message = _("The column “%(column)s” suggests that not every row is a failure.")
            return message % {"column": others[heading].label}
    if "serial" in others and found.is_plain("action"):
        return _("The file looks like movements of serialised parts.")
    if _is_named_for_replacements(found):
        return _("By its name the file lists replacements: if so, head its dates “replaced_at”.")
    if found.columns.keys() <= {"asset", "time", "restored_at", "reference", "action"}:
        if _is_a_round_of_readings(found):
            return _("The file looks like meter readings, but it has no column “value”.")
        if "state" in others:
            return _("The file looks like a log of states.")
        for column in others.values():
            if _counts_up(column, found.columns["asset"]):
                message = _("The column “%(column)s” looks like meter readings: if so, head it “value”.")
                return message % {"column": column.label}
    return ""


def _is_named_for_replacements(found: ColumnMap) -> bool:
    name = squash(f"{found.table.file_name} {found.table.sheet}")
    says = squash(" ".join([name, *found.table.headings]))
    return bool(re.search("replacement|substituic|austausch", name)) and not re.search(_FAILURE_WORDS, says)


def _is_a_round_of_readings(found: ColumnMap) -> bool:
    """Failures do not strike most assets at the same moments, nor one asset on the same day of every month."""
    if re.search("reading|meter|leitura|contador|zahlerst|ablesung", squash(found.table.file_name + found.table.sheet)):
        return True
    assets, times = (found.columns[name] for name in ("asset", "time"))
    if "time" in found.times or len(times.distinct) < 4:
        return False
    pairs = len(set(zip(assets.codes.tolist(), times.codes.tolist(), strict=True)))
    if len(assets.distinct) >= 3 and pairs >= 0.8 * len(assets.distinct) * len(times.distinct):
        return True
    firsts = [re.fullmatch(r"\d{4}-\d\d-01|01[./]\d\d[./]\d{4}", str(cell)) for cell in times.distinct]
    return len(firsts) >= 12 and all(firsts)


def _counts_up(column: Column, assets: Column) -> bool:
    numbers = np.array([max(readings(str(cell)).values(), default=np.nan) for cell in column.distinct])[column.codes]
    steps = pd.Series(numbers).groupby(assets.codes).diff().dropna()
    # Row numbers count up too, but by one.
    numbers_rows = bool((np.abs(np.diff(numbers)) == 1).all())
    return not numbers_rows and len(steps) > 0 and max((steps > 0).mean(), (steps < 0).mean()) >= 0.9


register(
    Kind(
        "failures",
        gettext_lazy("Failures"),
        50,
        FIELDS,
        write,
        doubt=doubt,
        dates=("time", "restored_at"),
        # Movements of serialised parts have such a column too.
        evidence=lambda found: found.used_besides("action"),
    )
)
