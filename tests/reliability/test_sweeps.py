"""A full recompute in pieces. The queue is a list here, so that a test can lose and repeat its messages."""

from datetime import timedelta

import pytest
from celery import current_app
from django.utils import timezone

from assets.models.tree import Asset, Stamp
from assets.services.tree import save_asset
from reliability.analysis import pieces
from reliability.models.lives import ImportedLife
from reliability.models.results import AssetResult, PackedLives, Recompute
from reliability.models.settings import AnalysisSettings
from reliability.models.sweeps import Parcel, Piece, Sweep
from reliability.services import recompute as service
from reliability.services.recompute import recompute
from reliability.services.sweeps import GivenUp
from reliability.tasks import recompute as tasks
from tenants.jobs import MAX_ATTEMPTS, enqueue, run_job
from tests.factories import asset, component, position
from tests.reliability.histories import fail, machine, result_of
from tests.reliability.test_recompute import depot, everything

pytestmark = pytest.mark.usefixtures("org")


class Killed(BaseException):
    pass


class Queue(list):
    def deliver(self, times=1):
        task, arguments = self.pop(0)
        for _time in range(times):
            task.delay(*arguments)

    def drain(self, times=1):
        while self:
            self.deliver(times)


@pytest.fixture
def queue(monkeypatch):
    messages = Queue()
    monkeypatch.setattr(tasks, "ring", lambda task, *arguments: messages.append((task, arguments)))
    return messages


@pytest.fixture
def units(monkeypatch):
    """Two, each a piece, with one failure."""
    monkeypatch.setattr(pieces, "ASSETS_A_PIECE", 1)
    made = [machine(), machine()]
    for unit in made:
        fail(unit, 10)
    return made


def ask(**arguments):
    job = enqueue("recompute", **arguments)
    run_job.delay(job.pk)
    return job


def state(job):
    job.refresh_from_db()
    return job.state


def resume():
    Sweep.objects.update(moved_at=timezone.now() - timedelta(hours=1))
    current_app.tasks["reliability.tasks.recompute.resume_sweep.all"].delay()


def outcome():
    lives = [bytes(each) for each in PackedLives.objects.order_by("asset").values_list("lives", flat=True)]
    return everything(), lives, Recompute.objects.get().notes


def test_pieces_give_the_results_of_one_piece_and_none_is_seen_before_all(queue, monkeypatch):
    units, pumps = depot()
    fail(pumps[0], 95, mode="Burst")
    fail(units[1], 30, component=component("PUMP"))
    fail(Asset.objects.get(code="SITE"), 40, component=component("PUMP"))
    asset("EMPTY", level="fleet")
    for age in (100, 200, 300):
        ImportedLife.objects.create(component=component("BELT"), age=age, failed=True)
    recompute()
    whole, before = outcome(), set(AssetResult.objects.values_list("run", flat=True))

    monkeypatch.setattr(pieces, "ASSETS_A_PIECE", 4)
    job = ask(full=True)
    assert list(Piece.objects.order_by("pk").values_list("stage", flat=True)) == [1, 1, 1, 2, 2, 3, 3, 4]
    while Sweep.objects.exists():
        assert (len(queue), state(job)) == (1, "running")
        assert set(AssetResult.objects.values_list("run", flat=True)) == before
        queue.deliver()
    queue.drain()
    assert (state(job), job.result) == ("done", {"run": AssetResult.objects.values("run").distinct().get()["run"]})
    assert outcome() == whole
    assert (Stamp.objects.count(), Parcel.objects.count()) == (0, 0)
    recompute(full=True)
    assert outcome() == whole


def test_repeated_and_lost_messages_and_a_write_meanwhile(queue, units):
    job = ask()
    queue.deliver(times=2)
    queue.clear()
    fail(units[0], 10)
    for _resend in range(MAX_ATTEMPTS + 1):
        run_job.delay(job.pk)
    assert (state(job), queue) == ("running", [])
    resume()
    queue.drain(times=2)
    assert (state(job), result_of(units[0]).failures, Recompute.objects.count()) == ("done", 1, 1)
    assert not recompute().full
    assert result_of(units[0]).failures == 2


@pytest.mark.parametrize(("module", "step"), [(pieces, "analyse_assets"), (service, "refresh_suggestions")])
def test_a_worker_that_dies_loses_neither_its_piece_nor_the_stamps(queue, units, monkeypatch, module, step):
    def die(*arguments):
        raise Killed

    job, stamps = ask(), Stamp.objects.count()
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(module, step, die) or queue.drain()
    assert Stamp.objects.count() == stamps
    queue.clear()
    resume()
    queue.drain()
    assert (state(job), [result_of(unit).failures for unit in units], Stamp.objects.count()) == ("done", [1, 1], 0)


def test_a_piece_that_always_fails_ends_the_job_and_keeps_the_stamps(queue, units, monkeypatch):
    monkeypatch.setattr(pieces, "analyse_share", lambda *arguments: 1 / 0)
    job = ask()
    for error in [ZeroDivisionError] * MAX_ATTEMPTS + [GivenUp]:
        with pytest.raises(error):
            queue.drain()
        resume()
    assert (state(job), Stamp.objects.exists(), Sweep.objects.exists(), queue) == ("failed", True, False, [])


def test_a_sweep_is_never_published_over_a_later_run(queue, units):
    ask()
    queue.deliver(times=3)
    fail(units[0], 20)
    run = recompute()
    queue.drain()
    assert (result_of(units[0]).failures, result_of(units[0]).run, run.full) == (2, run, True)


def test_a_sweep_starts_again_when_a_setting_changes_or_an_asset_is_deleted(queue, units):
    spare, job = position(units[0]), ask()
    queue.deliver()
    AnalysisSettings.objects.update_or_create(defaults={"confidence": 0.8})
    queue.deliver()
    assert not Sweep.objects.exists()
    queue.deliver()
    queue.deliver(times=2)
    Asset.objects.filter(pk=spare.pk).delete()
    queue.drain()
    assert (state(job), Recompute.objects.get().settings["confidence"], AssetResult.objects.count()) == ("done", 0.8, 2)


def test_an_asset_that_moves_between_pieces_is_counted_once(queue, units):
    fail(pump := position(units[0]), 20)
    ask()
    queue.deliver()
    pump.parent = units[1]
    save_asset(pump)
    queue.drain()
    assert [result_of(unit).failures for unit in units] == [2, 1]
    recompute()
    assert [result_of(unit).failures for unit in units] == [1, 2]
