from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction
from django.utils import timezone

from tenants.scoping import lock_organisation, scope
from tests import factories
from workorders.models.failures import Failure
from workorders.services.failure_reports import log_failure


@pytest.mark.postgres
def test_a_failure_is_logged_while_an_import_holds_the_organisation(transactional_db, org):
    unit = factories.asset()

    def log():
        try:
            with scope(org), connection.cursor() as cursor:
                cursor.execute("SET lock_timeout = '5s'")
                return log_failure(Failure(asset=unit, time=timezone.now(), key="k", mode="Leak"))
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor(1) as pool:
        lock_organisation()
        logged = pool.submit(log).result()
    assert Failure.objects.get() == logged
