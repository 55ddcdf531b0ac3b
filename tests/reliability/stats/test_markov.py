import csv

import numpy as np
import pytest

from cmms.demo.extras.states import PUBLISHED, published_table
from reliability.operations.chains import matrix, solve_table
from reliability.stats import markov
from reliability.stats.state_timeline import OPEN, Log, Rank, Spans, hours_between, resolve, tally

NONE = Spans(*np.empty((3, 0), np.int64))


def test_the_wind_studys_matrix_gives_its_published_long_run():
    chain = solve_table(published_table())
    assert [row["share"] for row in chain.classes] == pytest.approx([0.96541, 0.02316, 0.01143], abs=5e-6)
    assert chain.availability == pytest.approx(0.96541, abs=5e-6)
    assert chain.frequency == pytest.approx(0.031885, abs=5e-7)
    assert (chain.mean_up, chain.mean_not_up) == (pytest.approx(30.278, abs=5e-4), pytest.approx(1.0848, abs=5e-5))
    rows = csv.DictReader((PUBLISHED / "states.csv").read_text("utf-8").splitlines())
    published = {row["state"]: float(row["steady_state"]) for row in rows}
    assert {row["state"]: row["share"] for row in chain.states} == pytest.approx(published, rel=1e-3)
    assert chain.curve[0]["availability"] > 0.99
    assert chain.curve[-1]["availability"] == pytest.approx(0.96541, abs=2e-4)
    assert not chain.explanations


def test_two_states_follow_the_closed_form():
    rates, times = np.array([[0, 0.01], [0.5, 0]]), np.array([0, 1, 10, 1e4])
    expected = 0.5 / 0.51 + 0.01 / 0.51 * np.exp(-0.51 * times)
    assert markov.point_availability(rates, 0, np.array([True, False]), times) == pytest.approx(expected)
    assert markov.steady_state(np.array([[0, 1e-12], [1e6, 0]]))[1] == pytest.approx(1e-18, rel=1e-9, abs=0)


def test_estimated_rates_give_the_observed_time_shares():
    rates = matrix(published_table())
    minutes, states = markov.simulate(rates, 0, 300_000, seed=1)
    start, zeros = np.rint(minutes * 60_000).astype(np.int64), np.zeros(len(states), np.int64)
    log = Log(zeros, states, start, zeros + OPEN, zeros > 0)
    counted = tally(resolve(log, np.zeros(14), 0, Spans(zeros[:1], start[:1], start[-1:]), NONE), 14)
    estimated = np.zeros_like(rates)
    estimated[counted.source, counted.target] = counted.rate
    observed = np.bincount(states[:-1], np.diff(minutes)) / minutes[-1]
    assert markov.steady_state(estimated) == pytest.approx(observed, abs=3e-4)
    assert estimated[0].sum() / 60 == pytest.approx(rates[0].sum(), rel=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_overlaps_resolve_as_a_look_at_each_moment_does(seed):
    random, ranks = np.random.default_rng(seed), [Rank.UP, Rank.UP, Rank.DEGRADED, Rank.UNCLASSED, Rank.DOWN, Rank.DOWN]
    asset, state, start = random.integers(0, 3, 30), random.integers(0, 6, 30), random.integers(-20, 40, 30)
    end = np.where(random.random(30) < 0.2, OPEN, start + random.integers(0, 12, 30))
    is_alarm = (asset == 0) | ((asset == 1) & (random.random(30) < 0.5))
    windows, hole = Spans(np.arange(3), np.full(3, -15), np.full(3, 45)), Spans(*np.array([[1], [5], [9]]))
    stays = resolve(Log(asset, state, start, end, is_alarm), [*ranks, Rank.UP], 6, windows, hole)
    expected = {}
    for owner in range(3):
        rows = sorted(np.flatnonzero(asset == owner), key=lambda row: start[row])
        for now in set(range(-15, 45)) - set(range(5, 9) if owner == 1 else ()):
            begun = [row for row in rows if start[row] <= now]
            change = [row for row in begun if not is_alarm[row]][-1:]
            active = [row for row in begun if (is_alarm[row] or row in change) and not OPEN < end[row] <= now]
            if active:
                expected[owner, now] = state[max(active, key=lambda row: ranks[state[row]])]
            elif is_alarm[rows].all():
                expected[owner, now] = 6
    spans = zip(stays.asset, stays.start, stays.end, stays.state, strict=True)
    assert {(owner, now): found for owner, first, last, found in spans for now in range(first, last)} == expected
    assert not (stays.follows & (stays.state == np.roll(stays.state, 1))).any()
    inside = np.bincount([found for (_owner, now), found in expected.items() if 0 <= now < 30], minlength=7)
    assert hours_between(stays, [-99, 0, 30], 7)[:, 1] * 3.6e6 == pytest.approx(inside)
