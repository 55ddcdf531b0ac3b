"""SAP notifications and their items: IW28, IW29, IW66, IW69 and API_MAINTNOTIFICATION."""

from collections import defaultdict

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.validation import check_order, check_past
from imports.headings import squash
from imports.mapping import ColumnMap, duration_unit
from imports.rows import Row, Rows
from imports.sap import fields
from imports.sap.cases import ACTIVITY, MALFUNCTION, REQUEST, Facts
from imports.sap.statuses import DELETED, DONE, STATUS, Statuses, is_dropped
from imports.sap.times import day_of, is_day, move_into_zone
from imports.sap.writer import CaseWriter
from imports.schema import Field, Kind, Type, register
from imports.values import loose_key, unit_in_hours
from imports.wording import listed

_CODE_GROUP = "code group, grpcódigos, grupo de códigos, codegruppe"
_GROUPS = {"part": "part_group", "damage": "damage_group", "cause_code": "cause_group"}

FIELDS = [
    fields.number_field("number", fields.NOTIFICATION, required=True),
    Field(
        "type",
        Type.KEY,
        "QMART, notification type, notifictn type, notif type, tipo de nota, tipo nota, meldungsart, typ, tp, art",
        choices={"M1": REQUEST, "M2": MALFUNCTION, "M3": ACTIVITY},
        meanings={
            MALFUNCTION: gettext_lazy("A failure"),
            REQUEST: gettext_lazy("A failure if marked as a breakdown"),
            ACTIVITY: gettext_lazy("Not a failure"),
        },
    ),
    STATUS,
    Field("deleted", Type.BOOLEAN, "IsDeleted, KZLOESCH"),
    fields.code_field("asset", f"TechnicalObjectLabel, TechnicalObject, {fields.EQUIPMENT}"),
    fields.code_field("location", fields.LOCATION),
    fields.code_field("affected_asset", "BEQUI, equipmtaffctd, equipment affected, equipam afetado, betroff equipment"),
    fields.code_field("affected_location", "BTPLN, floc affected, loc inst afetad, betroff techn platz"),
    Field("description", Type.TEXT, f"QMTXT, NotificationText, {fields.SHORT_TEXT}"),
    Field(
        "start",
        Type.MOMENT,
        "AUSVN, AUZTV, MalfunctionStartDate, MalfunctionStartTime, malfunction start, malfunct start, malf start, "
        "start malfn (t), mal start (t), start of malfunctn (date), start of malfunctn (time), start of malfunction, "
        "inícioavar, início avaria, início da avaria, horainícioavar, hora início avaria, hora do início da avaria, "
        "hora de início da avaria, störungsbeginn, störbeginn",
        zone_in="zone",
    ),
    Field(
        "end",
        Type.MOMENT,
        "AUSBS, AUZTB, MalfunctionEndDate, MalfunctionEndTime, malfunct end, malfunction end, malfend, end malfn (t), "
        "end of malfunctn (date), end of malfunctn (time), end of malfunction, fim avaria, fim da avaria, "
        "horafimavar, hora fim avaria, hora do fim da avaria, störungsende, störende",
        zone_in="zone",
    ),
    Field(
        "reported",
        Type.MOMENT,
        "QMDAT, MZEIT, NotificationCreationDate, NotificationCreationTime, notif date, notification date, notif time, "
        "notification time, data da nota, data nota, hora da nota, hora nota, meldungsdatum, meld datum, meldungszeit, "
        "date, time, data, hora, datum, uhrzeit",
        zone_in="zone",
    ),
    Field("created", Type.MOMENT, fields.CREATED),
    Field("zone", Type.KEY, "NotificationTimeZone, TZONSO"),
    Field("breakdown", Type.BOOLEAN, "MSAUS, MaintenanceObjectIsDown, breakdown indicator, parada, ausfall"),
    Field(
        "duration",
        Type.HOURS,
        "EAUSZT, AUSZT, MaintObjectDowntimeDuration, breakdown dur, breakdown duration, duraç parada, "
        "duração da parada, duração parada, ausfalldauer, downtime",
    ),
    Field(
        "duration_unit",
        Type.KEY,
        "MAUEH, MaintObjDowntimeDurationUnit, breakdown durtn unit, unit, unidade, einheit",
        only_with="duration",
    ),
    fields.number_field("order", fields.ORDER),
    Field("item", Type.KEY, "FENUM, MaintenanceNotificationItem, position, pos"),
    Field(
        "part",
        Type.KEY,
        "OTEIL, MaintNotifObjPrtCode, object part code, object part, code parte obj, parte do objeto, objektteil, "
        "component, componente, komponente",
        max_length=20,
    ),
    Field(
        "part_text",
        Type.TEXT,
        "TXTCDOT, MaintNotifObjPrtCodeName, objpartcodetext, object part code text, txt cod part ob",
        only_with="part",
    ),
    Field("part_group", Type.KEY, "OTGRP, MaintNotifObjPrtCodeGroup", max_length=20),
    Field(
        "damage",
        Type.KEY,
        "FECOD, MaintNotificationDamageCode, damage code, problem code, código do dano, cód dano, schadensbild, "
        "schadenscode",
        max_length=40,
    ),
    Field("damage_group", Type.KEY, "FEGRP, MaintNotifDamageCodeGroup", max_length=40),
    Field(
        "damage_text",
        Type.TEXT,
        "TXTCDGR, MaintNotifDamageCodeName, prob code text, txt code prob, mode, failure mode",
        max_length=100,
    ),
    Field(
        "cause_code",
        Type.KEY,
        "URCOD, MaintNotificationCauseCode, cód causa, código da causa, ursachencode, failure code",
    ),
    Field("cause_group", Type.KEY, "URGRP, MaintNotifCauseCodeGroup"),
    Field("cause", Type.TEXT, "TXTCDUR, MaintNotificationCauseCodeName, cause code text, txt code causa"),
    Field("cause_text", Type.TEXT, "URTXT, MaintNotifCauseText, texto da causa, ursachentext"),
    Field("item_text", Type.TEXT, "FETXT, MaintNotifItemText, texto, text", only_with="item"),
]


class Notifications:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.statuses, self.writer = rows, Statuses(rows), CaseWriter(rows, is_order=False)
        self.has_flags = any(rows.values.get("breakdown", ()))
        causes = set(rows.values.get("cause_code", ())) - {""}
        # A site whose cause codes are its own keeps them as causes. Among failure codes, a stranger is a mistake.
        self.has_failure_codes = any(self.writer.codes.get(code) for code in causes)
        self.is_whole = bool(rows.values.keys() & {"start", "reported", "created"}) and bool(
            rows.values.keys() & {"asset", "location", "affected_asset", "affected_location"}
        )
        self.several = 0
        if causes and not self.has_failure_codes:
            note = _("None of the cause codes is a failure code (%(codes)s). They were kept as causes, and all count.")
            rows.notes.append(note % {"codes": listed(sorted(causes))})
            for code in rows.values["cause_code"]:
                if code:
                    rows.ask("cause_code", code)

    def write(self) -> None:
        rows = self.rows
        rows.require_a_meaning("type")
        rows.forgive(lambda row: is_dropped(self.statuses.of(row.status)) or self._type(row) == ACTIVITY, keep="number")
        for batch in rows.batches(np.unique(rows.values["number"], return_inverse=True)[1]):
            items: dict[str, list[Row]] = defaultdict(list)
            for row in batch:
                if row.deleted and row.item and "type" not in rows.values:
                    rows.leave_out(row.at, _("They are deleted items."))
                elif row.number:
                    items[loose_key(row.number).upper()].append(row)
                elif row.start or row.reported or row.created or row.description:
                    rows.reject(row.at, "number", _("The row needs a value here."))
                else:
                    rows.leave_out(row.at, _("They are totals."))
            self.writer.write({number: told for number, each in items.items() if (told := self._told(each))})
        self._report()

    def _type(self, row: Row) -> str | None:
        return self.rows.meaning("type", row.type) if row.type else None

    def _told(self, items: list[Row]) -> tuple[int, str, Facts] | None:
        """What a notification's rows say. Its first item with a part or a damage stands for the failure."""
        first, *others = sorted(items, key=lambda row: (not (row.part or row.damage), row.item.zfill(4)))
        self.several += len({row.item or (row.part, row.damage) for row in items}) > 1
        for row in others:
            if any(
                getattr(row, name) not in (getattr(first, name), "", None)
                for name in ("type", "asset", "start", "status")
            ):
                cause = _("Row %(row)s has the reference “%(reference)s” already, with other values.")
                self.rows.reject(row.at, "number", cause % {"row": self.rows.number(first.at), "reference": row.number})
            else:
                self.rows.leave_out(row.at, _("They are further rows of a notification, which is one failure."))
        try:
            if self.statuses.check(first.at, first.status):
                return first.at, loose_key(first.order).upper(), self._facts(first)
        except ValidationError as error:
            self.rows.refuse(first.at, error)
        return None

    def _facts(self, row: Row) -> Facts:
        status, kind = DELETED if row.deleted else self.statuses.of(row.status), self._type(row)
        facts: Facts = {"status": status, "type": kind}
        if is_dropped(status):
            return facts
        if "type" in self.rows.values and kind is None:
            if not row.breakdown:
                cause = (
                    self.rows.vocabularies["type"].unknown(row.type) if row.type else _("The row needs a value here.")
                )
                raise ValidationError({"type": cause})
            facts["type"] = REQUEST
        elif kind is None:
            facts["presumed"] = not self.has_flags
        if "breakdown" in self.rows.values:
            facts["breakdown"] = bool(row.breakdown)
        move_into_zone(self.rows, row)
        facts |= {"asset": row.asset or row.affected_asset, "location": row.location or row.affected_location}
        facts |= {name: getattr(row, name) for name in ("start", "reported", "created")}
        facts["description"] = row.description
        if kind == ACTIVITY:
            return facts
        if kind == MALFUNCTION or row.breakdown or facts.get("presumed"):
            self._check_whole(row, facts)
        if "end" in self.rows.values or status == DONE:
            facts["is_open"] = row.end is None and bool(row.start) and status not in (DONE, "")
        return facts | self._codes(row) | {"downtime_hours": self._downtime(row)}

    def _check_whole(self, row: Row, facts: Facts) -> None:
        dated = next((name for name in ("start", "reported", "created") if facts[name]), "start")
        check_past(dated, facts[dated])
        if self.is_whole and not facts[dated]:
            raise ValidationError({"start": _("The notification has no date.")})
        if self.is_whole and not (facts["asset"] or facts["location"]):
            raise ValidationError({"asset": _("The row names neither equipment nor a functional location.")})

    def _downtime(self, row: Row) -> float | None:
        """Exact times come before the rounded duration, which is 0 wherever nobody ticks the breakdown box."""
        is_timed = all(
            moment and (name in self.rows.found.times or not is_day(moment))
            for name, moment in (("start", row.start), ("end", row.end))
        )
        # An end on the day of the start, with its time left at 00:00:00, was never filled in.
        if is_timed and row.end != row.start and not (is_day(row.end) and row.end == day_of(row.start)):
            check_order("end", row.start, row.end)
            return (row.end - row.start).total_seconds() / 3600
        if not row.duration:
            return None
        column = self.rows.found.columns["duration"]
        if fields.is_headed(self.rows.found, "duration", "AUSZT, MaintObjectDowntimeDuration"):
            return row.duration / 3600
        if not row.duration_unit or duration_unit(column) or ":" in str(column[row.at]):
            return row.duration
        if (hours := unit_in_hours(row.duration_unit)) is None:
            self.rows.ask("duration_unit", row.duration_unit)
            cause = _("“%(unit)s” is not a unit of time, such as H or MIN.") % {"unit": row.duration_unit[:60]}
            raise ValidationError({"duration_unit": cause})
        return row.duration * hours

    def _codes(self, row: Row) -> Facts:
        is_coded = self.has_failure_codes and row.cause_code
        if is_coded and self.writer.codes.get(row.cause_code) is None:
            self.rows.ask("cause_code", row.cause_code)
            cause = _("“%(code)s” is not one of the failure codes. Add it to them, or correct it.")
            raise ValidationError({"cause_code": cause % {"code": row.cause_code[:60]}})
        own_cause = "" if is_coded else _in_group(row.cause_group, row.cause_code)
        return {
            "component": row.part,
            "component_group": row.part_group,
            "component_name": row.part_text,
            "mode": row.damage_text or _in_group(row.damage_group, row.damage),
            "failure_code": row.cause_code if is_coded else "",
            "cause": (": ".join(filter(None, [row.cause or own_cause, row.cause_text])))[:200],
            "description": "\n".join(filter(None, [row.description, row.item_text])),
        }

    def _report(self) -> None:
        notes, found = self.rows.notes, self.rows.values
        self.statuses.report()
        self.writer.report()
        if "type" not in found and self.has_flags:
            notes.append(_("The file has no notification types: new notifications count if marked as breakdowns."))
        elif "type" not in found:
            notes.append(_("The file has no notification types: every new notification was taken for a failure."))
        elif unknown := [word for word in set(found["type"]) if word and not self.rows.meaning("type", word)]:
            note = _("These types are not known, and count only where marked as breakdowns: %(types)s.")
            notes.append(note % {"types": listed(sorted(unknown))})
        if not found.keys() & {"status", "deleted"}:
            notes.append(_("The file has no system status, so deleted records could not be told from the others."))
        if self.several:
            note = _("Notifications with several items: %(count)s. Each has the part, damage and cause of its first.")
            notes.append(note % {"count": self.several})


def _in_group(group: str, code: str) -> str:
    return f"{group}-{code}" if group and code else code


def arrange(found: ColumnMap) -> None:
    """`Code group` stands over the groups of part, damage and cause alike: each belongs to the code next to it."""
    headings = set(map(squash, _CODE_GROUP.split(",")))
    groups = [each for each in found.unused if squash(each.heading) in headings and each not in found.settled]
    codes = {found.columns[name].position: group for name, group in _GROUPS.items() if name in found.columns}
    if not (groups and codes):
        return
    side = 1 if groups[0].position < min(codes) else -1
    for column in groups:
        beside = [at for at in codes if (at - column.position) * side > 0 and codes[at] not in found.columns]
        if beside:
            found.columns[codes[min(beside, key=lambda at: abs(at - column.position))]] = column


def applies(found: ColumnMap) -> bool:
    return "number" in found.columns and not found.is_plain("number")


register(
    Kind(
        "notifications",
        gettext_lazy("SAP notifications"),
        55,
        FIELDS,
        lambda rows: Notifications(rows).write(),
        lambda found: fields.own_number_first(found, "order"),
        applies=applies,
        arrange=arrange,
        dates=("start", "end", "reported", "created"),
    )
)
