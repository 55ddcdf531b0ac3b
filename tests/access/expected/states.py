from assets.models.states import OperatingState, StateEntry
from reliability.models.causes import Cause, CauseAnalysis, FollowUp
from reliability.models.chains import RateTable
from reliability.models.life_cycle import LifeCycle
from reliability.models.production import ShiftRecord
from reliability.models.rcm import RcmLine
from reliability.services.causes import add_follow_up
from tests import factories
from tests.reliability import operations

PLANNERS_WRITE = {"GET": "viewer", "*": "planner"}
TECHNICIANS_WRITE = {"GET": "viewer", "*": "technician"}
VIEWERS = """
    state-report stateentry-list operatingstate-list operatingstate-detail ratetable-list ratetable-detail rcm-list
    rcm-worksheet rcmline-detail causeanalysis-list causeanalysis-detail cause-list followup-list oee shiftrecord-list
    shiftrecord-detail lifecycle-list lifecycle-detail api:statereport-list api:stateentry-detail api:ratetable-solution
    api:rcmworksheet-detail api:followup-detail api:shiftrecord-oee
"""
TECHNICIANS = "causeanalysis-add causeanalysis-edit cause-add cause-edit cause-remove shiftrecord-add"
PLANNERS = """
    state-failures stateentry-remove operatingstate-add operatingstate-edit operatingstate-classes causeanalysis-remove
    followup-add shiftrecord-edit shiftrecord-void api:statereport-failures api:shiftrecord-void
"""

ROUTES = {
    **dict.fromkeys(VIEWERS.split(), "viewer"),
    **dict.fromkeys(TECHNICIANS.split(), "technician"),
    **dict.fromkeys(PLANNERS.split(), "planner"),
    **{
        f"{kind}-{page}": "planner"
        for kind in ("ratetable", "rcmline", "lifecycle")
        for page in ("add", "edit", "remove")
    },
    **{
        f"api:{kind}-{page}": PLANNERS_WRITE
        for kind in ("operatingstate", "ratetable", "rcmline", "lifecycle")
        for page in ("list", "detail")
    },
    **{f"api:{kind}-list": TECHNICIANS_WRITE for kind in ("stateentry", "causeanalysis", "cause", "shiftrecord")},
    "api:causeanalysis-detail": TECHNICIANS_WRITE | {"DELETE": "planner"},
    "api:cause-detail": TECHNICIANS_WRITE,
    "api:followup-list": PLANNERS_WRITE,
    "api:shiftrecord-detail": PLANNERS_WRITE,
}
SAMPLES = {
    OperatingState: lambda: OperatingState.objects.create(code="RUN"),
    StateEntry: lambda: StateEntry.objects.create(
        asset=factories.asset(), state=OperatingState.objects.create(code="RUN"), time=factories.at("2024-01-01")
    ),
    RateTable: lambda: operations.rate_table("A B 1, B A 9", A="up", B="down"),
    RcmLine: operations.line,
    CauseAnalysis: operations.analysis,
    Cause: lambda: Cause.objects.create(analysis=operations.analysis(), category="method", text="No greasing"),
    FollowUp: lambda: add_follow_up(operations.analysis(), "Grease it"),
    ShiftRecord: operations.shift,
    LifeCycle: lambda: operations.costs(factories.asset()),
}
