"""Synthetic histories of one type of part, written straight into the tables."""

import numpy as np

from assets.models.periods import Renewal
from reliability.models.settings import AnalysisSettings
from tests.factories import component, position
from tests.reliability.histories import day, machine
from workorders.models.failures import Failure
from workorders.models.plans import Plan
from workorders.services.plans import save_plan

DAYS = 1000


def costs():
    AnalysisSettings.objects.create(cost_preventive=100, cost_failure=500)


def pumps(count=12, code="PUMP", **fields):
    return [position(machine(days=DAYS, **fields), code) for _ in range(count)]


def weibull(shape=3, scale=200, seed=1):
    random = np.random.default_rng(seed)
    return lambda now: scale * random.weibull(shape)


def run(positions, life, plan=lambda now: np.inf, recorded=lambda now: True):
    """`life(day)` gives a new part's life in days, or that and its mode. `plan(day)` gives the day it is changed."""
    failures, changes = [], []
    for each in positions:
        now = 0
        while now < DAYS:
            length, mode = drawn if isinstance(drawn := life(now), tuple) else (drawn, "")
            fails, due = now + length, plan(now)
            if (now := min(fails, due)) < DAYS and fails <= due:
                failures.append(Failure(asset=each, time=day(now), mode=mode))
            elif now < DAYS and recorded(now):
                changes.append(Renewal(asset=each, time=day(now)))
    Failure.objects.bulk_create(failures)
    Renewal.objects.bulk_create(changes)


def every(days):
    return lambda now: now + days


def plan(days, code="PUMP"):
    fields = {"kind": "replacement", "component": component(code), "interval": days * 24, "interval_unit": "h"}
    return save_plan(Plan(code=f"P-{code}", name="Replace", **fields))
