"""System statuses. A cell lists several codes, in any order, and SAP cuts it short with a star."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from imports.rows import Rows
from imports.schema import Field, Type
from imports.wording import listed

DELETED, NOT_DONE, DONE, IN_PROGRESS, OPEN, OTHER = "deleted", "not_done", "done", "in_progress", "open", "other"
# Where a cell has several, the first of these decides.
MEANINGS = {
    DELETED: gettext_lazy("Deleted"),
    NOT_DONE: gettext_lazy("Closed without being done"),
    DONE: gettext_lazy("Completed"),
    IN_PROGRESS: gettext_lazy("In progress"),
    OPEN: gettext_lazy("Open, or in use"),
    OTHER: gettext_lazy("Makes no difference"),
}
_CODES = {
    DELETED: "DLFL DLT MREL MEEL LÖVM LOEVM LÖKZ deleted cancelled",
    NOT_DONE: "NCMP",
    DONE: "NOCO MSEN MMAB TECO ENTE TABG CLSD ENCE ABGS CNF CONF RÜCK completed closed done",
    IN_PROGRESS: "PCNF CNPA TRÜC",
    OPEN: "OSNO MSPN MOFN NOPR MSPR MIAR NOPO MZUR ORAS ORDA MAUF CRTD ABER EROF REL LIB FREI "
    "INST AVLB ASEQ ESTO INAC MONT INAT CRI CRIA EGEB EFRE INAK ANGL open",
    OTHER: "NOPT OSTS ATCO JBFI MSPT MACM MANC NMAT PRC SETC GMPS PRT PPRT CSER NTUP ESTC MOBI ACAS SSAP",
}
STATUS = Field(
    "status",
    Type.TEXT,
    "STTXT, ConcatenatedActiveSystStsName, SystemStatusText, system status, sys status, status sistema, "
    "status do sistema, stat sist, systemstatus, systemstat",
    choices={code: meaning for meaning, codes in _CODES.items() for code in codes.split()},
    meanings=MEANINGS,
    words=lambda cell: [code for word in cell.replace(",", " ").split() if (code := word.rstrip("*"))],
)


class Statuses:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._unknown: set[str] = set()

    def of(self, cell: str) -> str | None:
        """The meaning that decides; "" for an empty cell; None if no code in it says where the record stands."""
        meanings = {code: self.rows.meaning("status", code) for code in STATUS.words(cell)}
        deciding = next((each for each in MEANINGS if each in meanings.values()), None)
        unknown = {code for code, meaning in meanings.items() if meaning is None}
        if unknown and deciding in (None, OTHER):
            return None
        self._unknown |= unknown
        return "" if deciding in (None, OTHER) else deciding

    def check(self, at: int, cell: str) -> bool:
        if self.of(cell) is None:
            self.rows.reject(at, "status", self.rows.vocabularies["status"].unknown(cell))
        return self.of(cell) is not None

    def report(self) -> None:
        if self._unknown:
            note = _(
                "These statuses are not known, and their rows were judged by their other statuses: %(codes)s. "
                "If one means deleted or not done, map it and import the file again."
            )
            self.rows.notes.append(note % {"codes": listed(sorted(self._unknown), 30)})


def is_dropped(status: str | None) -> bool:
    return status in (DELETED, NOT_DONE)
