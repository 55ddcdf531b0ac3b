"""Runs the web server, the worker and beat side by side, and stops them together."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

from cmms.environment import ROOT

GRACE_SECONDS = 8
PAUSE_SECONDS = 5


def commands(address: str, web_workers: int, task_workers: int) -> dict[str, list[str]]:
    celery = [sys.executable, "-m", "celery", "--app", "cmms.celery", "--quiet"]
    return {
        "web server": [
            *(sys.executable, "-m", "gunicorn", "cmms.wsgi", "--bind", address, "--preload"),
            *("--workers", str(web_workers), "--threads", "4", "--timeout", "300", "--graceful-timeout", "3"),
            *("--log-level", "warning", "--no-control-socket"),
        ],
        "worker": [*celery, "worker", "--concurrency", str(task_workers), "--without-mingle", "--without-gossip"],
        "beat": [*celery, "beat"],
    }


def supervise(programs: dict[str, list[str]], is_ready: Callable[[], bool], announce: Callable[[], None]) -> str | None:
    """Run until a signal comes. A program that dies is started again; if it cannot start at all, return its name."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    running: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
    restarted: set[str] = set()
    announced = False
    try:
        while not stopping.is_set():
            for name, command in programs.items():
                if name in running:
                    process, started = running[name]
                    if process.poll() is None:
                        continue
                    age = time.monotonic() - started
                    if age < 15 and process.returncode >= 0 and name not in restarted:
                        return None if stopping.is_set() else name
                    # A worker that keeps dying must neither take the web server with it nor spin.
                    if age < PAUSE_SECONDS:
                        continue
                    restarted.add(name)
                running[name] = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.DEVNULL), time.monotonic()
            if not announced and is_ready():
                announced = True
                announce()
            stopping.wait(1 if announced else 0.1)
        return None
    finally:
        _stop([process for process, _started in running.values()])


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    # TERM lets work finish; QUIT makes gunicorn and Celery end their own children. An unfinished job is sent again.
    for number in (signal.SIGTERM, signal.SIGQUIT, signal.SIGKILL):
        for process in processes:
            process.send_signal(number)
        deadline = time.monotonic() + GRACE_SECONDS / 2
        while any(process.poll() is None for process in processes) and time.monotonic() < deadline:
            time.sleep(0.05)
