"""The assumptions and warnings of each component type's results."""

from typing import Any

import numpy as np
from scipy.special import pdtr, pdtrc

from assets.models.tree import Asset
from common.ragged import Bools, count
from reliability.analysis.cases import Case, Cases
from reliability.analysis.pooling import Pool
from reliability.history.costs import Source
from reliability.history.lives import LeftOut
from reliability.history.populations import ALL_MODES
from reliability.notes import Note, Notes
from reliability.stats.life_models import LifeModel

# The two-sided chance of the number of failures under which an adopted model is called into doubt.
CONTRADICTION = 0.01
_LEFT_OUT = {
    LeftOut.UNKNOWN_AGE: Note.UNKNOWN_AGE,
    LeftOut.ZERO_LENGTH: Note.ZERO_LIVES,
    LeftOut.EXCLUDED: Note.EXCLUDED_LIVES,
    LeftOut.NO_READINGS: Note.UNMEASURED_LIVES,
}


def component_notes(cases: Cases) -> Notes:
    populations, extra, costs = cases.populations, cases.pool, cases.costs
    population, positions = populations.samples["population"].to_numpy(), populations.positions
    notes, is_mode = Notes(len(population)), (populations.samples["number"] != ALL_MODES).to_numpy()
    only_where_failed, lacking = cases.only_where_failed
    notes.add(Note.PESSIMISTIC, only_where_failed[population], count=lacking[population])
    notes.count(Note.UNPLACED_FAILURES, populations.unplaced_failures()[population])
    notes.add(Note.NEW_AT_START, np.isin(population, positions["population"]) & cases.settings.new_at_start)
    for why, note in _LEFT_OUT.items():
        # The part's own row says what the advice makes of the lives of unknown age.
        wanted = is_mode | (why != LeftOut.UNKNOWN_AGE)
        notes.count(note, populations.count_lives(populations.lives["left_out"] == why)[population] * wanted)
    notes.count(Note.REPEATS, populations.count_lives(populations.lives["repeat"])[population] * ~is_mode)
    by_calendar = positions.loc[(positions["unread_meter"] != "") & ~positions["metered"], "population"]
    notes.count(Note.UNREAD_METERS, count(by_calendar.to_numpy(), populations.size)[population])
    clocks = positions.groupby("population")["metered"].nunique().reindex(range(populations.size), fill_value=0)
    notes.add(Note.MIXED_CLOCKS, clocks.to_numpy()[population] > 1)
    notes.add(Note.COST_RATIO_ASSUMED, ((costs["cost_source"] == Source.ASSUMED) & costs["in_money"]).to_numpy())
    notes.add(Note.COSTS_UNKNOWN, ~costs["in_money"].to_numpy())
    notes.add(Note.MODE_COSTS, cases.priced & ~np.isin(np.arange(len(population)), list(extra.adopted)))
    for row in extra.lives:
        notes.lists[row] += extra.notes[population[row]]
    _note_adoptions(notes, extra, costs["target"].notna().to_numpy())
    return notes


def bad_units_note(case: Case) -> list[dict[str, Any]]:
    if not len(bad := case.grouping.bad):
        return []
    codes = sorted(Asset.objects.filter(pk__in=bad.tolist()).values_list("code", flat=True))
    figures = {"share": case.grouping.bad_share, "chance": case.grouping.bad_chance}
    return [{"code": Note.BAD_UNITS.value, "units": codes, **figures}]


def _note_adoptions(notes: Notes, extra: Pool, has_target: Bools) -> None:
    population = extra.populations.samples["population"].to_numpy()
    for row, adopted in extra.adopted.items():
        notes.lists[row].append({"code": Note.ADOPTED.value, "source": adopted.source})
        if has_target[row] and not adopted.safe_ages:
            notes.lists[row].append({"code": Note.TARGET_WITHOUT_BOUNDS.value})
        lives, model = extra.lives[row], LifeModel.from_json(adopted.model)
        expected = min(lives.total(model.cumulative_hazard(lives.age) - model.cumulative_hazard(lives.entry))[0], 1e15)
        failures = int(lives.total(lives.failed)[0])
        if min(pdtr(failures, expected), pdtrc(failures - 1, expected) if failures else 1) < CONTRADICTION / 2:
            doubt = {"code": Note.ADOPTED_CONTRADICTED.value, "expected": float(expected), "failures": failures}
            notes.lists[row].append(doubt)
    for part in set(population[list(extra.adopted)].tolist()) - extra.adopted.keys():
        notes.lists[part].append({"code": Note.ADOPTED_MODES.value})
        if has_target[part]:
            notes.lists[part].append({"code": Note.TARGET_WITHOUT_BOUNDS.value})
