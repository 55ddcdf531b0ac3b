"""Results written straight into the tables, for tests of what follows from them. The figures are synthetic."""

from django.utils import timezone

from reliability.models.results import AssetResult, ComponentResult, Recompute
from reliability.models.suggestions import Suggestion
from reliability.services.recompute import METHOD_VERSION
from reliability.services.suggestions import refresh_suggestions
from tests import factories

SETTINGS = {"alpha": 0.05, "confidence": 0.9}
WEARING_OUT = {
    **{"failures": 20, "suspensions": 5, "shape": 2.5, "shape_lower": 1.9, "shape_upper": 3.1, "scale": 1000.0},
    **{"scale_lower": 850.0, "scale_upper": 1200.0, "wear_out_p": 0.0001, "laplace_z": 0.1},
    **{"advice": "replace", "reason_code": "cost_optimum", "interval": 493.05, "yearly_saving": 1900.0},
    **{"cost_preventive": 100.0, "cost_failure": 500.0, "cost_source": "entered", "yearly_use": 8766.0},
    **{"cost_rate": 0.3462, "failure_cost_rate": 0.5635, "interval_low": 440.0, "interval_high": 555.0},
    **{"present_interval": None, "present_cost_rate": None},
}
RISING = {
    **{"failures": 12, "exposure": 9000.0, "mtbf": 750.0, "current_mtbf": 300.0, "laplace_z": 3.4, "crow_shape": 2.5},
    **{"trend": "increasing", "alert": True, "advice": "investigate", "reason_code": "increasing_rate"},
}


def _common():
    now = timezone.now()
    run = Recompute.objects.create(
        started_at=now, finished_at=now, full=True, method_version=METHOD_VERSION, settings=SETTINGS
    )
    return {"run": run, "computed_at": now}


def part(code="PUMP", mode="", **fields):
    key = {"component": factories.component(code), "mode": mode, "unit": "h"}
    result, _ = ComponentResult.objects.update_or_create(**key, defaults={**WEARING_OUT, **_common(), **fields})
    refresh_suggestions()
    return result


def unit(asset, **fields):
    result, _ = AssetResult.objects.update_or_create(
        asset=asset, defaults={"unit": "h", **RISING, **_common(), **fields}
    )
    refresh_suggestions()
    return result


def inbox():
    return list(Suggestion.objects.filter(state="open"))


def suggestion(code="PUMP", **fields):
    return Suggestion.objects.get(component=part(code, **fields).component, state="open")
