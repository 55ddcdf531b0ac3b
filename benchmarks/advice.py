"""What following the inbox really costs, on synthetic fleets whose records are as untidy as a site's.

Each case goes from CSV files through import and recompute to the inbox, in an organisation of its own. "Won" is the
share of the gap between the present cost and that of the best interval for each part. It exits with 1 if a required
case misses a rule.
"""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.fleets import scoring
from benchmarks.fleets.cases import CASES, REQUIRED, Case, KeepPlans, Win
from benchmarks.fleets.scoring import Score
from benchmarks.fleets.simulation import Fleet
from benchmarks.scratch import scratch_database

HEADINGS = [
    *("Case", "Result", "Required", "Over the best", "Plan changes", "Do harm", "Other suggestions"),
    *("Claimed", "Real saving", "Within range", "Rules"),
]


def cells(case: Case, result: Score) -> list[str]:
    if isinstance(case.aim, Win):
        outcome, required = f"{result.won:.1%} won", f"{case.aim.share:.0%}" if case.aim.share else ""
    elif isinstance(case.aim, KeepPlans):
        outcome, required = f"cost {result.rise:+.1%}", f"under {scoring.MOST_RISE:+.0%}"
    else:
        outcome, required = f"{len(result.followed) + len(result.others)} false", f"at most {scoring.MOST_FALSE}"
    missed, count, in_range = scoring.misses(case, result), len(result.followed), result.in_range
    return [
        case.title,
        outcome,
        required if case in REQUIRED else "-",
        f"{result.advised / result.best - 1:.1%}",
        str(count),
        f"{result.harmful} ({result.harmful / count:.0%})" if count else "-",
        str(len(result.others)),
        f"{result.claimed:,.0f}",
        f"{result.saved:,.0f}",
        f"{sum(in_range) / len(in_range):.0%}" if in_range else "-",
        f"{'MISSED' if case in REQUIRED else 'missed'}: {', '.join(missed)}" if missed else "met",
    ]


def on_bad_units(case: Case, fleet: Fleet, result: Score, noted: set[str]) -> str:
    bad = {unit.code for unit in fleet.units if unit.is_harsh}
    named = {each["asset"] for each in result.others if each["kind"] == "investigate" and not each["component"]}
    affected = {position.component for position in fleet.positions if position.is_harsh}
    return (
        f"{case.title}: the inbox names {len(named & bad)} of the {len(bad)} bad units, and {len(named - bad)} others. "
        f"The note on bad units is on {len(noted & affected)} of the {len(affected)} types affected, and on "
        f"{len(noted - affected)} others. The share won is that of the sound parts."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--types", type=int, default=120, help="component types in each case")
    parser.add_argument("--case", action="append", choices=CASES, help="run only this one; it may be repeated")
    options, missed, remarks = parser.parse_args(), False, []
    if options.types < 1:
        parser.error("--types must be at least 1")
    with scratch_database():
        from benchmarks.fleets import product

        print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
        for case in (CASES[key] for key in dict.fromkeys(options.case or CASES)):
            with product.new_organisation(case.key):
                fleet, result = product.run_case(case, options.types, options.seed)
                if case.design.harsh_units and not case.design.harsh_by:
                    remarks.append(on_bad_units(case, fleet, result, product.types_noted("bad_units")))
            print(f"| {' | '.join(cells(case, result))} |", flush=True)
            missed |= case in REQUIRED and bool(scoring.misses(case, result))
    print("", *remarks, f"Synthetic fleets of {options.types} component types, seed {options.seed}.", sep="\n")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
