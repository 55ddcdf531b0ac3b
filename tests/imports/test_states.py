import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from assets.models.states import OperatingState, StateEntry
from cmms.analysis.sections import states as section
from cmms.analysis.window import narrow_windows
from imports.services.importing import import_files
from reliability.models.production import ShiftRecord
from reliability.services.production import save_shift
from tests import factories
from tests.imports.helpers import causes, counts

ROOT = Path(__file__).parents[2]
CHANGES = """asset,time,state,class
T1,2024-03-01 00:00,run,up
T1,2024-03-01 03:00,run,up
T1,2024-03-01 06:00,ice,degraded
T1,2024-03-01 07:30,trip,down
T1,2024-03-01 08:00,run,up
T1,2024-03-01 10:00,run,up
"""
SHARES = {"run": 0.8, "ice": 0.15, "trip": 0.05}
ALARMS = """asset,time,end,state,class
T1,2024-03-01 00:00,2024-03-01 04:00,ice,degraded
T1,2024-03-01 01:00,2024-03-01 03:00,pitch,down
T1,2024-03-01 02:00,2024-03-01 05:00,grid,down
T1,2024-03-01 02:00,2024-03-01 05:00,grid,down
T1,2024-03-01 08:00,{end},ice,degraded
T1,2024-03-01 09:00,2024-03-01 10:00,note,up
"""


def analysed():
    (row,) = section.value({})
    return row


@pytest.mark.parametrize(
    "content",
    [
        CHANGES,
        "\n".join([CHANGES.splitlines()[0], *CHANGES.splitlines()[:0:-1]]),
        "Turbina;Data;Hora;Minuto;Segundo;Estado;Classe\nT1;13/03/2024;0;0;0;run;Disponível\nT1;13/03/2024;1;0;0;ice;"
        "degradado\nT1;13/03/2024;1.0;11;1,5E+01;trip;parado\nT1;13/03/2024;1;15;0;RUN;\nT1;13/03/2024;1;15;0;run;\n",
        "asset,date,hour,state,class\nT1,2024-03-01,00:00,run,up\nT1,2024-03-01,08:00,ice,degraded\n"
        "T1,2024-03-01,09:30,trip,down\nT1,2024-03-01,10:00,run,\n",
        "asset,time,end,state,class\nT1,2024-03-01 00:00,,run,up\nT1,2024-03-01 08:00,,ice,degraded\n"
        "T1,2024-03-01 09:30,2024-03-01 10:00,trip,down\n",
    ],
    ids=["plain", "newest first", "hour, minute and second", "date and hour", "an end on the last row"],
)
def test_state_changes_give_their_shares(load, content):
    run = load(content, create_assets=True)
    assert (run.kind, run.rejected) == ("states", 0)
    assert (analysed()["shares"], analysed()["availability"]) == (pytest.approx(SHARES), pytest.approx(0.8))
    assert counts(load(content))[:2] == (0, 0)
    assert "80.00%" in "\n".join(section.as_text([analysed()]))


def test_of_overlapping_alarms_the_worst_class_wins_and_then_the_first(load):
    assert counts(load(ALARMS.format(end=""), create_assets=True)) == (5, 0, 1, 0)
    assert analysed()["shares"] == pytest.approx({"ice": 0.3, "pitch": 0.2, "grid": 0.2, "(no alarm)": 0.3})
    assert counts(load(ALARMS.format(end="2024-03-01 08:30"))) == (0, 1, 5, 0)
    assert (analysed()["availability"], analysed()["down"]) == pytest.approx((0.45, 0.4))
    load("asset,time,end,state\nT1,2024-03-01 09:30,,grid\n")
    assert (analysed()["availability"], analysed()["down"]) == pytest.approx((0.4, 0.45))


def test_the_public_alarm_log_imports_with_the_mapping_in_the_manual(org, tmp_path):
    events = ROOT.parent / "shared" / "data" / "public" / "wind-turbine-events.csv"
    if not events.exists():
        pytest.skip("The wtphm project's events are not part of this repository.")
    mapping = tmp_path / "mapping.json"
    mapping.write_text(re.search(r"```json\n(.*?)```", (ROOT / "docs" / "file-kinds.md").read_text(), re.S)[1])
    (run,) = import_files([events], create_assets=True, mapping=str(mapping))
    assert (run.kind, run.rows, run.rejected) == ("states", 5604, 0)
    for row, (_turbine, own) in zip(section.value({}), pd.read_csv(events).groupby("turbine_num"), strict=True):
        on, off = (pd.to_datetime(own[name]).to_numpy("datetime64[s]").astype(int) for name in ("time_on", "time_off"))
        is_up = np.ones(off.max() - on.min(), bool)
        for start, end in np.array([on, off]).T[own["stop_cat"] != "ok"] - on.min():
            is_up[start:end] = False
        assert row["availability"] == pytest.approx(is_up.mean())


def test_a_state_with_no_class_or_two_leaves_availability_unknown(load):
    run = load(CHANGES.replace("degraded", "").replace("03:00,run,up", "03:00,run,down"), create_assets=True)
    assert (analysed()["shares"], analysed()["availability"]) == (pytest.approx(SHARES), None)
    assert "ice, run" in analysed()["reason"]
    assert "more than one class, so none was taken: run" in " ".join(run.notes)
    assert "keep the class that they had" in " ".join(load(CHANGES.replace("down", "up")).notes)
    assert analysed()["availability"] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("start", "end", "up"),
    [("2024-03-01 07:00", "2024-03-01 09:00", 0.5), (None, "2024-03-01 20:00", 0.9), ("2020-01-01", "2025-01-01", 0.8)],
)
def test_a_window_cuts_the_log_and_carries_it_on_only_so_far(load, start, end, up):
    load(CHANGES, create_assets=True)
    narrow_windows(factories.at(start), factories.at(end))
    assert analysed()["availability"] == pytest.approx(up)


def test_bad_rows_are_named_and_leave_nothing_behind(load):
    factories.asset("T1")
    run = load(
        "asset,time,end,state,class\nT1,2024-03-01 02:00,2024-03-01 01:00,a,\nT9,2024-03-01,,b,\nT9,2024-03-02,,b,\n"
        "T1,2150-01-01,,c,\nT1,2024-03-01,,d,sideways\nT1,2024-03-01,,,\n"
    )
    assert [cause.partition(":")[0] for cause in causes(run).values()] == [
        "end",
        "asset",
        "asset",
        "time",
        "class",
        "state",
    ]
    assert (OperatingState.objects.count(), StateEntry.objects.count()) == (0, 0)


def test_a_log_of_classes_alone_is_not_taken_for_failures(load):
    run = load("asset,time,end,class\nT1,2024-03-01,2024-03-04,up\nT1,2024-03-04,2024-03-05,down\n", create_assets=True)
    assert (run.kind, analysed()["shares"], analysed()["availability"]) == ("states", {"up": 0.75, "down": 0.25}, 0.75)


def test_a_failure_log_with_a_status_is_not_taken_for_states(load):
    assert load("asset,time,status,mode\nT1,2024-03-01,seen,leak\n", create_assets=True).kind == "failures"
    assert "status of reports" in load("asset,time,status\nT1,2024-03-01,closed\n").error


SHIFTS = """asset,time,planned (h),downtime,ideal_cycle_seconds,total_count,good_count
M1,2024-03-01 06:00,7,47,1,19271,18848
M1,2024-03-01 14:00,7,0,1,30000,30000
M1,2024-03-01 06:00,7,48,1,19271,18848
M1,2024-03-02 06:00,7,0,1,100,101
"""


def test_shifts_import_in_their_units_and_keep_what_was_edited(load):
    run = load(SHIFTS, create_assets=True)
    assert (run.kind, counts(run)) == ("production", (1, 0, 0, 3))
    assert "take 500\xa0min, but it ran for 420" in causes(run)[3]
    record = ShiftRecord.objects.get()
    assert (record.planned_minutes, record.breakdown_minutes, record.ideal_cycle_seconds, record.rejects) == (
        420,
        47,
        1,
        423,
    )
    assert counts(load(SHIFTS)) == (0, 0, 1, 3)
    assert counts(load(SHIFTS.replace(",47,", ",40,"))) == (0, 1, 0, 3)
    save_shift(record)
    assert "edited in Rocof" in causes(load(SHIFTS.replace(",47,", ",30,")))[2]
    assert "needs its unit" in load(SHIFTS.replace("ideal_cycle_seconds", "ideal cycle")).error
