"""A web server, workers and beat on a PostgreSQL and a Redis of their own, and the means to break them."""

import json
import os
import signal
import subprocess
import sys
import urllib.request
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psycopg
import redis
from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from cmms import supervisor
from tests.installation import Installation, is_listening, wait_for

ORGANISATIONS = ("other", "depot")
_SET_UP = f"""
from django.core.management import call_command
for slug in {ORGANISATIONS}:
    call_command("create_org", slug, "--owner", slug + "-admin", "--json")
"""


class Site(Installation):
    def __init__(self, folder, cluster):
        super().__init__(folder)
        self.cluster, self.commands = cluster, supervisor.commands(f"127.0.0.1:{self.port}", 1, 2)
        self.commands["worker"] += ["--include", "tests.faults.small_pieces"]
        self.environment |= {f"CMMS_{name}_SECONDS": "1" for name in ("RESEND", "RECOMPUTE", "GENERATE")}
        self.environment |= {"DATABASE_URL": cluster.url(), "CMMS_QUEUE": "rocof"}

    def open(self):
        self.redis = self.start_redis()
        setting_up = self.start(sys.executable, "manage.py", "shell", "--verbosity", "0", "--command", _SET_UP)
        self.launch("web server")
        assert setting_up.wait(300) == 0, setting_up.log.read_text()
        made = [json.loads(line) for line in setting_up.log.read_text().splitlines() if line.startswith("{")]
        self.tokens = {each["slug"]: each["token"] for each in made}
        self.worker, self.beat = self.launch("worker"), self.launch("beat")
        wait_for(lambda: is_listening(self.port), "the web server")

    def launch(self, program):
        return self.start(*self.commands[program])

    def kill(self, process):
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def kill_children(self, process):
        """As the kernel does when memory runs out: the worker itself lives on, and forks others."""
        family = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid="], text=True)
        for pid, parent in (map(int, line.split()) for line in family.splitlines()):
            if parent == process.pid:
                os.kill(pid, signal.SIGKILL)

    def probe(self, path):
        """The status of a route that needs no login."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET", path)
            return connection.getresponse().status

    def restart_redis(self):
        self.redis = self.start_redis(urlsplit(self.environment["REDIS_URL"]).port)

    def queue(self):
        return redis.from_url(self.environment["REDIS_URL"])

    def api(self, path, body=None, org="depot"):
        return self.call(self.tokens[org], f"{org}/{path}", body)

    def upload(self, *lines):
        """Gives the import's id."""
        body = encode_multipart(BOUNDARY, {"file": ContentFile("\n".join(lines).encode(), "rows.csv")})
        headers = {"Authorization": f"Bearer {self.tokens['depot']}", "Content-Type": MULTIPART_CONTENT}
        request = urllib.request.Request(f"{self.url}/api/v1/orgs/depot/imports/", body, headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)["id"]

    def sql(self, statement, *values):
        with psycopg.connect(self.cluster.url("postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def holding(self, table, mode="SHARE"):
        """Stops whoever writes to the table, in the middle of their transaction. Yields a wait for that to happen.

        The mode ACCESS EXCLUSIVE stops readers too.
        """
        waiters = "SELECT pid FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
        connection = psycopg.connect(self.cluster.url("postgres"))
        try:
            connection.execute(f"LOCK TABLE {table} IN {mode} MODE")
            yield lambda: wait_for(lambda: self.sql(waiters, table), f"a writer of {table}")[0][0]
        finally:
            connection.close()

    def logs(self):
        return "\n".join(f"{process.args[2:7]}\n{process.log.read_text()[-3000:]}" for process in self.processes)
