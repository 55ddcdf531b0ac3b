from typing import Any

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from reliability.models.adopted import AdoptedModel
from reliability.models.chains import RateTable
from reliability.models.lives import ImportedLife
from reliability.models.ram import RamSettings
from reliability.models.results import AssetResult, ComponentResult, PackedLives, Recompute
from reliability.models.scenarios import Scenario
from reliability.models.studies import Study
from reliability.models.suggestions import Suggestion
from reliability.models.sweeps import Parcel, Piece, Sweep
from tenants.transfer.rules import carried, ids_in_json, left_out
from workorders.models.failures import Failure
from workorders.models.plans import Plan

# Where any kind of study keeps ids in its snapshot.
_STUDY_DATA: dict[str, Any] = {
    "component": ComponentType,
    "lives.position": Asset,
    "lives.imported": ImportedLife,
    "lives.failure": Failure,
    "assets.id": Asset,
    "cluster": Asset,
}

tables = [
    *map(left_out, (Recompute, AssetResult, ComponentResult, PackedLives, Sweep, Piece, Parcel)),
    carried(AdoptedModel, "model", "safe_ages"),
    carried(ImportedLife, "covariates"),
    carried(RateTable, "rates", "classes"),
    carried(Study, "inputs", "result", data=ids_in_json(_STUDY_DATA)),
    carried(
        Suggestion, "modes", "settings", evidence=ids_in_json({"scenario": Scenario}), plans=ids_in_json({"id": Plan})
    ),
]
notice_keys = [
    *((kind, Suggestion) for kind in ("new_suggestion", "new_suggestions")),
    *((kind, RamSettings) for kind in ("ram-report", "ram-report-empty")),
]
