"""Everything that the advice on one population needs and that does not depend on the other component types."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, xlogy

from common.ragged import Bools, Floats, Ints, count, ints, total
from common.text import fold
from reliability.analysis.grouping import BAD, Grouping, find_groups
from reliability.analysis.plan_check import check_plan
from reliability.analysis.pooling import Pool, pool
from reliability.analysis.present import Plans, Present, policy_of
from reliability.analysis.tidying import tidy
from reliability.analysis.trend_causes import seem_merged
from reliability.history.costs import load_costs
from reliability.history.imported import WITHOUT_LOGGED, as_sample
from reliability.history.missing_positions import only_where_failed
from reliability.history.part_lives import PartLives
from reliability.history.places import Places, Scope
from reliability.history.populations import ALL_MODES, Populations
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note
from reliability.stats.codes import Reason
from reliability.stats.component_advice import MIN_FAILURES
from reliability.stats.differences import Sums
from reliability.stats.lattice.likelihood import Records
from reliability.stats.lattice.posterior import Posterior
from reliability.stats.lives import Lives

# The chance under which a part's modes are taken to age differently.
MODES_DIFFER = 0.02


@dataclass(frozen=True)
class Cause:
    """Some of a part's modes, by their numbers among the logged lives and by name, with their mean cost of failure."""

    numbers: list[int]
    names: list[str]
    cost: float


@dataclass
class Case:
    """`lives` are tidied, and leave out the bad units'. `withheld` is why they can bear no advice, if they cannot.

    With one cause, all failures are fitted together. `differs` says that the plain fit took other lives than these.
    It `is_selected` if it counts first lives, in positions that are on record only because they failed.
    """

    positions: pd.DataFrame
    place: Ints
    present: Present
    grouping: Grouping
    lives: PartLives
    imported: pd.DataFrame | None
    modes: dict[int, str]
    causes: list[Cause]
    renewed: float = 1.0
    differs: bool = False
    is_selected: bool = False
    withheld: Reason | None = None
    notes: list[dict[str, Any]] = field(default_factory=list)

    @property
    def by_calendar(self) -> bool:
        return bool(len(self.positions)) and not self.positions["metered"].any()

    @property
    def is_split(self) -> bool:
        return len(self.grouping.scopes) > 1

    def of_group(self, group: int, lives: PartLives | None = None) -> PartLives:
        lives = self.lives if lives is None else lives
        return lives.where(self.grouping.group[lives.position] == group)

    @cached_property
    def records(self) -> list[Records]:
        return self.by_group(self.lives)

    def by_group(self, lives: PartLives, cause: Cause | None = None) -> list[Records]:
        """For all failures, or one cause. Imported lives have no place, so among several groups they are one more."""
        groups = [self.of_group(group, lives) for group in range(len(self.grouping.scopes))]
        if cause is None:
            found = [each.records() for each in groups]
        else:
            found = [Records(each.sample(each.failed & np.isin(each.mode, cause.numbers))) for each in groups]
        if self.imported is None:
            return found
        failed = self.imported["failed"] & (cause is None or self.imported["mode"].isin(cause.names))
        more = as_sample(self.imported.assign(failed=failed)).settled()
        if self.is_split:
            return [*found, Records(more)]
        return [replace(found[0], lives=Lives.joined([found[0].lives, more], 1))]

    @property
    def failures(self) -> float:
        return sum(each.failures for each in self.records)

    @property
    def can_be_fitted(self) -> bool:
        return not self.withheld and any(each.mean_life > 0 for each in self.records)

    @cached_property
    def posteriors(self) -> list[Posterior]:
        """One for each cause."""
        if len(self.causes) == 1:
            return [Posterior(self.records)]
        return [Posterior(self.by_group(self.lives, cause)) for cause in self.causes]

    def pooled(self) -> "Case":
        """The same with its groups as one."""
        grouping = replace(self.grouping, scopes=[Scope()], group=np.minimum(self.grouping.group, 0))
        return replace(self, grouping=grouping)


class Cases:
    """Those of some component types, by population."""

    def __init__(self, logged: Populations, units: pd.DataFrame, settings: AnalysisSettings) -> None:
        self.logged, self.units, self.settings = logged, units, settings
        self.pool: Pool = pool(logged)
        self.populations = self.pool.populations
        self.cases: list[Case] = []
        if not self.populations.samples.empty:
            self.costs = load_costs(self.populations, settings)
            self.only_where_failed = only_where_failed(self.populations, units)
            self.places = Places(units)
            self.plans = Plans(logged, self.places)
            self.cases = [self._case(population) for population in range(self.populations.size)]

    def evidence(self) -> Iterator[Floats]:
        """What each type has to teach the others: the likelihood of each form."""
        for case in self.cases:
            if case.can_be_fitted and case.failures >= 2 and len(case.causes) == 1 and not case.is_selected:
                yield case.posteriors[0].evidence

    def _case(self, population: int) -> Case:
        component, unit = self.populations.table.iloc[population]
        positions = self.logged.positions.iloc[self.logged.rows_of(population)[1]]
        top, place = positions["top"].to_numpy(), self.places.numbers(positions["top"])
        # Imported lives alone are set against the plan for all positions.
        nowhere = {"asset": [-1], "top": -1, "use_rate": np.nan, "metered": True, "unread_meter": ""}
        holders = positions if len(positions) else pd.DataFrame(nowhere)
        present = self.plans.present(component, unit, holders, self.places.numbers(holders["top"]))

        lives = PartLives.of(self.logged, population)
        if any(note["code"] in WITHOUT_LOGGED for note in self.pool.notes.get(population, [])):
            lives = lives.where(np.zeros(len(lives.length), dtype=bool))
        checked = check_plan(lives, present)
        is_selected = all(each[population] for each in self.only_where_failed)
        tidied = tidy(checked.lives, top, is_selected=is_selected)
        grouping = find_groups(tidied.lives, top, place, self.places, present.scopes)
        lives = tidied.lives.where(grouping.group[tidied.lives.position] != BAD)
        imported = self.pool.imported.get(population)
        rows = self._mode_rows.get(population, ints([]))
        modes = self._modes.get(population, {})
        causes = self._causes(population, rows, modes, lives, imported)
        case = Case(positions, place, present, grouping, lives, imported, modes, causes, tidied.renewed)
        case.differs = tidied.differs or checked.was_cut or lives is not tidied.lives or case.is_split
        case.notes, case.is_selected = tidied.notes, is_selected and bool(lives.is_original.any())

        if (
            not case.is_split
            and len(np.unique(present.ages[positions["use_rate"].notna()] if len(positions) else [])) > 1
        ):
            policy = policy_of(present, positions["use_rate"].to_numpy(float), grouping.group >= BAD)
            case.notes.append(
                {"code": Note.PLANS_DIFFER.value, "planned": policy.planned, "positions": policy.positions}
            )
        outlasting = {"count": checked.outlasting, "due": checked.due}
        if checked.stops_advice:
            case.withheld = (
                Reason.CHANGES_UNRECORDED if present.answer and present.answer.were_made else Reason.OUTLAST_PLAN
            )
            case.notes.append({"code": Note.OUTLAST_PLAN.value, **outlasting})
            return case
        if checked.was_cut:
            case.notes.append({"code": Note.CUT_AT_PLAN.value, **outlasting})
        if not case.is_split and seem_merged(lives):
            case.withheld = Reason.MERGED_POSITIONS
        return case

    @cached_property
    def priced(self) -> Bools:
        """By sample, whether it is a part with costs in money, and with a mode that has a cost of its own."""
        own = self.populations.samples["population"].to_numpy()[self.costs["own_failure_cost"]]
        return (count(own, len(self.costs)) > 0) & self.costs["in_money"].to_numpy()

    @cached_property
    def _mode_rows(self) -> dict[int, Ints]:
        samples = self.populations.samples
        modes = samples[samples["number"] != ALL_MODES]
        return {population: ints(rows) for population, rows in modes.groupby("population").groups.items()}

    @cached_property
    def _modes(self) -> dict[int, dict[int, str]]:
        found: dict[int, dict[int, str]] = {}
        for population, number, mode in self.logged.samples[["population", "number", "mode"]].to_numpy().tolist():
            if number != ALL_MODES:
                found.setdefault(population, {})[number] = mode
        return found

    def _causes(
        self, population: int, rows: Ints, modes: dict[int, str], lives: PartLives, imported: pd.DataFrame | None
    ) -> list[Cause]:
        """Modes are fitted apart where their costs differ or they plainly age differently. Rare ones go together."""
        whole = float(self.costs["cost_failure"].iat[population])
        if not len(rows):
            return [Cause([], [], whole)]
        costs = self.costs["cost_failure"].to_numpy()[rows] if self.priced[population] else np.full(len(rows), whole)
        names = self.populations.samples["mode"].to_numpy()[rows].tolist()
        number = {fold(name): each for each, name in modes.items()}
        numbers = ints([number.get(fold(name), 0 if not name else -1) for name in names])

        # Each life of known age, with the number of its mode among these rows.
        whole_sample, row_of = lives.sample(), dict(zip(numbers.tolist(), range(len(rows)), strict=True))
        of_mode = ints([row_of.get(each, -1) for each in range(int(lives.mode.max(initial=0)) + 1)])[
            lives.mode[lives.known]
        ]
        if imported is not None:
            whole_sample = Lives.joined([whole_sample, as_sample(imported)], 1)
            of_mode = np.append(of_mode, pd.Index(names).get_indexer(imported["mode"]))
        named = whole_sample.failed & (of_mode >= 0)
        failures, singly = total(of_mode[named], whole_sample.count[named], len(rows)), np.eye(len(rows), dtype=bool)

        def cause(which: Bools) -> Cause:
            cost = np.average(costs[which], weights=failures[which]) if failures[which].any() else whole
            return Cause(numbers[which].tolist(), [names[row] for row in np.flatnonzero(which)], float(cost))

        common, every = failures >= MIN_FAILURES, np.ones(len(rows), dtype=bool)
        apart = [*singly[common], *([~common] if failures[~common].any() else [])]
        # Failures that name no position, and first lives, can only be fitted for all modes together.
        few_known = 2 * (lives.failed & ~lives.known).sum() > failures.sum()
        if len(apart) < 2 or lives.shared.sum() > 0.1 * failures.sum() or few_known:
            return [cause(every)]
        sizes = np.array([failures[which].sum() for which in apart])
        sums = Sums.of(whole_sample)
        alike = sums.log_likelihood + xlogy(sizes, sizes / sizes.sum()).sum()
        gain = max(
            sum(sums.of_failures(whole_sample, named & each[of_mode]).log_likelihood for each in apart) - alike, 0
        )
        if np.ptp(costs) > 0 or chdtrc(len(apart) - 1, 2 * gain) < MODES_DIFFER:
            return [cause(which) for which in apart]
        return [cause(every)]
