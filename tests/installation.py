"""The product as an operator runs it: real processes, with a data folder, database and Redis of their own."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

ROOT = Path(__file__).parent.parent
DEMO = ROOT / "cmms/demo/data"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, what, seconds=120, pause=0.2):
    """The limit only keeps a broken run from hanging; nothing is timed."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return found


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Installation:
    def __init__(self, folder):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        unset = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE")
        self.environment = {name: value for name, value in os.environ.items() if name not in unset}
        self.environment["CMMS_DATA_DIR"] = str(folder / "data")

    def run(self, *arguments):
        command = [sys.executable, ROOT / "manage.py", *arguments]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=300)

    def start(self, *command):
        """A process in a group of its own, whose output goes to its `.log`."""
        log = self.folder / f"process-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                command, env=self.environment, cwd=ROOT, stdout=output, stderr=output, start_new_session=True
            )
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, *options):
        small = ["--port", str(self.port), "--web-workers", "1", "--task-workers", "1"]
        server = self.start(sys.executable, "manage.py", "serve", *small, *options)
        wait_for(lambda: server.poll() is not None or "Ctrl-C" in server.log.read_text(), "the server")
        assert server.poll() is None, server.log.read_text()
        return server

    def start_redis(self, port=None):
        port = port or free_port()
        redis = self.start("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
        wait_for(lambda: is_listening(port), "Redis")
        self.environment["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        return redis

    def create_org(self, slug):
        done = self.run("create_org", slug, "--owner", f"{slug}-admin", "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["token"]

    def call(self, token, path, body=None):
        request = urllib.request.Request(
            f"{self.url}/api/v1/orgs/{path}",
            data=None if body is None else json.dumps(body).encode(),
            headers={"Authorization": f"Bearer {token}", "Content-Type": "application/json"},
        )
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{path}: {error.code} {error.read()}") from error

    def stop(self):
        for process in reversed(self.processes):
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@contextmanager
def own_database(installation):
    if not (server := os.environ.get("DATABASE_URL")):
        yield
        return
    name = f"rocof_test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        installation.environment["DATABASE_URL"] = urlsplit(server)._replace(path=name).geturl()
        try:
            yield
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def installation(tmp_path):
    """On PostgreSQL where the tests are, else on SQLite."""
    made = Installation(tmp_path)
    with own_database(made):
        yield made
        made.stop()
