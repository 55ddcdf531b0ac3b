"""What an operator is promised of a new installation, and of the age of its results."""

import stat
from datetime import timedelta

import pytest
from django.utils import timezone

from cmms import environment
from reliability.models.results import Recompute
from tenants.scoping import scope
from tests import factories


def test_each_installation_makes_a_key_of_its_own_and_keeps_it_private(tmp_path_factory, monkeypatch):
    monkeypatch.delenv("CMMS_SECRET_KEY", raising=False)
    one, other = tmp_path_factory.mktemp("one"), tmp_path_factory.mktemp("other")
    assert environment.secret_key(one) == environment.secret_key(one) != environment.secret_key(other)
    assert stat.S_IMODE((one / "secret-key").stat().st_mode) == 0o600


def test_the_age_of_results_is_that_of_the_stalest_organisations_last_full_recompute(org, client, settings):
    def recomputed(hours_ago, full=True):
        time = timezone.now() - timedelta(hours=hours_ago)
        Recompute.objects.create(started_at=time, finished_at=time, full=full, method_version=1, settings={})

    recomputed(1)
    with scope(factories.organisation("stale")):
        recomputed(50), recomputed(30), recomputed(2, full=False)
    settings.METRICS_TOKEN = "scrape"
    lines = client.get("/metrics", headers={"Authorization": "Bearer scrape"}).text.splitlines()
    (age,) = (float(line.split()[1]) for line in lines if line.startswith("rocof_result_age_seconds "))
    assert age == pytest.approx(30 * 3600, abs=600)
