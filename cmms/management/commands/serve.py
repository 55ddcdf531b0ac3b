import os
import socket
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections

from cmms import supervisor
from cmms.demo import loading
from cmms.installation import migrate_if_needed
from cmms.provisioning import create_owned_organisation
from tenants.models.organisations import Organisation, User


class Command(BaseCommand):
    help = "Migrate, then run the web server, a worker and beat until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")
        parser.add_argument("--web-workers", type=int, default=2)
        parser.add_argument("--task-workers", type=int, default=2)
        start = parser.add_mutually_exclusive_group()
        start.add_argument("--demo", action="store_true", help="load the demo, unless this is a real installation")
        start.add_argument("--empty", action="store_true", help="create one organisation and its admin, if none exists")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        _check_free(host, port)
        migrate_if_needed()
        is_real = Organisation.objects.filter(demo_note="").exists()
        if options["demo"] and not is_real:
            loading.load_demo(self.stdout.write)
        if options["empty"] and not is_real:
            self._create_first_organisation()
        lines = self._logins()
        connections.close_all()
        address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        os.environ["CMMS_DATA_DIR"] = str(settings.DATA_DIR)
        os.environ.setdefault("CMMS_BASE_URL", f"http://{address}")
        # Celery's warning about root is about pickled messages, and these are JSON.
        os.environ.setdefault("PYTHONWARNINGS", "ignore:You're running the worker with superuser")

        def announce() -> None:
            self.stdout.write("\n".join(["", f"Rocof is running at http://{address}/", *lines, "Ctrl-C stops it."]))
            self.stdout.flush()

        programs = supervisor.commands(address, options["web_workers"], options["task_workers"])
        if failed := supervisor.supervise(programs, lambda: _answers(host, port), announce):
            raise CommandError(f"The {failed} could not start; its own message is above.")

    def _create_first_organisation(self) -> None:
        owner = "owner" if User.objects.filter(username="admin").exists() else "admin"
        _member, password = create_owned_organisation(Organisation(slug="main", name="My organisation"), owner)
        # At once rather than with the address: it cannot be shown again if the start is cut short.
        self.stdout.write(
            f"Created your organisation. Its admin's password is shown only this once:\n  {owner}  {password}"
        )

    def _logins(self) -> list[str]:
        lines = [f"Its data is in {settings.DATA_DIR}"]
        if logins := loading.saved_logins():
            lines += ["", "Demo logins:", *(f"  {name:<11} {password}" for name, password in logins.items()), ""]
        if not Organisation.objects.exists():
            lines.append("There is no organisation yet: run `cmms create_org SLUG --owner NAME`.")
        return lines


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port} ({error}). Choose another with --port.") from error


def _answers(host: str, port: int) -> bool:
    connection = HTTPConnection({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        connection.getresponse()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True
