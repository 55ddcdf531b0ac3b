import numpy as np
import pytest
from django.core.exceptions import ValidationError

from common.links import link
from common.stray_dates import stray_hours
from tests import factories
from tests.imports.helpers import causes, counts
from tests.workorders import plan_helpers
from workorders.models.failures import Failure
from workorders.services.doubtful_dates import doubtful_dates

HEAD = "Order,Order type,System status,Equipment,Basic start,Actual finish\n"
HISTORY = "".join(f"{n},corrective,TECO,A,2009-{n:02}-13,2009-{n:02}-14\n" for n in range(1, 13))


@pytest.fixture
def log(load):
    return lambda content: load(content, create_assets=True)


def queries(run):
    return [note for note in run.notes if note.startswith("Check the year")]


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        ("2009-05-20,2062-05-21", "is in the future"),
        ("2062-05-20,", "is in the future"),
        ("2009-05-20,2204-05-21", "the year 2204 cannot be right."),
        ("20.05.0219,", "the year 0219 cannot be right."),
    ],
)
def test_an_order_closed_at_an_impossible_date_is_refused(log, dates, cause):
    run = log(f"{HEAD}{HISTORY}99,corrective,TECO,B,{dates}\n")
    assert counts(run) == (12, 0, 0, 1)
    assert cause in causes(run)[14]


@pytest.mark.parametrize("dates", ["2009-05-20,2019-05-21", "2019-05-20,2019-05-21", "1990-05-20,"])
def test_a_stray_year_is_queried_and_listed_until_it_is_corrected(log, login, dates):
    [note] = queries(log(f"{HEAD}{HISTORY}99,corrective,TECO,B,{dates}\n"))
    assert "row 14 (99, B)" in note
    assert {doubt.record.asset.code for doubt in doubtful_dates()} == {"B"}
    assert "work order · B · 99" in login("planner").get(link("quality")).text
    assert queries(log(f"{HEAD}{HISTORY}99,corrective,TECO,B,2009-05-20,2009-05-21\n")) == []
    assert doubtful_dates() == []


def test_dates_that_contradict_each_other_are_queried_inside_the_files_years(log):
    later = HISTORY.replace("2009", "2010").replace(",corrective", "00,corrective")
    [note] = queries(log(f"{HEAD}{HISTORY}{later}99,preventive,TECO,B,2009-05-20,2010-05-21\n"))
    assert "“Basic start” is" in note
    assert [doubt.record.reference for doubt in doubtful_dates()] == ["99"]


def test_a_failure_log_is_queried_too(log):
    content = "reference,asset,time\n" + "".join(f"F{n},A,2020-{n:02}-13\n" for n in range(1, 7))
    assert "row 8 (F9, A)" in queries(log(content + "F9,A,2002-03-20\n"))[0]


@pytest.mark.parametrize(
    ("days", "strays"),
    [
        ([0, 6600, 6630, 6700, 6750], [0]),
        ([0, *range(4000, 5000, 25), 8000, 8001], [0, 8000, 8001]),
        # Rare failures, yearly shutdowns, and a site that took up its records again.
        ([0, 500, 900, 1700, 2100, 2200, 3000, 3500], []),
        ([0, 1, *[365] * 20, *[730] * 20, *[1095] * 20], []),
        ([*range(0, 900, 30), *range(4000, 4900, 30)], []),
        ([0, 4000], []),
    ],
)
def test_only_an_implausible_silence_makes_a_stray(days, strays):
    assert np.array(days)[stray_hours(24.0 * np.array(days)) > 0].tolist() == strays


def test_a_failure_entered_with_a_stray_year_is_queried_on_its_page(log, login):
    log(HEAD + HISTORY)
    client = login("technician")
    for time, is_queried in (("2009-06-20T08:00", False), ("2019-06-20T08:00", True)):
        page = client.post(link("failure-add"), {"asset": "A", "time": time}, follow=True)
        assert ("about 10 years from the other records" in page.text) == is_queried
    assert Failure.objects.count() == 14


def test_an_order_is_not_completed_years_before_its_failure(org):
    failure = factories.failure(factories.asset(), "2020-03-01")
    order = plan_helpers.order(failure.asset, failure=failure)
    with pytest.raises(ValidationError, match="Check the year"):
        plan_helpers.complete(order, "2002-03-02")
