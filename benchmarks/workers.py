"""Real Celery workers: a huge organisation's full recompute with one and with two, and small organisations beside it.

python benchmarks/workers.py [--size 0.1] [--template NAME] [--small 1000] [--port 8620]

It starts a Redis of its own on that port. A small organisation has one train: 52 assets, 500 failures, 500 readings.
Times run from asking for a job to its end, as its row has them.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import median
from typing import Any

from scratch import ROOT, database_name, parser_for, print_table, scratch_database, settle, stopwatch
from synthetic import build

PROBES, PATIENCE = 20, 3600


@contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[bytes]]:
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, start_new_session=True)
    try:
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def workers(count: int, small: list[Any]) -> Iterator[None]:
    """Ready, and warm."""
    command = [sys.executable, "-m", "celery", "--app", "cmms.celery", "--quiet", "worker", "--concurrency", str(count)]
    with running(*command, "--without-mingle", "--without-gossip"):
        wait_for([ask(each) for each in small[: 3 * count]])
        yield


def ask(organisation: Any) -> int:
    from tenants.jobs import enqueue
    from tenants.scoping import scope

    with scope(organisation):
        return enqueue("recompute", full=True).pk


def is_open(ids: list[int]) -> bool:
    from tenants.models.jobs import Job
    from tenants.scoping import everywhere

    with everywhere():
        return Job.objects.filter(pk__range=(min(ids), max(ids)), pk__in=ids, finished_at=None).exists()


def wait_for(ids: list[int]) -> list[float]:
    """The seconds that each of these jobs took."""
    from tenants.models.jobs import Job
    from tenants.scoping import everywhere

    deadline = time.monotonic() + PATIENCE
    while is_open(ids) and time.monotonic() < deadline:
        time.sleep(0.2 if len(ids) < PROBES else 2)
    with everywhere():
        jobs = list(Job.objects.filter(pk__in=ids).order_by("pk"))
    if unfinished := [job for job in jobs if job.state != Job.State.DONE]:
        sys.exit(f"{len(unfinished)} jobs did not succeed. The first is {unfinished[0].state}. {unfinished[0].error}")
    return [(job.finished_at - job.created_at).total_seconds() for job in jobs]


def beside(big: Any, small: list[Any]) -> list[float]:
    """Small organisations ask one after another for as long as the huge one's job goes on."""
    huge, waits = ask(big), []
    while not waits or is_open([huge]):
        waits += wait_for([ask(small[len(waits) % len(small)])])
    wait_for([huge])
    return waits


def main() -> None:
    parser = parser_for(__doc__, template=True)
    parser.add_argument("--small", type=int, default=1000, help="how many small organisations")
    parser.add_argument("--port", type=int, default=8620)
    options = parser.parse_args()
    os.environ.update(REDIS_URL=f"redis://127.0.0.1:{options.port}", PYTHONWARNINGS="ignore:You're running the worker")
    with ExitStack() as stack:
        redis = stack.enter_context(
            running("redis-server", "--bind", "127.0.0.1", "--port", str(options.port), "--save", "")
        )
        stack.enter_context(scratch_database(template=options.template))
        from reliability.services.recompute import recompute
        from tenants.models.organisations import Organisation
        from tenants.scoping import scope

        if redis.poll() is not None:
            sys.exit(f"Redis could not start on port {options.port}.")
        if not options.template:
            with scope(build(size=options.size)[0]):
                settle()
                recompute()
        big = Organisation.objects.get(slug="big")
        small = []
        for number in range(options.small):
            small.append(build(f"small-{number}", 0, seed=number)[0])
            if number % 200 == 20:
                settle()
        figures = []
        for count in (1, 2):
            settle()
            with workers(count, small):
                (alone,), idle = wait_for([ask(big)]), median(wait_for([ask(each)])[0] for each in small[:5])
                waits = beside(big, small[:PROBES])
                figures.append([alone, idle, median(waits), max(waits)])
                if count == 2:
                    with stopwatch() as timing:
                        huge, *others = wait_for([ask(each) for each in (big, *small)])
        titles = ["The huge one's full recompute", "A small one's, with nothing else going on"]
        titles += ["A small one's, during the huge one's: median", "… longest"]
        rows = [[title, f"{one:.1f} s", f"{two:.1f} s"] for title, one, two in zip(titles, *figures, strict=True)]
        rows.insert(1, ["… speed-up", "", f"{figures[0][0] / figures[1][0]:.2f} ×"])
        rows += [
            [f"The huge one and {len(small):,} small ones ask at once: all done", "", f"{timing.seconds:.0f} s"],
            ["… the first small one done", "", f"{min(others):.1f} s"],
            ["… half of them done", "", f"{median(others):.0f} s"],
            ["… the huge one done", "", f"{huge:.0f} s"],
        ]
        print_table(["Workers", "One", "Two"], rows, database_name())


if __name__ == "__main__":
    main()
