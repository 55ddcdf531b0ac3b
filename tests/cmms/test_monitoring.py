import json
import logging
from datetime import timedelta

import pytest
from django.utils import timezone

from assets.models.tree import Stamp
from cmms.logs import JsonFormatter
from tenants import jobs
from tenants.models.jobs import Job
from tests import factories
from tests.installation import Installation


def test_readiness_reports_a_silent_worker_without_failing(org, client, monkeypatch):
    monkeypatch.setattr("cmms.monitoring.is_migrated", lambda: True)
    assert (client.get("/readyz").status_code, client.get("/readyz").json()["worker"]) == (200, "silent")
    jobs.resend_jobs()
    assert client.get("/readyz").json()["worker"] == "ok"
    monkeypatch.setattr("cmms.monitoring.is_migrated", lambda: False)
    assert client.get("/readyz").status_code == 503


def test_metrics_need_their_token_and_give_the_delays(org, client, settings):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METRICS_TOKEN = "scrape"
    assert client.get("/metrics", headers={"Authorization": "Bearer wrong"}).status_code == 404
    factories.asset()
    Stamp.objects.update(created_at=timezone.now() - timedelta(hours=5))
    Job.objects.create(kind="recompute", created_at=timezone.now() - timedelta(hours=2))
    lines = client.get("/metrics", headers={"Authorization": "Bearer scrape"}).text.splitlines()
    found = {line.split()[0]: float(line.split()[1]) for line in lines if not line.startswith("#")}
    assert found["rocof_jobs_queued"] == 1
    assert found["rocof_queue_delay_seconds"] == pytest.approx(2 * 3600, abs=600)
    assert found["rocof_result_lag_seconds"] == pytest.approx(5 * 3600, abs=600)


def test_a_request_is_logged_as_json_with_its_organisation(login, caplog):
    client = login("viewer")
    with caplog.at_level(logging.INFO, "rocof.request"):
        response = client.get("/o/acme/tokens/")
    line = json.loads(JsonFormatter().format(caplog.records[-1]))
    assert (line["route"], line["status"], line["organisation"]) == ("token-list", 200, "acme")
    assert "script-src 'self';" in response["Content-Security-Policy"]


def test_check_deploy_is_clean_once_the_address_is_https(tmp_path):
    installation = Installation(tmp_path)
    installation.environment["CMMS_BASE_URL"] = "https://cmms.example.org"
    done = installation.run("check", "--deploy", "--fail-level", "WARNING")
    assert done.returncode == 0, done.stderr
