import json
from datetime import UTC, datetime

import pytest

from tests.imports.helpers import causes, counts
from workorders.models.failures import COUNTED, Failure
from workorders.services.failures import save_failure


@pytest.fixture
def log(load):
    return lambda content, **options: load(content, create_assets=True, **options)


def actions():
    return list(Failure.objects.order_by("time").values_list("action", flat=True))


def rows(*words):
    return "".join(f"U1,2024-01-{day + 13},BELT,{word}\n" for day, word in enumerate(words))


def test_the_usual_words_are_known(log):
    log("asset,time,component,Ação\n" + rows("Substituído", "REPAIRED", "No fault found", "sem avaria", "", "-"))
    assert actions() == ["replaced", "repaired", "no_fault", "no_fault", "", ""]
    assert Failure.objects.filter(COUNTED).count() == 4


def test_free_text_under_action_is_reported_and_can_be_mapped(log):
    content = "asset,time,component,Action\n" + rows("Repaired", "Called the fitter")
    run = log(content)
    assert (counts(run), actions()) == ((2, 0, 0, 0), ["repaired", ""])
    assert any("“Called the fitter”, in rows 3" in note for note in run.notes)
    mapping = json.dumps({"kind": "failures", "values": {"action": {"Called the fitter": "no_fault"}}})
    assert (counts(log(content, mapping=mapping)), actions()) == ((0, 1, 1, 0), ["repaired", "no_fault"])


def test_an_unknown_word_among_the_exact_ones_is_rejected(log):
    run = log("asset,time,component,action\n" + rows("no_fault", "repared"))
    assert "“repared” has no meaning yet" in causes(run)[3]


def test_last_ok_at_may_be_empty_and_never_follows_the_failure(log):
    content = "asset,time,last_ok_at\nU1,2024-02-01,2024-01-01\nU1,2024-03-01,\nU1,2024-04-01,2024-04-02\n"
    run = log(content)
    assert counts(run) == (2, 0, 0, 1)
    assert causes(run)[4].startswith("last_ok_at: It cannot have been seen sound")
    assert [each.last_ok_at for each in Failure.objects.order_by("time")] == [datetime(2024, 1, 1, tzinfo=UTC), None]
    assert counts(log(content)) == (0, 0, 2, 1)
    assert counts(log("asset,time,last_ok_at\nU2,2024-02-01,\n")) == (1, 0, 0, 0)


def test_a_failure_imported_without_its_action_and_then_moved_is_not_added_again(log):
    log("asset,time,component\nU1,2024-01-13,BELT\n")
    failure = Failure.objects.get()
    failure.time = datetime(2024, 1, 10, tzinfo=UTC)
    save_failure(failure)
    assert counts(log("asset,time,component,action\n" + rows("repaired"))) == (0, 1, 0, 0)
    assert Failure.objects.values_list("time", "action").get() == (failure.time, "repaired")


@pytest.mark.parametrize(("action", "failures"), [("replaced", 1), ("repaired", 2)])
def test_a_removal_days_after_a_repair_is_another_failure(log, action, failures):
    log("asset,time,component,action\n" + rows(action))
    log("serial,time,action,asset,component,planned\nS,2023-01-01,install,U1,BELT,\nS,2024-01-18,remove,U1,BELT,no\n")
    assert Failure.objects.count() == failures
