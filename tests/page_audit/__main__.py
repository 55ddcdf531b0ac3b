"""Audits every page of the demo, in a data folder and on a server of its own. Fails if any page has a fault."""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from tests.page_audit.parts import audit_part, demo_folder


def main():
    parser = argparse.ArgumentParser(prog="scripts/audit-pages", description=__doc__)
    parser.add_argument("routes", nargs="*", default=["*"], help="names of routes, such as asset-detail or 'plan-*'")
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="save each page's pictures and text here")
    parser.add_argument("--data", type=Path, metavar="DIR", help="start from a copy of this demo's data folder")
    parser.add_argument("--jobs", type=int, default=min(4, os.cpu_count()), help="how many browsers share the pages")
    parser.add_argument("--language", default="pt", help="pt, whose words are the longer, or en")
    options = parser.parse_args()
    with demo_folder(options.data) as demo, ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        tally = sum(pool.map(partial(audit_part, options, demo), range(options.jobs)), Counter())
    print(
        f"{tally['passed']} pages passed, {tally['faulty']} have faults, {tally['skipped']} routes gave no page. "
        f"{tally['refused']} forms were also seen refused."
    )
    return int(bool(tally["faulty"]) or not tally["passed"])


if __name__ == "__main__":
    sys.exit(main())
