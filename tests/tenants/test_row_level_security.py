"""Raw SQL, which the scoped manager never sees, as a role that is no superuser."""

import os

import pytest
from django.conf import settings
from django.db import ProgrammingError, connection, transaction
from django.http import JsonResponse
from django.urls import path
from django.views import View

from assets.models.tree import Asset
from tenants import jobs
from tenants.models.jobs import Job
from tenants.scoping import nowhere, scope
from tests import factories

pytestmark = pytest.mark.postgres


def raw(sql, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters or None)
        return [row[0] for row in cursor.fetchall()] if cursor.description else cursor.rowcount


def codes():
    return raw("SELECT code FROM assets_asset ORDER BY code")


class RawCodes(View):
    rule = "assets.view"

    def get(self, request, org):
        return JsonResponse({"codes": codes()})


urlpatterns = [path("o/<slug:org>/raw/", RawCodes.as_view())]


@pytest.fixture
def other(org):
    if raw("SELECT rolsuper FROM pg_roles WHERE rolname = current_user") == [True]:
        role = f"rocof_test_{os.getpid()}"
        raw(f"CREATE ROLE {role}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}; SET LOCAL ROLE {role}")
    assert raw("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user") == [False]
    factories.asset("MINE")
    with scope(factories.organisation("other")) as theirs:
        factories.asset("THEIRS")
    return theirs


def test_every_tenant_table_has_a_forced_policy(db):
    protected = raw(
        "SELECT relname FROM pg_class c WHERE relrowsecurity AND relforcerowsecurity "
        "AND EXISTS (SELECT 1 FROM pg_policy WHERE polrelid = c.oid)"
    )
    own = {name for name in connection.introspection.table_names() if name.split("_")[0] in settings.PROJECT_APPS}
    shared = {"tenants_organisation", "tenants_user", "tenants_user_groups", "tenants_user_user_permissions"}
    assert own - set(protected) == shared


@pytest.mark.urls(__name__)
def test_a_request_sees_its_own_rows_and_leaves_no_scope_on_the_connection(other, login):
    client = login("viewer")
    with nowhere():
        assert client.get("/o/acme/raw/").json() == {"codes": ["MINE"]}
        # Straight on the driver's connection, as its next user would find it.
        assert connection.connection.execute("SELECT code FROM assets_asset").fetchall() == []


def test_a_task_sees_its_own_rows(other, monkeypatch):
    monkeypatch.setitem(jobs.KINDS, "raw", jobs.JobKind("Raw", lambda job: codes()))
    with scope(other):
        job = Job.objects.create(kind="raw")
    jobs.run_job(job.pk)
    with scope(other):
        assert Job.objects.get().result == ["THEIRS"]


def test_raw_writes_cannot_reach_another_organisation(other):
    assert raw("UPDATE assets_asset SET name = 'changed'") == 1
    with pytest.raises(ProgrammingError, match="row-level security"), transaction.atomic():
        raw("UPDATE assets_asset SET organisation_id = %s", other.pk)
    with scope(other):
        assert Asset.objects.get().name == "THEIRS"


def test_a_rollback_does_not_bring_back_an_earlier_scope(other):
    assert codes() == ["MINE"]
    savepoint = transaction.savepoint()
    with scope(other):
        assert codes() == ["THEIRS"]
        transaction.savepoint_rollback(savepoint)
        assert codes() == ["THEIRS"]
