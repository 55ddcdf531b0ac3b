"""The result of `cmms analyse`, as the API's own rows."""

from collections.abc import Sequence
from typing import Any

from cmms.analysis.sections import sections
from imports.models.runs import ImportRun
from reliability import reasons
from reliability.api.results import (
    AssetResultSerializer,
    AssetResultViewSet,
    ComponentResultSerializer,
    ComponentResultViewSet,
)
from reliability.api.suggestions import SuggestionSerializer, SuggestionViewSet
from reliability.models.results import Recompute
from reliability.models.suggestions import in_state


def build_report(runs: Sequence[ImportRun], options: dict[str, Any]) -> dict[str, Any]:
    assets = AssetResultViewSet.queryset.order_by("asset__code")
    components = ComponentResultViewSet.queryset.order_by("component__code", "unit", "mode")
    return {
        "imported": [{"file": r.file_name, "kind": r.kind, "rows": r.rows, "rejected": r.rejected} for r in runs],
        "assets": AssetResultSerializer(assets, many=True).data,
        "components": ComponentResultSerializer(components, many=True).data,
        "suggestions": SuggestionSerializer(SuggestionViewSet.queryset.filter(in_state("open")), many=True).data,
        "states": [],
        "cox": None,
        **{name: section.value(options) for name, section in sections().items()},
    }


def warnings_of(run: Recompute | None) -> list[str]:
    return reasons.notes(run) if run else []
