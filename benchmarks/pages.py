"""The 95th percentile of the main pages and API routes, on the synthetic operator at a tenth and at full size.

python benchmarks/pages.py [--sizes 0.1 1] [--templates TENTH FULL] [--repeats 20] [--only WORD]

One request at a time goes through the whole application, from the first middleware to the compressed answer, with no
network. Each page is first opened once untimed. `--templates` copies databases that synthetic.py made.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from http.cookies import SimpleCookie
from importlib import import_module
from typing import Any

import numpy as np
from scratch import print_table, scratch_database, stopwatch, verdict
from visits import Sample, Visit, visits
from workshop import credentials, furnished

TARGET_MS = 200


@dataclass(frozen=True)
class Measured:
    p95: float
    cpu: float
    database: float
    queries: int


class Queries:
    def __init__(self) -> None:
        self.seconds: list[float] = []

    def __call__(self, execute: Any, *arguments: Any) -> Any:
        start = time.perf_counter()
        try:
            return execute(*arguments)
        finally:
            self.seconds.append(time.perf_counter() - start)


def browser(role: str) -> Any:
    from django.test import Client

    headers = credentials(role) | {"Host": "127.0.0.1", "Accept-Encoding": "gzip"}
    client = Client(headers={name: value for name, value in headers.items() if name != "Cookie"})
    client.cookies = SimpleCookie(headers["Cookie"])
    return client


def send(clients: dict[str, Any], visit: Visit) -> None:
    client = clients[visit.role]
    response = client.post(visit.url, visit.data) if visit.data else client.get(visit.url)
    if response.status_code != visit.status:
        raise RuntimeError(f"{visit.url} answered {response.status_code}, not {visit.status}.")


def measure(size: float, template: str, repeats: int, only: str) -> tuple[dict[str, Measured], str]:
    with scratch_database(template=template):
        from django.db import connection

        from tenants.scoping import scope

        import_module("cmms.wsgi")
        found = {}
        with scope(furnished(size)):
            clients = {role: browser(role) for role in ("viewer", "technician", "planner", "admin")}
            for name, draw in visits(Sample()).items():
                if only.lower() not in name.lower():
                    continue
                send(clients, draw())
                runs = []
                for visit in [draw() for _ in range(repeats)]:
                    with connection.execute_wrapper(queries := Queries()), stopwatch() as timing:
                        send(clients, visit)
                    runs.append((timing.seconds, timing.cpu, sum(queries.seconds), len(queries.seconds)))
                wall, cpu, database, count = np.array(runs).T
                medians = 1000 * np.median([cpu, database], axis=1)
                found[name] = Measured(1000 * np.percentile(wall, 95), medians[0], medians[1], int(count.max()))
        return found, connection.display_name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sizes", type=float, nargs="+", default=[0.1, 1.0])
    parser.add_argument("--templates", nargs="+", default=[], help="one for each size")
    parser.add_argument("--repeats", type=int, default=20)
    parser.add_argument("--only", default="", help="the pages with this in their name")
    options = parser.parse_args()
    results = []
    for size, template in zip(options.sizes, options.templates or [""] * len(options.sizes), strict=True):
        # Django is set up once in a process, on one database.
        with ProcessPoolExecutor(1) as process:
            found, database = process.submit(measure, size, template, options.repeats, options.only).result()
        results.append(found)
    headings = ["Page", *(f"95% at size {size:g} (ms)" for size in options.sizes)]
    rows = [
        [
            name,
            *(f"{found[name].p95:.0f}" for found in results),
            f"{last.cpu:.0f}",
            f"{last.database:.0f}",
            " / ".join(str(found[name].queries) for found in results),
            verdict(last.p95 < TARGET_MS),
        ]
        for name, last in results[-1].items()
    ]
    print_table([*headings, "Python (ms)", "Database (ms)", "Queries", f"Under {TARGET_MS} ms"], rows)
    print(f"{database}, {options.repeats} requests each. Python and database are medians at the last size.")


if __name__ == "__main__":
    main()
