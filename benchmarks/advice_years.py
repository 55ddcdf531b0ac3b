"""Ten simulated years of accepting the whole inbox once a year, from no plans and from bad plans.

It prints the true long-run cost of each year's plans, as a share over the best. It exits with 1 if the last year is
more than 5% over the best, or any year is more than 2% worse than the start.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.fleets.cases import CASES
from benchmarks.scratch import scratch_database

STARTS = ["clean", "bad-plans"]
# Files of movements and orders are written for a whole history, and a repaired part's cost holds for one year only.
POSSIBLE = [key for key, case in CASES.items() if case.habits.changes_as == "replacements" and "repair" not in key]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--types", type=int, default=120, help="component types in each fleet")
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--case", action="append", choices=POSSIBLE, help="start from this case; it may be repeated")
    options, missed, refusals = parser.parse_args(), False, Counter[str]()
    if min(options.types, options.years) < 1:
        parser.error("--types and --years must be at least 1")
    with scratch_database():
        from benchmarks.fleets import product, years

        headings = ["Over the best (suggestions)", "Start", *map(str, range(1, options.years + 1)), "Rules"]
        print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
        for case in (CASES[key] for key in dict.fromkeys(options.case or STARTS)):
            print(f"| {case.title} |", end="")
            course = []
            with product.new_organisation(case.key):
                for year in years.follow(case, options.types, options.seed, options.years):
                    print(f" {year.cost - 1:.1%}{f' ({year.suggestions})' if course else ''} |", end="", flush=True)
                    course.append(year)
                    refusals.update(year.refusals)
            broken = years.misses(course)
            print(f" MISSED: {', '.join(broken)} |" if broken else " met |")
            missed |= bool(broken)
    remarks = [f"Refused {count} times: {reason}" for reason, count in refusals.items()]
    print("", *remarks, f"Synthetic fleets of {options.types} component types, seed {options.seed}.", sep="\n")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
