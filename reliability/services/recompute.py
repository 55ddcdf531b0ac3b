"""From history to stored results, for everything or for what is stamped."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.db import transaction
from django.utils import timezone

from assets.forest import Forest, load_forest, load_groups
from assets.models.tree import Stamp
from common.frames import Among, read_frame, to_hours, to_times
from common.locks import exclusive
from common.ragged import Bools
from reliability.analysis.assets import analyse_assets
from reliability.analysis.cases import Cases
from reliability.analysis.components import analyse_cases
from reliability.analysis.groups import analyse_groups, find_alerts
from reliability.analysis.pieces import Findings, analyse_whole
from reliability.analysis.positions import ADVICE_COLUMNS, with_component_advice
from reliability.analysis.reconciling import reconcile, trend_chances
from reliability.analysis.unit_causes import with_causes_of_rise
from reliability.history.populations import Populations
from reliability.history.records import load_history
from reliability.history.span import Span, load_span
from reliability.models.results import AssetResult, ComponentResult, PackedLives, Recompute
from reliability.models.settings import AnalysisSettings
from reliability.models.sweeps import Sweep
from reliability.services import stored
from reliability.services.observation import moved_windows
from reliability.services.suggestions import refresh_suggestions
from reliability.stats.lattice.prior import Prior
from tenants.scoping import current_organisation

# Raise it with any change to a method or to what results store: the next run is then a full one.
METHOD_VERSION = 4


@dataclass(frozen=True)
class Start:
    """An unsaved run, the stamps that it answers, and the assets to analyse for them."""

    run: Recompute
    stamps: pd.DataFrame
    forest: Forest
    span: Span
    settings: AnalysisSettings


def recompute(*, full: bool = False, now: datetime | None = None) -> Recompute | None:
    """In this process. Gives None if nothing is stamped and the results are of this method."""
    with turn():
        # A sweep read its history earlier than this run will, so it must never be published after it.
        for pk in Sweep.objects.values_list("pk", flat=True):
            drop_sweep(pk)
        start = begin(full=full, now=now)
        return complete(start) if start else None


def turn() -> AbstractContextManager[bool]:
    """Runs of one organisation take turns."""
    return exclusive(f"recompute:{current_organisation().pk}")


@transaction.atomic
def drop_sweep(pk: int) -> None:
    if Sweep.objects.select_for_update().filter(pk=pk).first():
        Sweep.objects.filter(pk=pk).delete()


def begin(*, full: bool, now: datetime | None = None) -> Start | None:
    # Stamps are read before the history, and only these are deleted, so a write meanwhile waits for the next run.
    started_at = timezone.now()
    stamps = read_frame(
        Stamp.objects.all(),
        id=("pk", int),
        asset=("asset", int),
        path=("asset__path", str),
        failure_only=("failure_only", bool),
        component=("named_component", int),
    )
    last = Recompute.objects.first()
    if stamps.empty and not full and not (last and last.method_version != METHOD_VERSION):
        return None
    settings, span = AnalysisSettings.current(), load_span(now or started_at)
    run = Recompute(started_at=started_at, method_version=METHOD_VERSION, settings=basis(settings, span))
    same_basis = last and (last.method_version, last.settings) == (run.method_version, run.settings)
    forest = load_forest() if full or not same_basis else _stamped_units(stamps)
    run.full, run.notes, run.prior = forest.whole, last.notes if last else [], last.prior if last else {}
    return Start(run, stamps, forest, span, settings)


def complete(start: Start) -> Recompute:
    if start.forest.whole:
        findings = analyse_whole(start.forest, start.span, start.settings)
    else:
        findings = _analyse_stamped(
            start.forest, start.stamps, start.span, start.settings, Prior.from_json(start.run.prior)
        )
    publish(start.run, findings, start.span.now, start.stamps["id"].tolist())
    return start.run


def publish(run: Recompute, findings: Findings, now: datetime, stamps: list[int]) -> None:
    if findings.notes is not None:
        run.notes = [*run.settings["span"]["strays"], *findings.notes]
    if findings.prior is not None:
        run.prior = findings.prior.as_json()
    _store(run, findings, now)
    refresh_suggestions()
    # Last, so that a worker killed before this point leaves the stamps for the next.
    Stamp.objects.filter(Among("pk", stamps)).delete()


def basis(settings: AnalysisSettings, span: Span) -> dict[str, Any]:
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
    forest = load_forest(set(zip(stamped["asset"].tolist(), stamped["path"], strict=True)))
    on_group = np.isin(forest.ids[forest.is_group], stamped.loc[~stamped["failure_only"], "asset"]).any()
    return load_forest() if on_group and not forest.whole else forest


def _analyse_stamped(
    forest: Forest, stamped: pd.DataFrame, span: Span, settings: AnalysisSettings, prior: Prior
) -> Findings:
    """The other units, and the components' positions in them, are as the stored results have them.

    The stored prior stands, unless this run fits at least as many component types as taught it.
    """
    assets = analyse_assets(load_history(forest, span, settings.incident_delay), settings)
    refitted, trends = _components_touched(forest, stamped, assets), stored.stored_trends()
    others, elsewhere = stored.stored_units(), stored.stored_positions(refitted)
    others, elsewhere = (frame[~frame["asset"].isin(forest.ids)] for frame in (others, elsewhere))
    units = pd.concat([assets.loc[assets["is_unit"], others.columns], others], ignore_index=True)
    positions = pd.concat([assets.loc[assets["component"].isin(refitted), elsewhere.columns], elsewhere])

    advice = stored.stored_components(sorted(set(assets["component"].tolist()) - {-1, *refitted}))
    cases = Cases(Populations(positions, refitted, None), units, settings)
    if len(evidence := list(cases.evidence())) >= prior.types:
        prior = Prior.learnt(evidence)
    if (components := analyse_cases(cases, prior)) is None:
        components = advice[:0].assign(mode="")
    else:
        components = reconcile(components, trend_chances(trends[~trends["component"].isin(refitted)]), settings.alpha)
    advice = pd.concat([advice, components.loc[components["mode"] == "", advice.columns]])
    groups = analyse_groups(load_groups(), units, settings)
    return Findings(
        assets=with_causes_of_rise(with_component_advice(assets, advice, units)),
        groups=groups[groups["asset"].isin(forest.ids)],
        components=components,
        refitted=refitted,
        elsewhere=with_component_advice(elsewhere[elsewhere["is_position"]], advice, units),
        alerts=find_alerts(units, settings),
        notes=None,
        prior=prior,
    )


def _components_touched(forest: Forest, stamped: pd.DataFrame, assets: pd.DataFrame) -> list[int]:
    """Those at or below a stamp. A failure reaches the parts below it only by stopping their calendar clocks."""

    def at_or_below(ids: pd.Series) -> Bools:
        return forest.nearest(np.isin(forest.ids, ids)) >= 0

    by_calendar = ~np.isin(forest.ids, assets.loc[assets["metered"], "asset"])
    touched = np.isin(forest.ids, stamped["asset"]) | at_or_below(stamped.loc[~stamped["failure_only"], "asset"])
    touched |= at_or_below(stamped["asset"]) & by_calendar
    touched |= np.isin(forest.ids, moved_windows(assets))
    return sorted({*forest.assets["component"][touched].tolist(), *stamped["component"].tolist()} - {-1})


@transaction.atomic
def _store(run: Recompute, findings: Findings, now: datetime) -> None:
    run.save()
    origin = {"run": run.pk, "computed_at": to_times(to_hours(now))[0]}
    assets = findings.assets.assign(alert=findings.assets["asset"].isin(findings.alerts))
    stored.save_rows(AssetResult, assets, ["asset"], **origin)
    stored.save_rows(AssetResult, findings.groups, ["asset"], **origin)
    stored.save_rows(PackedLives, assets[assets["component"] >= 0], ["asset"])
    stored.update_rows(AssetResult, findings.elsewhere, "asset", ADVICE_COLUMNS)
    stored.save_rows(ComponentResult, findings.components, ["organisation", "component", "unit", "mode"], **origin)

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
