"""A large organisation's full recompute, spread over the workers.

The rows are the truth and messages only a bell. A piece is worked on under a lock that its worker's death releases, and
its output is saved with its mark in one transaction. Results and stamps are touched by the last piece alone.
"""

from collections.abc import Callable, Sequence
from datetime import datetime

import pandas as pd
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from assets.forest import Forest
from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Stamp
from common.frames import read_frame
from common.locks import exclusive
from common.parcels import Frames, pack, unpack
from reliability.analysis import pieces
from reliability.history.span import Span
from reliability.models.results import Recompute
from reliability.models.settings import AnalysisSettings
from reliability.models.sweeps import Parcel, Piece, Sweep
from reliability.services import recompute as runs
from tenants.jobs import MAX_ATTEMPTS

Stage = Piece.Stage


class GivenUp(RuntimeError):
    """A piece failed, or its worker died, every time. The sweep is gone, and its stamps stand."""


def recompute_or_split(*, full: bool) -> Recompute | Sweep | None:
    """As `recompute`, but what is large is only cut up for `work`. While a sweep goes on, that is the answer."""
    # Without waiting for the lock, which the last piece holds for seconds.
    if going_on := Sweep.objects.first():
        return going_on
    with runs.turn():
        if going_on := Sweep.objects.first():
            return going_on
        start = runs.begin(full=full)
        if start and start.forest.whole and len(forests := pieces.split_units(start.forest)) > 1:
            return _plan(start, forests)
        return runs.complete(start) if start else None


@transaction.atomic
def _plan(start: runs.Start, forests: list[Forest]) -> Sweep:
    run, bounds = start.run, pieces.split_components(start.forest)
    sweep = Sweep.objects.create(
        started_at=run.started_at,
        method_version=run.method_version,
        settings=run.settings,
        # With this stamp, whatever takes over from a sweep that is dropped is a full recompute too.
        stamps=[*start.stamps["id"].tolist(), Stamp.objects.create().pk],
        component_bounds=bounds,
        moved_at=timezone.now(),
    )
    sizes = {Stage.UNITS: len(forests), Stage.PRIOR: len(bounds), Stage.COMPONENTS: len(bounds), Stage.PUBLISH: 1}
    made = Piece.objects.bulk_create(
        Piece(sweep=sweep, stage=stage, number=number) for stage, size in sizes.items() for number in range(size)
    )
    # The tree is kept as it is now, so that an asset which moves meanwhile is still in exactly one piece.
    for piece, forest in zip(made, forests, strict=False):
        Parcel.objects.create(piece=piece, sender=0, data=pack({"forest": forest.assets}))
    return sweep


def progress(sweep: Sweep) -> float:
    done = list(sweep.pieces.values_list("is_done", flat=True))
    return sum(done) / len(done) if done else 1.0


def work(call_another: Callable[[], None]) -> None:
    """Do one piece, if one is free.

    Another worker is called as this one starts, and only if there is a piece for it. So every idle worker joins in,
    while the queue holds one message of this organisation at most, and others' tasks get their turn between pieces.
    """
    waiting = list(Piece.objects.filter(is_done=False).select_related("sweep").order_by("stage", "attempts", "number"))
    for piece in (each for each in waiting if each.stage == waiting[0].stage):
        with exclusive(f"piece:{piece.pk}", wait=False) as held:
            if not (held and _take(piece)):
                continue
            open_pieces = Piece.objects.filter(sweep=piece.sweep, stage=piece.stage, is_done=False)
            if open_pieces.filter(attempts=0).exists():
                call_another()
            _run(piece)
        left = list(open_pieces.all())
        next_stage = not left and Sweep.objects.filter(pk=piece.sweep_id).exists()
        if next_stage or (all(each.attempts for each in left) and any(map(_is_abandoned, left))):
            call_another()
        return


def _is_abandoned(piece: Piece) -> bool:
    with exclusive(f"piece:{piece.pk}", wait=False) as is_free:
        return is_free


def _take(piece: Piece) -> bool:
    own = Piece.objects.filter(pk=piece.pk, is_done=False)
    if own.filter(attempts__gte=MAX_ATTEMPTS).exists():
        runs.drop_sweep(piece.sweep_id)
        raise GivenUp(f"Piece {piece.number} of stage {Stage(piece.stage).name} failed {MAX_ATTEMPTS} times.")
    Sweep.objects.filter(pk=piece.sweep_id).update(moved_at=timezone.now())
    return bool(own.update(attempts=F("attempts") + 1))


def _run(piece: Piece) -> None:
    sweep, settings = piece.sweep, AnalysisSettings.current()
    span = Span.from_json(sweep.started_at, sweep.settings["span"])
    if (sweep.method_version, sweep.settings) != (runs.METHOD_VERSION, runs.basis(settings, span)):
        runs.drop_sweep(sweep.pk)
        return
    # A piece of component types reads their lives twice, and they are stored once.
    stages = [Stage.PRIOR, Stage.COMPONENTS] if piece.stage == Stage.COMPONENTS else [Stage(piece.stage)]
    own = Parcel.objects.filter(piece__sweep=sweep, piece__stage__in=stages, piece__number=piece.number)
    stored = own.order_by("sender", "pk").values_list("data", flat=True)
    parcels = [unpack(data) for data in stored.iterator(1)]
    # There are none if the sweep has just been dropped.
    if not parcels:
        return
    if piece.stage == Stage.UNITS:
        forest = Forest(parcels[0]["forest"], whole=False)
        found, shares = pieces.analyse_units(forest, piece.number, sweep.component_bounds, span, settings)
        _hand_on(piece, {Stage.PRIOR: shares, Stage.PUBLISH: [found]})
    elif piece.stage == Stage.PRIOR:
        found = pieces.lessons(pieces.read_share(parcels, piece.number, sweep.component_bounds, settings))
        _hand_on(piece, {Stage.COMPONENTS: [found] * len(sweep.component_bounds), Stage.PUBLISH: [found]})
    elif piece.stage == Stage.COMPONENTS:
        found = pieces.analyse_share(parcels, piece.number, sweep.component_bounds, settings)
        _hand_on(piece, {Stage.PUBLISH: [found]})
    else:
        _publish(sweep, pieces.gather(parcels, settings))


def _hand_on(piece: Piece, output: dict[Stage, Sequence[Frames]]) -> None:
    packed = {(stage, number): pack(frames) for stage in output for number, frames in enumerate(output[stage])}
    with transaction.atomic():
        # This locks the sweep against being dropped. A worker cut off from the database may have been replaced.
        stands = Sweep.objects.filter(pk=piece.sweep_id).update(moved_at=timezone.now())
        if stands and Piece.objects.filter(pk=piece.pk, is_done=False).update(is_done=True):
            for later in Piece.objects.filter(sweep=piece.sweep_id, stage__in=list(output)):
                Parcel.objects.create(piece=later, sender=piece.number, data=packed[Stage(later.stage), later.number])


def _publish(sweep: Sweep, findings: pieces.Findings) -> None:
    with runs.turn():
        if not Sweep.objects.filter(pk=sweep.pk).exists():
            return
        # Undoing an import deletes records. The stamps then start another sweep.
        if _all_exist(Asset, findings.assets["asset"]) and _all_exist(ComponentType, findings.components["component"]):
            run = Recompute(
                started_at=sweep.started_at, method_version=sweep.method_version, settings=sweep.settings, full=True
            )
            runs.publish(run, findings, sweep.started_at, sweep.stamps)
        runs.drop_sweep(sweep.pk)


def _all_exist(model: type[Asset | ComponentType], ids: pd.Series) -> bool:
    return bool(ids.isin(read_frame(model.objects.all(), id=("pk", int))["id"]).all())


def run_since(time: datetime, *, full: bool) -> Recompute | None:
    """One that answers a request made at that time."""
    return Recompute.objects.filter(started_at__gte=time, **({"full": True} if full else {})).first()
