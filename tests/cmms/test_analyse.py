"""`cmms analyse` as a user runs it, against the values that its sources publish."""

import csv
import json
from datetime import UTC, datetime

import pytest

from cmms.analysis.window import narrow_windows
from tests import factories
from tests.installation import DEMO, ROOT, Installation


@pytest.fixture
def analyse(tmp_path):
    def run(*arguments):
        installation = Installation(tmp_path)
        # Neither is there: the command must not look for them.
        installation.environment |= {
            "DATABASE_URL": "postgresql://127.0.0.1:1/none",
            "REDIS_URL": "redis://127.0.0.1:1",
        }
        done = installation.run("analyse", *arguments)
        assert not (tmp_path / "data").exists()
        assert "Traceback" not in done.stderr
        return done

    return run


def rows(done, section):
    return {row["code"]: row for row in json.loads(done.stdout)[section]}


def printed(row, names, values):
    """The row's figures, each with as many decimals as its published value."""
    found = [
        f"{row[name]:.{len(value.partition('.')[2])}f}"
        for name, value in zip(names.split(), values.split(), strict=True)
    ]
    return " ".join(found)


def test_press_shop_gives_its_table(analyse):
    done = analyse(*sorted((DEMO / "press-shop").glob("*.csv"), reverse=True), "--json")
    assert done.returncode == 0
    assert json.loads(done.stdout)["imported"] == [
        {"file": "avarias.csv", "kind": "failures", "rows": 234, "rejected": 0},
        {"file": "assets.csv", "kind": "assets", "rows": 3, "rejected": 0},
    ]
    names = "failures exposure mtbf mtbf_lower laplace_z current_mtbf mttr mwt availability"
    for code, trend, values in [
        ("13006", "decreasing", "192 21318.15 111.03 101.03 -2.123 117.70 0.8657 0.4425 0.99247"),
        ("2002", "increasing", "42 21464.74 511.07 416.07 2.433 350.22 0.3633 0.2302 0.99929"),
    ]:
        row = rows(done, "assets")[code]
        assert (printed(row, names, values), row["trend"]) == (values, trend)


def test_press_parts_gives_its_table(analyse):
    costs = ["--cost-preventive", "100", "--cost-failure", "1000"]
    output = analyse(*(DEMO / "press-parts").glob("*.csv"), "--json", "--new-at-start", *costs)
    found = rows(output, "components")
    for code, advice, values in [
        ("PIN", "replace", "7 6 0.748 2.545 13969"),
        ("ROD-END", "run_to_failure", "16 1 0.068 0.872 1282"),
        ("BELT", "run_to_failure", "6 3 -2.797 0.481 10925"),
        ("BEARING", "investigate", "39 7 3.207 0.570 2534"),
    ]:
        row = found[code]
        assert (printed(row, "failures suspensions laplace_z shape scale", values), row["advice"]) == (values, advice)
        assert row["mode"] is None
        assert row["weibull_interval"] == (pytest.approx(4986, abs=0.5) if code == "PIN" else None)
        assert row["interval"] == (pytest.approx(4986, rel=0.25) if code == "PIN" else None)
    inbox = [(each["kind"], each["component"], each["interval"]) for each in json.loads(output.stdout)["suggestions"]]
    assert inbox == [("replace", "PIN", found["PIN"]["interval"]), ("investigate", "BEARING", None)]


def test_rail_fleet_gives_the_42_published_rows(analyse):
    found = rows(analyse(*(DEMO / "rail-fleet").glob("*.csv"), "--json"), "assets")
    published = list(csv.DictReader((ROOT / "tests/data/published/rail-laplace.csv").read_text().splitlines()))
    assert len(published) == 42
    for unit in published:
        row = found[unit["unit"]]
        assert (row["failures"], row["exposure"]) == (int(unit["failures"]), pytest.approx(float(unit["km"])))
        assert row["laplace_z"] == pytest.approx(float(unit["z"]), abs=0.005)
    assert printed(found["S2300"], "laplace_z mtbf", "-2.092 8648") == "-2.092 8648"


def test_rejected_rows_are_named_and_the_rest_is_reported_in_the_window_and_zone(analyse, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("asset,time\nP1,2024-03-10 08:00\nP1,2999-01-01 08:00\nP1,2024-03-20 08:00\nP1,2024-05-01 08:00\n")
    done = analyse(log, "--from", "2024-03-01", "--until", "2024-04-01", "--timezone", "Europe/Lisbon")
    assert done.returncode == 1
    assert "log.csv: row 3, column “time”" in done.stderr
    # March has 743 hours in Lisbon.
    assert ["P1", "h", "743", "2"] in [line.split()[:4] for line in done.stdout.splitlines()]


def test_an_unusable_file_gives_no_figures(analyse, tmp_path):
    done = analyse(DEMO / "press-shop/assets.csv", tmp_path / "missing.csv", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "missing.csv" in done.stderr


def test_a_window_is_narrowed_and_never_widened(org):
    def day(month):
        return datetime(2024, month, 1, tzinfo=UTC)

    fleet = factories.asset(level="fleet", observed_from=day(3))
    units = [factories.asset(parent=fleet, observed_until=day(5)), factories.asset(observed_from=day(1))]
    narrow_windows(day(2), day(6))
    for unit in units:
        unit.refresh_from_db()
    assert [(unit.observed_from, unit.observed_until) for unit in units] == [(day(3), day(5)), (day(2), day(6))]
