"""The parts now in place, ranked by their chance of failing soon."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from common.formatting import figure
from reliability.forecasts.fitted import fitted_parts
from reliability.models.results import Advice, AssetResult
from reliability.services.added_changes import open_changes
from reliability.stats.renewals import chance_of_failing

DAYS = 30
# A change is worth offering first if a new part would run under this share of the present one's risk.
HELPS = 0.9


@dataclass
class Ranking:
    rows: list[dict[str, Any]] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def notes(self) -> list[str]:
        texts = {
            "no_model": _(
                "Positions not ranked because their component has under five failures: %(count)s. Log or import "
                "failures that name the position, import a table of lives, or adopt a supplier's life model."
            ),
            "no_age": _(
                "Positions not ranked because the part's age is unknown: %(count)s. Enter its age when observation "
                "began, or record when it was last replaced."
            ),
            "no_rate": _(
                "Positions not ranked because their rate of use is unknown: %(count)s. A meter needs two readings."
            ),
            "stale": _("Positions whose records have ended, so that the age is the one it had then: %(count)s."),
            "doubtful": _("Positions whose component has a trend that its fit does not explain: %(count)s."),
        }
        return [text % {"count": figure(self.counts[name])} for name, text in texts.items() if self.counts[name]]


def rank_positions(positions: QuerySet[AssetResult], days: int = DAYS) -> Ranking:
    """Each runs at its recent rate of use, and is left in place: a change that is planned is shown, not assumed."""
    ranking, orders = Ranking(), open_changes()
    ranking.counts["no_rate"] = positions.filter(use_rate=None).count()
    for fitted in fitted_parts(positions):
        ranking.counts["no_rate"] += fitted.unrated
        if fitted.model is None:
            ranking.counts["no_model"] += len(fitted.positions)
            continue
        aged, result = fitted.positions.dropna(subset="age"), fitted.result
        ranking.counts["no_age"] += len(fitted.positions) - len(aged)
        ranking.counts["stale"] += int(aged["stale"].sum())
        ranking.counts["doubtful"] += len(aged) * (result.advice == Advice.INVESTIGATE)
        age, use = aged["age"].to_numpy(), aged["use_rate"].to_numpy() * days * 24
        chance, if_new = (chance_of_failing(fitted.model, each, use) for each in (age, np.zeros(len(age))))
        rows = aged[["asset", "code", "unit", "age"]].assign(
            use=use, chance=chance, chance_if_new=if_new, change_helps=if_new < HELPS * chance
        )
        ranking.rows += [
            {str(name): value for name, value in row.items()}
            | {"result": result, "component": result.component.code, "order": orders.get(row["asset"])}
            for row in rows.to_dict("records")
        ]
    ranking.rows.sort(key=lambda row: (-row["chance"], row["code"]))
    return ranking
