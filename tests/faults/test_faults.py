"""Real processes are killed in the middle of their work, and nobody helps them afterwards."""

import os
import signal
from datetime import UTC, date, datetime, timedelta

import pytest

from tests.faults.cluster import Cluster
from tests.faults.site import Site
from tests.faults.small_pieces import ASSETS_A_PIECE
from tests.installation import wait_for

pytestmark = [pytest.mark.postgres, pytest.mark.redis]
START = datetime(2020, 1, 1, tzinfo=UTC)
# Every unit is watched for 100 days, so n failures give an MTBF of 2400 / n hours.
WINDOW = {"observed_from": START.isoformat(), "observed_until": (START + timedelta(days=100)).isoformat()}


def new_unit(site, code, org="depot"):
    site.api("assets/", {"code": code, "name": code, "level": "unit", **WINDOW}, org)


def log_failure(site, code, day, org="depot"):
    site.api("failures/", {"asset": code, "time": (START + timedelta(days=day)).isoformat()}, org)


def upload_failures(site, code, good, bad=0):
    times = [f"{START + timedelta(days=day + 1):%Y-%m-%d %H:%M}" for day in range(good)] + ["never"] * bad
    return site.upload("asset,time,reference", *(f"{code},{time},{code}-{n}" for n, time in enumerate(times)))


def stored_failures(site, code):
    count = "SELECT count(*) FROM workorders_failure f JOIN assets_asset a ON a.id = f.asset_id WHERE a.code = %s"
    return site.sql(count, code)[0][0]


def wait_for_result(site, code, failures, org="depot"):
    def rows():
        found = [row for row in site.api("reliability/assets/", org=org)["results"] if row["code"] == code]
        return found if [row["failures"] for row in found] == [failures] else None

    assert wait_for(rows, f"{failures} failures in the result of {code}")[0]["mtbf"] == pytest.approx(2400 / failures)
    assert stored_failures(site, code) == failures


def wait_for_import(site, pk):
    wait_for(lambda: site.api(f"imports/{pk}/")["state"] != "waiting", "the import")
    run = site.api(f"imports/{pk}/")
    return run["state"], run["created"], run["unchanged"], run["rejected"]


def add_plan(site, code):
    new_unit(site, code)
    plan = {"period_count": 1, "period": "years", "first_due": str(date.today() - timedelta(days=3))}
    site.api("plans/", {"code": code, "name": code, "asset": code, **plan})


def stored_orders(site, code):
    count = "SELECT count(*) FROM workorders_workorder o JOIN workorders_plan p ON p.id = o.plan_id WHERE p.code = %s"
    return site.sql(count, code)[0][0]


def wait_for_generation(site, runs):
    for _run in range(runs):
        done = "SELECT 1 FROM tenants_routine WHERE name LIKE '%%generate_due_work' AND done_at > %s"
        since = datetime.now(UTC)
        wait_for(lambda done=done, since=since: site.sql(done, since), "a run of the generator")


def kill_worker(site):
    site.kill(site.worker)
    site.worker = site.launch("worker")


def a_worker_killed_during_an_import(site):
    new_unit(site, "IMPORT")
    # Rejected rows are written last, so by then the failures are in the open transaction.
    with site.holding("imports_rejectedrow") as blocked:
        run = upload_failures(site, "IMPORT", 40, bad=1)
        blocked()
        kill_worker(site)
        assert stored_failures(site, "IMPORT") == 0
    assert wait_for_import(site, run) == ("done", 40, 0, 1)
    assert site.sql("SELECT j.attempts FROM tenants_job j JOIN imports_importrun r ON r.job_id = j.id") == [(2,)]
    wait_for_result(site, "IMPORT", 40)


def a_worker_killed_during_a_recompute_and_work_generation(site):
    new_unit(site, "RECOMPUTE")
    with site.holding("reliability_assetresult") as recompute, site.holding("workorders_occurrence") as generation:
        for day in (10, 20, 30):
            log_failure(site, "RECOMPUTE", day)
        first = recompute()
        add_plan(site, "GENERATE")
        assert generation() != first
        kill_worker(site)
        assert stored_orders(site, "GENERATE") == 0
    wait_for_result(site, "RECOMPUTE", 3)
    wait_for_generation(site, 2)
    assert stored_orders(site, "GENERATE") == 1


def a_long_job_is_not_sent_again_while_it_runs(site):
    new_unit(site, "LONG")
    with site.holding("imports_rejectedrow") as blocked, site.queue().monitor() as monitor:
        run = upload_failures(site, "LONG", 5, bad=1)
        blocked()
        site.queue().echo("blocked")
        commands = (each["command"] for each in monitor.listen())
        next(command for command in commands if command == "ECHO blocked")
        sent = (command for command in commands if command.startswith("LPUSH"))
        for _round in range(3):
            assert "resend_jobs" in next(each for each in sent if "resend_jobs" in each or "run_job" in each)
    assert wait_for_import(site, run) == ("done", 5, 0, 1)


def redis_frozen_then_killed_and_back_with_no_queue(site):
    new_unit(site, "REDIS")
    os.kill(site.redis.pid, signal.SIGSTOP)
    log_failure(site, "REDIS", 50)
    runs = [upload_failures(site, "REDIS", 4)]
    site.kill(site.redis)
    log_failure(site, "REDIS", 60)
    runs.append(upload_failures(site, "REDIS", 6))
    assert stored_failures(site, "REDIS") == 2
    site.restart_redis()
    # The files share four rows, whichever goes first.
    outcomes = [wait_for_import(site, run) for run in runs]
    assert [sum(each[column] for each in outcomes) for column in (1, 2, 3)] == [6, 4, 0]
    wait_for_result(site, "REDIS", 8)


def the_queue_lost_under_a_waiting_job(site):
    new_unit(site, "FLUSH")
    site.kill(site.worker)
    run = upload_failures(site, "FLUSH", 12)
    assert any(b"run_job" in message for message in site.queue().lrange("rocof", 0, -1))
    site.queue().flushall()
    site.worker = site.launch("worker")
    assert wait_for_import(site, run) == ("done", 12, 0, 0)


def postgresql_crashed_during_an_import(site):
    new_unit(site, "CRASH")
    new_unit(site, "LAST", "other")
    with site.holding("imports_rejectedrow") as blocked:
        run = upload_failures(site, "CRASH", 20, bad=1)
        blocked()
        log_failure(site, "LAST", 70, "other")
        site.cluster.crash()
    with pytest.raises(AssertionError, match=r": 50[03]"):
        log_failure(site, "CRASH", 80)
    assert [site.probe(path) for path in ("/healthz", "/readyz")] == [503, 503]
    site.cluster.start()
    assert [site.probe(path) for path in ("/healthz", "/readyz")] == [200, 200]
    log_failure(site, "CRASH", 90)
    assert wait_for_import(site, run) == ("done", 20, 0, 1)
    wait_for_result(site, "CRASH", 21)
    wait_for_result(site, "LAST", 1, "other")


def two_beats(site):
    site.environment["CMMS_LOG_LEVEL"] = "INFO"
    second = site.launch("beat")
    wait_for(lambda: "generate_due_work" in second.log.read_text(), "the second beat")
    add_plan(site, "TWICE")
    run = upload_failures(site, "TWICE", 10)
    assert wait_for_import(site, run) == ("done", 10, 0, 0)
    wait_for_result(site, "TWICE", 10)
    wait_for_generation(site, 3)
    assert (site.beat.poll(), second.poll(), stored_orders(site, "TWICE")) == (None, None, 1)


def one_organisation_with_bad_data(site):
    # A time that PostgreSQL can hold and Python cannot, as a mistake in SQL might leave it.
    other = "(SELECT id FROM tenants_organisation WHERE slug = 'other')"
    site.sql(f"UPDATE reliability_recompute SET started_at = 'infinity' WHERE organisation_id = {other}")
    log_failure(site, "LAST", 5, "other")
    resting = f"SELECT 1 FROM tenants_routine WHERE resting_until IS NOT NULL AND organisation_id = {other}"
    wait_for(lambda: site.sql(resting), "the failing recompute to be rested")
    log_failure(site, "TWICE", 50)
    wait_for_result(site, "TWICE", 11)
    site.sql("UPDATE reliability_recompute SET started_at = finished_at")
    wait_for_result(site, "LAST", 2, "other")


def workers_killed_during_a_recompute_in_pieces(site):
    codes = [f"PIECE{number}" for number in range(2 * ASSETS_A_PIECE)]
    window = ",".join(WINDOW.values())
    units = site.upload(f"code,name,{','.join(WINDOW)}", *(f"{code},{code},{window}" for code in codes))
    assert wait_for_import(site, units) == ("done", len(codes), 0, 0)
    wait_for_import(site, site.upload("asset,time", *(f"{code},2020-01-10 00:00" for code in codes)))
    wait_for_result(site, codes[-1], 1)
    wait_for(lambda: not site.sql("SELECT 1 FROM assets_stamp"), "the results to be up to date")

    # Spoilt, so that it shows which results the next recompute has written.
    pieces = "asset_id IN (SELECT id FROM assets_asset WHERE code LIKE 'PIECE%')"
    site.sql(f"UPDATE reliability_assetresult SET failures = 99 WHERE {pieces}")
    results = f"SELECT failures, count(*) FROM reliability_assetresult WHERE {pieces} GROUP BY 1 ORDER BY 1"
    stages = "SELECT stage, count(*), bool_and(is_done), max(attempts) FROM reliability_piece GROUP BY 1 ORDER BY 1"
    with site.holding("reliability_assetresult") as publishing:
        # The pieces of component types read these, and those of units do not.
        with site.holding("reliability_importedlife", "ACCESS EXCLUSIVE") as fitting:
            job = site.api("reliability/recompute/", {})["id"]
            fitting()
            log_failure(site, codes[0], 20)
            kill_worker(site)
            assert site.sql(stages) == [(1, 3, True, 1), (2, 1, False, 1), (3, 1, False, 0), (4, 1, False, 0)]
        publishing()
        site.kill_children(site.worker)
        assert site.sql(stages) == [(1, 3, True, 1), (2, 1, True, 2), (3, 1, True, 1), (4, 1, False, 1)]
        assert site.sql(results) == [(99, len(codes))]
    wait_for(lambda: site.api(f"jobs/{job}/")["state"] == "done", "the recompute")
    wait_for_result(site, codes[0], 2)
    assert site.sql(results) == [(1, len(codes) - 1), (2, 1)]
    assert site.sql("SELECT 1 FROM reliability_sweep UNION SELECT 1 FROM reliability_parcel") == []


FAULTS = [
    a_worker_killed_during_an_import,
    a_worker_killed_during_a_recompute_and_work_generation,
    a_long_job_is_not_sent_again_while_it_runs,
    redis_frozen_then_killed_and_back_with_no_queue,
    the_queue_lost_under_a_waiting_job,
    postgresql_crashed_during_an_import,
    two_beats,
    one_organisation_with_bad_data,
    workers_killed_during_a_recompute_in_pieces,
]


def test_nothing_is_lost_or_doubled_and_the_work_ends_by_itself(tmp_path):
    """One test, or each process of a parallel run would build an installation of its own."""
    with Cluster() as cluster:
        site = Site(tmp_path, cluster)
        try:
            site.open()
            for fault in FAULTS:
                print(datetime.now(), fault.__name__)
                fault(site)
            wait_for(lambda: site.sql("SELECT DISTINCT state FROM tenants_job") == [("done",)], "every job to be done")
        except BaseException:
            print(site.logs())
            raise
        finally:
            site.stop()
