"""Imports, recomputes and generates work at a size and at a tenth of it, each in a database of its own.

python benchmarks/growth.py [--size 1]
"""

from importing import prepare, timed_import
from recompute import full_recompute, generation
from scratch import apart, database_name, parser_for, print_table, scratch_database, settle, verdict

STEPS = ["Import", "Full recompute", "Generating work"]


def measure(size: float) -> tuple[int, list[float], str]:
    with scratch_database() as folder:
        _organisation_id, failures = prepare(size)
        seconds = [timed_import(failures, folder)[0]]
        settle()
        seconds.append(apart(full_recompute)[0])
        settle()
        return len(failures), [*seconds, apart(generation, 7)[0]], database_name()


def main() -> None:
    size = parser_for(__doc__).parse_args().size
    (few, short, _), (many, long, database) = apart(measure, size / 10), apart(measure, size)
    rows = [
        [step, f"{tenth:.1f} s", f"{whole:.1f} s", f"{whole / tenth:.1f} ×", "12 ×", verdict(whole <= 12 * tenth)]
        for step, tenth, whole in zip(STEPS, short, long, strict=True)
    ]
    print_table(["Growth", f"{few:,} failures", f"{many:,} failures", "Ratio", "Target", ""], rows, database)


if __name__ == "__main__":
    main()
