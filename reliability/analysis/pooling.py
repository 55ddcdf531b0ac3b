"""What a component has beside its logged lives: imported ones, and adopted models. Either can stand alone."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from common.ragged import ints
from common.text import fold
from reliability.history import imported as tables
from reliability.history.populations import ALL_MODES, NO_MODE, Populations
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.settings import ComponentPolicy
from reliability.notes import Note
from reliability.stats.lives import Lives

Key = tuple[int, str]


@dataclass
class Pool:
    """`populations` has the further populations and modes in its `table` and `samples`; it cannot `draw`.

    A sample's `logged` is its row among the logged samples, or -1. `lives` are those of every sample of a population
    that has either addition, by row.
    """

    populations: Populations
    lives: dict[int, Lives] = field(default_factory=dict)
    adopted: dict[int, AdoptedModel] = field(default_factory=dict)
    notes: dict[int, list[dict[str, object]]] = field(default_factory=dict)
    # By population: the imported rows that are in its fit, with their modes spelt as the samples' are.
    imported: dict[int, pd.DataFrame] = field(default_factory=dict)


def pool(logged: Populations) -> Pool:
    imported = tables.read_imported(logged.only(ImportedLife.objects.all()))
    adopted = list(logged.only(AdoptedModel.objects.all()))
    found = Pool(copy(logged))
    found.populations.samples = logged.samples.assign(logged=np.arange(len(logged.samples)))
    if imported.empty and not adopted:
        return found

    units = _units(logged, imported, adopted)
    named = zip(imported["component"], imported["unit"], strict=True)
    usual = {key: tables.usual_unit(key[1], units[key[0]]) for key in set(named)}
    imported["usual"] = [usual[key] for key in zip(imported["component"], imported["unit"], strict=True)]
    frames: dict[Key, pd.DataFrame] = dict(iter(imported.groupby(["component", "usual"])))
    models: dict[Key, dict[str, AdoptedModel]] = defaultdict(dict)
    for each in adopted:
        models[each.component_id, tables.usual_unit(each.unit, units[each.component_id])][each.mode] = each
    chosen = dict(logged.only(ComponentPolicy.objects.filter(mode="")).values_list("component", "lives_from"))

    keys: list[Key] = list(zip(logged.table["component"].tolist(), logged.table["unit"], strict=True))
    keys += sorted({*frames, *models} - set(keys))
    number = {key: population for population, key in enumerate(keys)}
    rows = found.populations.samples.to_dict("records")
    by_population: dict[int, dict[str | None, int]] = defaultdict(dict)
    for row, sample in enumerate(rows):
        by_population[sample["population"]][None if sample["number"] == ALL_MODES else sample["mode"]] = row
    for key in sorted({*frames, *models}):
        population, own = number[key], by_population[number[key]]
        samples, notes, used = _samples(
            logged, own, frames.get(key, imported[:0]), list(models[key]), chosen.get(key[0], "")
        )
        found.imported |= {population: used} if len(used) else {}
        found.notes[population] = notes
        for mode, lives in samples.items():
            if mode not in own:
                own[mode] = len(rows)
                kind = ALL_MODES if mode is None else 1 if mode else NO_MODE
                new = {"population": population, "number": kind, "mode": mode or "", "shown": kind != NO_MODE}
                rows.append({**new, "component": key[0], "unit": key[1], "logged": -1})
            found.lives[own[mode]] = lives
        spelt = {fold(mode): row for mode, row in own.items() if mode} | {"": own[None]}
        found.adopted |= {spelt[fold(mode)]: each for mode, each in models[key].items()}
    return _in_order(found, pd.DataFrame(rows), keys)


def _units(logged: Populations, imported: pd.DataFrame, adopted: list[AdoptedModel]) -> dict[int, list[str]]:
    positions = dict.fromkeys(zip(imported["component"], imported["unit"], strict=True), 0)
    positions |= {(each.component_id, each.unit): 0 for each in adopted}
    # Ages that name no unit are on the meter, even while that is unread.
    meant = logged.positions["unread_meter"].mask(lambda unit: unit == "", logged.positions["unit"])
    positions |= logged.positions.groupby(["component", meant]).size().to_dict()
    units = defaultdict(list)
    for component, unit in sorted(positions, key=lambda key: (-positions[key], key[1])):
        units[component].append(unit)
    return units


def _samples(
    logged: Populations, rows: dict[str | None, int], imported: pd.DataFrame, adopted_modes: list[str], chosen: str
) -> tuple[dict[str | None, Lives], list[dict[str, object]], pd.DataFrame]:
    """One population's lives for all modes (None), for each mode, and for the failures that name none ("")."""
    own = {mode: logged.draw(ints(row))[0] for mode, row in rows.items()} or {None: Lives.of([])}
    whole = own[None]
    notes: list[dict[str, object]] = []
    if len(imported):
        left_out = tables.exclusion(whole, tables.as_sample(imported), chosen)
        notes += [{"code": left_out.value}] if left_out else []
        if left_out in tables.WITHOUT_IMPORTED:
            imported = imported[:0]
        elif left_out:
            whole = Lives.of([])
            own = dict.fromkeys(own, whole)
    empty = imported["age"] == imported["entry"]
    for note, counted in ((Note.IMPORTED_LIVES, ~empty), (Note.ZERO_LIVES, empty)):
        notes += [{"code": note.value, "count": int(imported["count"][counted].sum())}] if counted.any() else []
    if rows and (imported["unit"] == "").any():
        notes.append({"code": Note.IMPORTED_UNIT_ASSUMED.value})

    imported, spelling = imported[~empty], {fold(mode): mode for mode in own if mode}
    spelt = {mode: spelling.setdefault(fold(mode), mode) for mode in sorted({*imported["mode"], *adopted_modes})}
    imported = imported.assign(mode=imported["mode"].map(spelt))
    modes = {mode for mode in spelling.values() if mode}
    if modes and len(own) == 1 and whole.failed.any():
        own[""] = whole
    if modes and (imported["failed"] & (imported["mode"] == "")).any():
        modes.add("")
    unfailed = replace(whole, failed=np.zeros(len(whole.age), dtype=bool))
    return (
        {
            mode: Lives.joined([own.get(mode, unfailed), tables.as_sample(imported, mode)], 1)
            for mode in dict.fromkeys([*own, *sorted(modes)])
        },
        notes,
        imported,
    )


def _in_order(found: Pool, samples: pd.DataFrame, keys: list[Key]) -> Pool:
    """As among the logged samples, a population's number is also the row of its all-modes sample."""
    order = np.lexsort((samples["population"], samples["number"] != ALL_MODES))
    moved = np.argsort(order).tolist()
    found.populations.samples = samples.iloc[order].reset_index(drop=True)
    found.populations.table, found.populations.size = pd.DataFrame(keys, columns=["component", "unit"]), len(keys)
    found.lives = {moved[row]: lives for row, lives in found.lives.items()}
    found.adopted = {moved[row]: model for row, model in found.adopted.items()}
    return found
