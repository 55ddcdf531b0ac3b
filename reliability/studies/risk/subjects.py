"""What both studies say of the units that they were run on."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from common.formatting import figure
from common.ragged import Floats, Ints, ints
from reliability.history.subjects import Subjects, load_subjects
from reliability.models.settings import AnalysisSettings
from reliability.studies.registry import Json

MOST_POINTS = 400


def chosen(given: dict[str, Any]) -> Subjects:
    return load_subjects(given["asset"], given["model"], given["component"], given["unit"])


def named(given: dict[str, Any]) -> str:
    codes = [given[name].code for name in ("component", "model", "asset") if given.get(name)]
    return ", ".join(codes) or _("all units")


def basis(unit: str, others: int = 0) -> Json:
    settings = AnalysisSettings.current()
    return {"unit": unit, "others": others, "alpha": settings.alpha, "confidence": settings.confidence}


def others_note(data: Json) -> list[str]:
    text = _("Assets left out because their use is unknown or not measured in %(unit)s: %(count)s.")
    return [text % {"unit": data["unit"], "count": figure(data["others"])}] if data["others"] else []


def thinned(**curves: Floats) -> dict[str, Floats]:
    """Curves of one length, with no more points than a chart can show."""
    length = len(next(iter(curves.values())))
    rows: Ints = np.unique(ints(np.rint(np.linspace(0, length - 1, min(length, MOST_POINTS)))))
    return {name: values[rows] for name, values in curves.items()}
