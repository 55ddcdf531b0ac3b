"""A PostgreSQL cluster of the tests' own, which they may crash."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg

from tests.installation import free_port


def _programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = found[-1] if found else shutil.which("initdb")
    assert initdb, "needs PostgreSQL's server programs: install postgresql"
    return Path(initdb).parent


class Cluster:
    def __init__(self):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="rocof-cluster-")), free_port()
        # PostgreSQL refuses to run as root.
        self.as_owner = ["runuser", "-u", "postgres", "--"] if os.getuid() == 0 else []
        if self.as_owner:
            shutil.chown(self.folder, "postgres")

    def __enter__(self):
        self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()
        with psycopg.connect(self.url("postgres", "postgres"), autocommit=True) as connection:
            # No superuser, so that row-level security applies.
            connection.execute("CREATE ROLE rocof LOGIN")
            connection.execute("CREATE DATABASE rocof OWNER rocof")
        return self

    def __exit__(self, *error):
        try:
            if (self.folder / "db/postmaster.pid").exists():
                self.crash()
        finally:
            shutil.rmtree(self.folder)

    def url(self, role="rocof", database="rocof"):
        return f"postgresql://{role}@127.0.0.1:{self.port}/{database}"

    def start(self):
        # Commits stay synchronous. Without fsync they survive the server's death, though not the machine's.
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder} -c fsync=off"
        self._run("pg_ctl", "--log", self.folder / "log", "--options", options, "start")

    def crash(self):
        """No checkpoint is written: the next start has to recover from the log."""
        self._run("pg_ctl", "--mode", "immediate", "stop")

    def _run(self, program, *arguments):
        command = [*self.as_owner, _programs() / program, "--pgdata", self.folder / "db", *arguments]
        done = subprocess.run(command, cwd="/", capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
