"""The analysis of a whole organisation, in pieces: some of its units each, then some of its component types each.

Nothing outside a unit bears on its figures, and a component type needs only its positions' lives and the prior that
all types are first read for. So the results do not depend on where the cuts fall. Pieces pass each other frames, in
one process or through the database.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from assets.forest import Forest, load_groups
from assets.models.catalogue import ComponentType
from common.parcels import Frames
from common.ragged import Ints, count, floats
from reliability.analysis.assets import analyse_assets
from reliability.analysis.cases import Cases
from reliability.analysis.components import analyse_cases
from reliability.analysis.groups import analyse_groups, find_alerts
from reliability.analysis.positions import with_component_advice
from reliability.analysis.reconciling import reconcile
from reliability.analysis.unit_causes import with_causes_of_rise
from reliability.history.populations import Populations
from reliability.history.records import load_history
from reliability.history.span import Span, silent_stretches
from reliability.models.settings import AnalysisSettings
from reliability.services import stored
from reliability.stats.lattice.prior import Prior

# A second or two of work, at ten failures and ten readings an asset.
ASSETS_A_PIECE = 10_000
_OF_POSITIONS = ["asset", "component", "top", "metered", "unread_meter", "unit", "use_rate", "lives"]
_OF_UNITS = ["asset", "parent", "model", "is_top"]


@dataclass(frozen=True)
class Findings:
    """`refitted` are the components fitted anew, or None for all; `elsewhere` their positions in other units."""

    assets: pd.DataFrame
    groups: pd.DataFrame
    components: pd.DataFrame
    refitted: list[int] | None
    elsewhere: pd.DataFrame
    alerts: pd.Series
    notes: list[dict[str, Any]] | None
    prior: Prior | None = None


def split_units(forest: Forest) -> list[Forest]:
    """Whole units, with the sites and fleets above them. The first piece has every site and fleet."""
    tops, top = np.flatnonzero(forest.is_top), forest.nearest(forest.is_top)
    if forest.size <= ASSETS_A_PIECE or len(tops) < 2:
        return [forest]
    below, above = forest.lineage
    pieces = []
    for number, rows in enumerate(_cut(count(top[top >= 0], forest.size)[tops])):
        wanted = np.isin(top, tops[rows]) | (forest.is_group & (number == 0))
        wanted[above[wanted[below]]] = True
        pieces.append(Forest(forest.assets[wanted], whole=False))
    return pieces


def split_components(forest: Forest) -> list[int]:
    """The lowest id of each piece. Ranges of ids leave no type out, not even one that is added meanwhile."""
    named = forest.assets["component"]
    ids, positions = np.unique(named[named >= 0], return_counts=True)
    return [0, *(int(ids[rows[0]]) for rows in _cut(positions)[1:])]


def _cut(sizes: Ints) -> list[Ints]:
    piece = (np.cumsum(sizes) - sizes) // ASSETS_A_PIECE
    return np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(piece)) + 1)


def analyse_units(
    forest: Forest, number: int, bounds: Sequence[int], span: Span, settings: AnalysisSettings
) -> tuple[Frames, list[Frames]]:
    """What `gather` needs of these units, and what each piece of component types does."""
    history = load_history(forest, span, settings.incident_delay, with_modes=True)
    assets, failures = analyse_assets(history, settings), history.failures
    unplaced = history.unplaced_components()
    if number:
        unplaced = unplaced[~forest.is_group[failures["row"][unplaced.index]]]
    named = failures.loc[failures["mode"] != "", ["id", "row"]]
    # One string for each mode, instead of one for each failure.
    codes, modes = pd.factorize(failures["mode"][named.index])
    named = named.assign(
        mode=pd.Series(modes.to_numpy(object)[codes], named.index, dtype=object),
        component=forest.assets["component"].to_numpy()[named.pop("row")],
    )
    frames = {"positions": assets[_OF_POSITIONS], "modes": named, "unplaced": unplaced.to_frame("component")}
    piece = {name: np.searchsorted(bounds, frame["component"], "right") - 1 for name, frame in frames.items()}
    units = assets.loc[assets["is_unit"], _OF_UNITS]
    shares = [
        {"units": units, **{name: frame[piece[name] == each] for name, frame in frames.items()}}
        for each in range(len(bounds))
    ]
    return {"assets": assets, "times": pd.DataFrame({"time": np.unique(history.record_times)})}, shares


def read_share(parcels: Sequence[Frames], number: int, bounds: Sequence[int], settings: AnalysisSettings) -> Cases:
    """One piece's component types, from what each piece of units gave for them."""
    positions, components = _joined(parcels, "positions"), None
    if len(bounds) > 1:
        types = ComponentType.objects.filter(pk__gte=bounds[number])
        types = types.filter(pk__lt=bounds[number + 1]) if number + 1 < len(bounds) else types
        components = list(types.values_list("pk", flat=True))
    populations = Populations(
        positions, components, _joined(parcels, "unplaced")["component"], _joined(parcels, "modes")
    )
    return Cases(populations, _joined(parcels, "units"), settings)


def lessons(cases: Cases) -> Frames:
    """What these component types have to teach the others."""
    return {
        "lessons": pd.DataFrame({"evidence": pd.Series([each.tobytes() for each in cases.evidence()], dtype=object)})
    }


def learn(parcels: Sequence[Frames]) -> Prior:
    """From the `lessons` among these parcels."""
    taught = (parcel["lessons"]["evidence"] for parcel in parcels if "lessons" in parcel)
    return Prior.learnt([np.frombuffer(each) for piece in taught for each in piece])


def analyse_share(parcels: Sequence[Frames], number: int, bounds: Sequence[int], settings: AnalysisSettings) -> Frames:
    """`parcels` are those of `read_share`, and the `lessons` of every piece."""
    return _advised(read_share(parcels, number, bounds, settings), learn(parcels))


def _advised(cases: Cases, prior: Prior) -> Frames:
    found = analyse_cases(cases, prior)
    return {} if found is None else {"components": found}


def gather(parcels: Sequence[Frames], settings: AnalysisSettings) -> Findings:
    """From what every piece of both kinds gave."""
    assets, components = _joined(parcels, "assets"), stored.stored_components([]).assign(mode="")
    if any("components" in parcel for parcel in parcels):
        components = reconcile(_joined(parcels, "components"), floats([]), settings.alpha)
    advice = components.loc[components["mode"] == "", stored.ADVICE_SOURCES]
    units, times = assets[assets["is_unit"]].sort_values("asset"), _joined(parcels, "times")["time"].to_numpy()
    assets = with_causes_of_rise(with_component_advice(assets, advice, units))
    return Findings(
        assets=assets,
        groups=analyse_groups(load_groups(), units, settings),
        components=components,
        refitted=None,
        elsewhere=assets[:0],
        alerts=find_alerts(units, settings),
        notes=silent_stretches(times, units["window_start"].min(), units["window_end"].max()),
        prior=learn(parcels),
    )


def analyse_whole(forest: Forest, span: Span, settings: AnalysisSettings) -> Findings:
    """Every piece in turn, which bounds the memory that history takes."""
    bounds = split_components(forest)
    done = [analyse_units(piece, number, bounds, span, settings) for number, piece in enumerate(split_units(forest))]
    pieces = [
        read_share([shares.pop(0) for _own, shares in done], number, bounds, settings) for number in range(len(bounds))
    ]
    taught = [lessons(cases) for cases in pieces]
    prior = learn(taught)
    fitted = [_advised(pieces.pop(0), prior) for _bound in bounds]
    return gather([*(own for own, _shares in done), *taught, *fitted], settings)


def _joined(parcels: Iterable[Frames], name: str) -> pd.DataFrame:
    frames = [parcel[name] for parcel in parcels if name in parcel]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
