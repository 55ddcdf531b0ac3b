"""From history to stored results, for everything or for what is stamped."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.db import transaction
from django.utils import timezone

from assets.forest import MOST_IDS, Forest, load_forest, load_groups
from assets.models.tree import Stamp
from common.frames import read_frame, to_hours
from common.locks import exclusive
from common.ragged import chunks
from reliability.analysis.assets import analyse_assets
from reliability.analysis.components import analyse_components
from reliability.analysis.groups import analyse_groups, find_alerts
from reliability.analysis.positions import ADVICE_COLUMNS, with_component_advice
from reliability.history.populations import Populations
from reliability.history.records import load_history
from reliability.history.span import Span, load_span, silent_stretches
from reliability.models.results import AssetResult, ComponentResult, PackedLives, Recompute
from reliability.models.settings import AnalysisSettings
from reliability.services import stored
from reliability.services.suggestions import refresh_suggestions
from tenants.scoping import current_organisation

# Raise it with any change to a method or to what results store: the next run is then a full one.
METHOD_VERSION = 2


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


def recompute(*, full: bool = False, now: datetime | None = None) -> Recompute | None:
    """Gives None if nothing is stamped. Runs of one organisation take turns."""
    with exclusive(f"recompute:{current_organisation().pk}"):
        # Stamps are read before the history, and only these are deleted, so a write meanwhile waits for the next run.
        stamps = read_frame(Stamp.objects.all(), id=("pk", int), asset=("asset", int), path=("asset__path", str))
        if stamps.empty and not full:
            return None
        started_at, settings = timezone.now(), AnalysisSettings.current()
        span = load_span(now or started_at)
        run = Recompute(started_at=started_at, method_version=METHOD_VERSION, settings=_basis(settings, span))
        last = Recompute.objects.first()
        stamped = stamps.drop_duplicates("asset")
        same_basis = last and (last.method_version, last.settings) == (run.method_version, run.settings)
        forest = load_forest() if full or not same_basis else _stamped_units(stamped)
        findings = _analyse(forest, stamped["asset"], span, settings)
        run.full = forest.whole
        run.notes = last.notes if last and findings.notes is None else findings.notes
        _store(run, findings, span.now)
        refresh_suggestions()
        # Last, so that a worker killed before this point leaves the stamps for the next.
        for ids in _in_batches(stamps["id"]):
            Stamp.objects.filter(pk__in=ids).delete()
    return run


def _basis(settings: AnalysisSettings, span: Span) -> dict[str, Any]:
    """What every result rests on. When it changes, none of them stands."""
    names = ("alpha", "confidence", "incident_delay", "new_at_start")
    costs = {"cost_preventive": settings.cost_preventive, "cost_failure": settings.cost_failure}
    return {
        **{name: getattr(settings, name) for name in names},
        **{name: cost and float(cost) for name, cost in costs.items()},
        "timezone": current_organisation().timezone,
        "span": span.as_json(),
    }


def _stamped_units(stamped: pd.DataFrame) -> Forest:
    if (stamped["asset"] < 0).any():
        return load_forest()
    forest = load_forest(zip(stamped["asset"].tolist(), stamped["path"], strict=True))
    on_group = np.isin(forest.ids[forest.is_group], stamped["asset"]).any()
    return load_forest() if on_group and not forest.whole else forest


def _analyse(forest: Forest, stamped: pd.Series, span: Span, settings: AnalysisSettings) -> Findings:
    history = load_history(forest, span, settings.incident_delay)
    assets = analyse_assets(history, settings)
    units, positions = assets[assets["is_unit"]], assets[assets["component"] >= 0]
    refitted, notes, elsewhere = None, None, positions[:0]
    if forest.whole:
        notes = silent_stretches(history.record_times, units["window_start"].min(), units["window_end"].max())
    else:
        refitted = _components_under(forest, stamped)
        others, elsewhere = stored.stored_units(), stored.stored_positions(refitted)
        elsewhere = elsewhere[~elsewhere["asset"].isin(forest.ids)]
        units = pd.concat([units[others.columns], others[~others["asset"].isin(forest.ids)]], ignore_index=True)
        positions = pd.concat([positions.loc[positions["component"].isin(refitted), elsewhere.columns], elsewhere])
    unplaced = history.unplaced_components() if forest.whole else None
    del history

    standing = sorted(set(assets["component"].tolist()) - {-1, *refitted}) if refitted is not None else []
    advice = stored.stored_components(standing)
    components = analyse_components(Populations(positions, refitted, unplaced), units, settings)
    if components is None:
        components = advice[:0].assign(mode="")
    advice = pd.concat([advice, components.loc[components["mode"] == "", advice.columns]])
    groups = analyse_groups(load_groups(), units, settings)
    return Findings(
        assets=with_component_advice(assets, advice),
        groups=groups[groups["asset"].isin(forest.ids)],
        components=components,
        refitted=refitted,
        elsewhere=with_component_advice(elsewhere[elsewhere["is_position"]], advice),
        alerts=find_alerts(units, settings),
        notes=notes,
    )


def _components_under(forest: Forest, stamped: pd.Series) -> list[int]:
    components = forest.assets["component"][forest.nearest(np.isin(forest.ids, stamped)) >= 0]
    return sorted(set(components.tolist()) - {-1})


@transaction.atomic
def _store(run: Recompute, findings: Findings, now: datetime) -> None:
    run.save()
    origin = {"run": run.pk, "computed_at": to_hours(now)[0]}
    assets = findings.assets.assign(alert=findings.assets["asset"].isin(findings.alerts), **origin)
    stored.save_rows(AssetResult, assets, ["asset"])
    stored.save_rows(AssetResult, findings.groups.assign(**origin), ["asset"])
    stored.save_rows(PackedLives, assets[assets["component"] >= 0], ["asset"])
    stored.update_rows(AssetResult, findings.elsewhere, "asset", ADVICE_COLUMNS)
    stored.save_rows(
        ComponentResult, findings.components.assign(**origin), ["organisation", "component", "unit", "mode"]
    )

    # One unit's new p-value moves the threshold for all the others.
    flagged = read_frame(AssetResult.objects.filter(alert=True), asset=("asset", int))["asset"]
    changed = pd.DataFrame({"asset": np.setxor1d(flagged, findings.alerts)})
    stored.update_rows(AssetResult, changed.assign(alert=changed["asset"].isin(findings.alerts)), "asset", ["alert"])

    gone = ComponentResult.objects.exclude(run=run)
    (gone if findings.refitted is None else gone.filter(component__in=findings.refitted)).delete()
    if run.full:
        AssetResult.objects.exclude(run=run).delete()
        Recompute.objects.exclude(pk=run.pk).delete()
    run.finished_at = timezone.now()
    run.save()


def _in_batches(ids: pd.Series) -> list[list[int]]:
    return [ids.iloc[rows].tolist() for rows in chunks(np.ones(len(ids)), MOST_IDS)]
