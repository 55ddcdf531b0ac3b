"""The column that says what was done about a failure."""

from collections import defaultdict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.schema import Field, Type
from imports.values.base import is_blank
from imports.values.words import meanings_of
from imports.wording import listed, spans
from workorders.models.failures import Failure

_WORDS = meanings_of(
    replaced="replaced, replace, replacement, renewed, renew, renewal, changed, change, changed out, change out, "
    "exchanged, exchange, swapped, swap, new part, part replaced, substituído, substituída, substituir, substituição, "
    "trocado, trocada, trocar, troca, peça nova, ersetzt, getauscht, ausgetauscht, erneuert, austausch, tausch",
    repaired="repaired, repair, repaired in place, repaired in situ, minimal repair, mended, adjusted, adjust, "
    "adjustment, tightened, welded, patched, cleaned, reset, reparado, reparada, reparar, reparação, reparo, "
    "consertado, consertada, conserto, ajustado, ajustada, ajuste, afinado, afinada, afinação, reapertado, "
    "reapertada, repariert, reparatur, instandgesetzt, eingestellt, nachgestellt",
    no_fault="no fault, no fault found, nff, no defect, no defect found, no trouble found, ntf, no failure, "
    "no failure found, no problem found, nothing found, cannot duplicate, could not duplicate, false alarm, "
    "sem avaria, sem falha, sem defeito, sem anomalia, sem avaria encontrada, nenhuma avaria encontrada, "
    "avaria não encontrada, avaria não confirmada, falha não encontrada, nada encontrado, nada detetado, "
    "nada detectado, falso alarme, kein fehler, kein fehler gefunden, kein fehler feststellbar, ohne befund, "
    "fehlalarm",
)
ACTION = Field(
    "action",
    Type.TEXT,
    "what was done, action taken, corrective action, repair action, maintenance action, remedy, ação, acção, "
    "o que foi feito, ação tomada, ação corretiva, acção correctiva, ação realizada, maßnahme, aktion",
    choices=_WORDS,
    meanings=dict(Failure.Action.choices),
)


def is_meant(found: ColumnMap) -> bool:
    """Whether the file was written for these actions. Many logs have free text under such a heading."""
    if (column := found.columns.get("action")) is None:
        return False
    return Failure.Action.NO_FAULT in column.distinct or found.is_plain("last_ok_at")


class Actions:
    """Reads each row's action. An unknown word rejects its row only where the column is surely meant for actions."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._is_meant = rows, is_meant(rows.found)
        self._unknown: dict[str, list[int]] = defaultdict(list)

    def of(self, row: Row) -> str:
        if not row.action or is_blank(row.action):
            return ""
        if (meaning := self._rows.meaning("action", row.action)) is not None:
            return str(meaning)
        if self._is_meant:
            raise ValidationError({"action": self._rows.vocabularies["action"].unknown(row.action)})
        self._unknown[row.action].append(self._rows.number(row.at))
        return ""

    def report(self) -> None:
        if self._unknown:
            note = _(
                "These words under “%(column)s” are not known: %(words)s, in rows %(rows)s. Their parts count as "
                "replaced. If that is wrong, map each to one of: %(choices)s, and import the file again."
            )
            names = {
                "column": self._rows.found.columns["action"].label,
                "words": listed(f"“{word[:40]}”" for word in self._unknown),
                "rows": spans(number for numbers in self._unknown.values() for number in numbers),
                "choices": ", ".join(ACTION.allowed),
            }
            self._rows.notes.append(note % names)
