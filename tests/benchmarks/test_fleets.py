"""The judge of the advice must be right itself: its costs, its files and its score."""

import csv
import math
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.fleets.cases import CASES
from benchmarks.fleets.files import write_events
from benchmarks.fleets.laws import NEVER, YEAR, Gamma, Lognormal, Repaired, Weibull
from benchmarks.fleets.scoring import misses, score, yearly_cost
from benchmarks.fleets.simulation import Design, Fleet


def spent(events):
    return sum(500 if event.failed else 100 for event in events)


def suggestion(component, days, **fields):
    kind, interval = ("stop_plan", None) if days == NEVER else ("replace", days * 24)
    given = {"kind": kind, "component": component, "asset": None, "interval": interval, "unit": "h", "yearly_saving": 0}
    return given | fields


def written(key, folder):
    fleet = CASES[key].fleet(20, 1)
    events = fleet.run(5 * YEAR)
    paths = write_events(fleet, events, CASES[key].habits, folder)
    return events, {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in paths}


def test_the_simulator_needs_neither_django_nor_the_product():
    code = "import sys, benchmarks.fleets.scoring; sys.exit(bool({'django', 'reliability'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0


def test_costs_match_their_closed_forms():
    assert (Weibull(1, 400).best_age, Weibull(1, 400).cost(NEVER)) == (NEVER, pytest.approx(500 / 400, 1e-4))
    in_use = 400 * math.sqrt(math.pi) / 2 * math.erf(0.5)
    assert Weibull(2, 400).cost(200) == pytest.approx((500 - 400 * math.exp(-0.25)) / in_use, 1e-4)
    # Barlow and Hunter's optimum under minimal repair.
    assert Repaired(Weibull(3, 1000), 1, 1800).best_age == pytest.approx(1000 * (100 / (500 * 2)) ** (1 / 3), 0.01)
    for family in (Lognormal, Gamma):
        assert family.like(Weibull(2, 400)).cost(NEVER) == pytest.approx(500 / (200 * math.sqrt(math.pi)), 1e-4)


@pytest.mark.parametrize("key", ["bad-plans", "good-early", "mixed", "modes", "sites", "lognormal", "gamma"])
def test_a_long_simulation_costs_what_the_formula_says(key):
    fleet = CASES[key].fleet(4, 1)
    assert spent(fleet.run(500 * YEAR)) / 500 == pytest.approx(yearly_cost(fleet.positions), 0.02)


@pytest.mark.parametrize("kept", [1, 0.5])
@pytest.mark.parametrize(("plan", "before", "years"), [(NEVER, 5, 1), (2 * YEAR, 0, 20.001)])
def test_repaired_parts_cost_what_the_formula_says(kept, plan, before, years):
    design = Design(2000, law=lambda _: Repaired(Weibull(3, 700), kept, 5 * YEAR), plan=lambda *_: plan)
    fleet = Fleet(design, 1, np.random.default_rng(1))
    fleet.run(before * YEAR)
    assert spent(fleet.run(years * YEAR)) / years == pytest.approx(yearly_cost(fleet.positions), 0.04)


def test_a_part_older_than_a_new_plan_is_changed_at_once():
    fleet = Fleet(Design(1, law=lambda _: Weibull(50, 1000)), 1, np.random.default_rng(1))
    assert fleet.run(500) == []
    fleet.positions[0].plan = 200
    assert [(event.time, event.failed) for event in fleet.run(450)] == [(500, False), (700, False), (900, False)]


def test_failures_are_found_at_the_next_round():
    events = CASES["rounds"].fleet(4, 1).run(5 * YEAR)
    assert {(event.time % 150, event.time - event.last_ok) for event in events} == {(0, 150)}


def test_the_files_have_the_stated_faults(tmp_path):
    events, files = written("repeats", tmp_path)
    assert len(files["failures"]) / len(events) == pytest.approx(1.15, abs=0.03)
    events, files = written("unplaced", tmp_path)
    assert Counter(row["position"] for row in files["failures"])[""] / len(events) == pytest.approx(1 / 3, abs=0.03)
    events, files = written("good-gaps", tmp_path)
    assert len(files["replacements"]) / sum(not event.failed for event in events) == pytest.approx(0.9, abs=0.03)
    assert list(written("good-unrecorded", tmp_path)[1]) == ["failures"]


def test_the_best_interval_for_each_site_wins_everything_and_silence_nothing():
    fleet = CASES["sites"].fleet(6, 1)
    best = {(each.component, each.unit.site): each.law.best_age for each in fleet.positions}
    # Site A's advice is given for the whole type, and site B's must take precedence over it.
    inbox = [suggestion(code, age, asset=site if site == "B" else None) for (code, site), age in reversed(best.items())]
    result = score(fleet, inbox)
    assert (result.won, result.harmful) == (pytest.approx(1), 0)
    assert result.saved == pytest.approx(result.present - result.best)
    assert misses(CASES["sites"], result) == ["claims"]
    assert (score(fleet, []).won, misses(CASES["sites"], score(fleet, []))) == (0, ["share won"])


def test_a_claim_is_set_against_the_real_saving():
    design = replace(CASES["bad-plans"].design, law=lambda _: Weibull(1, 500), plan=lambda *_: 500)
    fleet = Fleet(design, 1, np.random.default_rng(1))
    # With a constant rate the failures cost the same under any plan, so stopping it saves the planned changes.
    real = 20 * YEAR * 100 / (500 * (math.e - 1))
    for claim, missed, inside in ((1.05 * real, [], True), (1.3 * real, ["claims"], False)):
        stated = {"yearly_saving": str(claim), "saving_low": str(0.9 * claim), "saving_high": str(1.1 * claim)}
        result = score(fleet, [suggestion("C000", NEVER, **stated)])
        assert result.saved == pytest.approx(real, 1e-3)
        assert (misses(CASES["bad-plans"], result), result.in_range) == (missed, [inside])


def test_harmful_advice_is_caught():
    for key, days, missed in (
        ("good-repeats", NEVER, ["cost", "types disturbed"]),
        ("no-wear", 300, ["false suggestions"]),
        ("clean", 20, ["share won", "harm", "claims"]),
    ):
        fleet = CASES[key].fleet(6, 1)
        result = score(fleet, [suggestion(code, days) for code in fleet.components])
        assert (result.harmful, misses(CASES[key], result)) == (6, missed)
