"""Writes while an import holds the organisation's lock."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction
from django.utils import timezone

from common import busy
from common.links import link
from tenants.scoping import lock_organisation
from tests import factories
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder


@pytest.mark.postgres
def test_failures_are_logged_and_other_writes_are_told_to_wait(transactional_db, org, login, api, monkeypatch):
    monkeypatch.setattr(busy, "WAIT_SECONDS", 0.2)
    factories.asset("PRESS")
    browser, program = login("planner"), api("planner")
    order = {"asset": "PRESS", "title": "Mend the guard", "type": "corrective", "priority": 3}
    failure = {"asset": "PRESS", "time": timezone.now().isoformat(), "mode": "Leak"}
    page, orders, failures = link("workorder-add"), link("api:workorder-list"), link("api:failure-list")

    def raise_by_api():
        return program.post(orders, order, headers={"Idempotency-Key": "one"})

    def send():
        try:
            return program.post(failures, failure), browser.post(page, order), raise_by_api()
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor(1) as pool:
        lock_organisation()
        logged, form, answer = pool.submit(send).result()
    assert (logged.status_code, Failure.objects.count(), WorkOrder.objects.count()) == (201, 1, 0)
    assert [(each.status_code, each["Retry-After"]) for each in (form, answer)] == [(503, "30")] * 2
    assert 'value="Mend the guard"' in form.text
    assert "such as an import" in form.text
    assert "such as an import" in answer.json()["detail"]
    assert raise_by_api().status_code == 201
