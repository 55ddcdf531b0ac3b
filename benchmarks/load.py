"""Fifty people use `cmms serve` on loopback for two minutes. No request may fail, and no acknowledged write be lost.

python benchmarks/load.py [--size 1] [--template NAME] [--users 50] [--seconds 120] [--pause 5] [--port 8630]

Each has a session of their own and pauses for `--pause` seconds on average between requests; with 0 they never do.
One request in five logs a failure, by the form or the API. The worker and beat run too, and recompute meanwhile.
"""

import argparse
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode

import numpy as np
from scratch import ROOT, print_table, scratch_database, verdict
from visits import Sample, Visit, visits
from workshop import TECHNICIANS, credentials, furnished

WRITES = ["Logging a failure", "API logging a failure"]
READS = [
    "Home, technician",
    "My work",
    "Search, an asset's code",
    "Search, words",
    "Assets",
    "Asset page, a unit",
    "Failures",
    "Failures of a unit",
    "Failure form",
    "Work orders, unfinished",
    "Work order page",
    "Inbox",
]


@dataclass(frozen=True)
class Answer:
    name: str
    visit: Visit
    status: int | str
    seconds: float


@contextmanager
def serving(port: int) -> Iterator[None]:
    command = [sys.executable, "-u", str(ROOT / "manage.py"), "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            if not any("is running" in line for line in server.stdout or ()):
                sys.exit("The server did not start.")
            yield
        finally:
            server.terminate()


def send(port: int, headers: dict[str, str], visit: Visit) -> int | str:
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    headers = headers | {"Content-Type": "application/x-www-form-urlencoded", "Accept-Encoding": "gzip"}
    try:
        connection.request("POST" if visit.data else "GET", visit.url, visit.data and urlencode(visit.data), headers)
        response = connection.getresponse()
        response.read()
        return "logged out" if response.headers.get("Location", "").startswith("/accounts/") else response.status
    except (OSError, HTTPException) as error:
        return type(error).__name__
    finally:
        connection.close()


def person(options: argparse.Namespace, headers: dict[str, str], draws: dict[str, Callable[[], Visit]]) -> list[Answer]:
    answers, end = [], time.monotonic() + options.seconds
    while time.monotonic() + (pause := random.uniform(0, 2 * options.pause)) < end:
        time.sleep(pause)
        name = random.choice(WRITES if random.random() < 0.2 else READS)
        visit, start = draws[name](), time.perf_counter()
        answers.append(Answer(name, visit, send(options.port, headers, visit), time.perf_counter() - start))
    return answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=float, default=1.0)
    parser.add_argument("--template", default="", help="a database that synthetic.py made")
    parser.add_argument("--users", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--pause", type=float, default=5)
    parser.add_argument("--port", type=int, default=8630)
    options = parser.parse_args()
    with scratch_database(template=options.template):
        from tenants.scoping import scope
        from workorders.models.failures import Failure

        with scope(furnished(options.size)):
            draws, before = visits(Sample()), Failure.objects.count()
            people = [credentials(f"technician{number % TECHNICIANS or ''}") for number in range(options.users)]
            with serving(options.port), ThreadPoolExecutor(options.users) as threads:
                running = [threads.submit(copy_context().run, person, options, each, draws) for each in people]
                answers = [answer for each in running for answer in each.result()]
            written = [a.visit.data["reference"] for a in answers if a.visit.data and a.status == a.visit.status]
            found = Failure.objects.filter(reference__in=written).count()
            added = Failure.objects.count() - before
        errors = Counter(f"{a.name}: {a.status}" for a in answers if a.status != a.visit.status)
        rows = []
        for name in [*READS, *WRITES, "All"]:
            if own := [answer for answer in answers if name in (answer.name, "All")]:
                times = 1000 * np.percentile([answer.seconds for answer in own], [50, 95, 100])
                rows.append([name, len(own), sum(a.status != a.visit.status for a in own), *np.rint(times).astype(int)])
        print_table(["Request", "Sent", "Errors", "Median (ms)", "95% (ms)", "Slowest (ms)"], rows)
    is_sound = not errors and 0 < len(written) == found == added
    print(
        f"{options.users} users for {options.seconds:g} s, {len(answers) / options.seconds:.1f} requests a second: "
        f"{errors.total()} errors; {len(written)} writes acknowledged, {found} of them found, {added} rows added: "
        f"{verdict(is_sound)}."
    )
    if not is_sound:
        sys.exit("\n".join(f"{count} x {error}" for error, count in errors.items()) or 1)


if __name__ == "__main__":
    main()
