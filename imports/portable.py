from typing import Any

from imports.models.mappings import SavedMapping
from imports.models.runs import FormerValues, ImportRun, RejectedRow
from imports.models.sap import SapRecord
from tenants.models.organisations import Organisation
from tenants.transfer import rules
from tenants.transfer.rules import Ids, Row, carried, id_of_type, model_named


def _records(records: dict[str, Any], row: Row, ids: Ids) -> dict[str, Any]:
    def moved(by_label: dict[str, list[list[int]]]) -> dict[str, list[list[int]]]:
        known = ((label, model) for label in by_label if (model := model_named(label)))
        return {label: [[ids(model, pk) for pk in span] for span in by_label[label]] for label, model in known}

    return {action: moved(each) if isinstance(each, dict) else each for action, each in records.items()}


def _former_values(values: dict[str, list[Any]], row: Row, ids: Ids) -> dict[str, list[Any]]:
    """Both sides are renumbered as a row of their table is. The journal keeps an id as text."""
    if (table := rules.tables().get(row["record_type"])) is None:
        return values
    old, new = ({name: pair[side] for name, pair in values.items()} for side in (0, 1))
    moved = [table.renumbered(side, ids) for side in (old, new)]
    if "organisation" in values:
        moved[0]["organisation"] = ids(Organisation, int(old["organisation"]))
    return {
        name: [str(side[name]) if isinstance(was, str) else side[name] for was, side in zip(pair, moved, strict=True)]
        for name, pair in values.items()
    }


tables = [
    carried(SavedMapping, "content"),
    carried(
        ImportRun,
        *("options", "columns", "notes", "mapping", "words", "effects", "conflicts", "repeats"),
        records=_records,
    ),
    carried(RejectedRow, "cells"),
    carried(FormerValues, record_id=id_of_type("record_type"), values=_former_values),
    carried(SapRecord, "facts"),
]
