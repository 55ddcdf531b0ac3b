"""Sends every operation of the API's schema requests that Schemathesis generates, and checks the answers.

It runs on a scratch installation with no worker and opens no socket. Each request is rolled back.
"""

import argparse
import logging
import os
import re
import sys
from collections import Counter
from random import Random

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def install():
    """An organisation with one record of each kind. Gives it and an admin's token."""
    for name in [name for name in os.environ if name.startswith("CMMS_") or name in ("DATABASE_URL", "REDIS_URL")]:
        del os.environ[name]
    os.environ.update(DJANGO_SETTINGS_MODULE="tests.settings", CMMS_API_RATE="0")
    import django
    from django.apps import apps
    from django.conf import settings
    from django.core import management, signals
    from django.db import close_old_connections

    django.setup()
    settings.MIGRATION_MODULES = {app.label: None for app in apps.get_app_configs()}
    management.call_command("migrate", run_syncdb=True, verbosity=0)
    signals.request_started.disconnect(close_old_connections)
    signals.request_finished.disconnect(close_old_connections)

    from tenants.scoping import scope
    from tests import factories

    with scope(factories.organisation("acme")) as organisation:
        return organisation, factories.token(factories.member("admin"))


class Faults(logging.Handler):
    """Keeps the cause of the last server error, which the answer does not show."""

    last = None

    def emit(self, record):
        self.last = self.format(record)


def operations():
    import schemathesis
    from django.core.wsgi import get_wsgi_application
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer

    rendered = OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})
    schema = schemathesis.openapi.from_file(rendered.decode())
    schema.app = get_wsgi_application()
    return [each.ok() for each in schema.get_all_operations()]


def fuzz(operation, token, examples, seed, statuses):
    import hypothesis
    import schemathesis
    from django.db import transaction
    from django.urls import resolve
    from hypothesis import strategies
    from werkzeug import Client

    from tests.access.test_routes import SAMPLES, view_class

    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "identity"}
    checks = schemathesis.checks.CHECKS.get_by_names(CHECKS)
    path = operation.path.replace("{org}", "acme")
    queryset = getattr(view_class(resolve(re.sub(r"\{\w+\}", "1", path)).func), "queryset", None)
    make = SAMPLES.get(getattr(queryset, "model", None))
    pk, stored = make().pk if make else 1, {}
    if operation.method != "get" and make:
        address = f"{re.sub(r'([{]id[}]|bulk)/.*', '', path)}{pk}/"
        answer = Client(operation.app).get(address, headers=headers)
        stored = answer.json if answer.status_code == 200 else {}

    random = Random(seed)
    modes = strategies.one_of(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(
        modes,
    )
    def check(case):
        case.path_parameters = {**(case.path_parameters or {}), "org": "acme"}
        if "{id}" in path and random.random() < 0.9:
            case.path_parameters["id"] = pk
        if case.headers:
            # Django refuses a strange host before any route is reached.
            case.headers.pop("Host", None)
            if random.random() < 0.9:
                case.headers.pop("If-Match", None)
        # Random codes name nothing and stop at the first check, so most bodies are a real record's with odd values.
        if stored and isinstance(case.body, dict) and random.random() < 0.8:
            odd = dict(random.sample(sorted(case.body.items()), min(len(case.body), 2)))
            fresh = {name: "NEW" for name in ("code", "serial") if name in stored and operation.method == "post"}
            if path.endswith("/bulk/"):
                case.body = {**case.body, "rows": [stored, stored | fresh]}
            else:
                case.body = (case.body if path.count("{id}/") and not path.endswith("{id}/") else stored | fresh) | odd
        with transaction.atomic():
            response = case.call(headers=headers)
            transaction.set_rollback(True)
        statuses[response.status_code] += 1
        case.validate_response(response, checks=checks)

    check()


def main():
    parser = argparse.ArgumentParser(prog="scripts/fuzz-api", description=__doc__)
    parser.add_argument("--examples", type=int, default=3, help="requests for each operation (default 3)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="a regular expression that “METHOD /path” must contain")
    asked = parser.parse_args()
    organisation, token = install()
    import schemathesis
    from django.db import transaction

    from tenants.scoping import scope

    schemathesis.checks.load_all_checks()
    chosen = [each for each in operations() if re.search(asked.only, each.label)]
    faults, statuses, failed = Faults(), Counter(), 0
    logging.root.handlers = [faults]
    for operation in chosen:
        faults.last = None
        with scope(organisation), transaction.atomic():
            try:
                fuzz(operation, token, asked.examples, f"{asked.seed} {operation.label}", statuses)
            except (Exception, schemathesis.errors.FailureGroup) as error:
                failed += 1
                causes = [str(each)[:600] for each in getattr(error, "exceptions", [])]
                print(f"FAILED {operation.label}", *causes, repr(error)[:1500], (faults.last or "")[-1500:], sep="\n")
            transaction.set_rollback(True)
    print(f"{len(chosen)} operations, {failed} failed. Answers by status: {dict(sorted(statuses.items()))}")
    return 1 if failed or not statuses[200] + statuses[201] else 0


if __name__ == "__main__":
    sys.exit(main())
