import os
import re
import signal
import socket

import pytest

from tests.installation import DEMO, is_listening, wait_for


def group_is_gone(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_a_real_installation_starts_stops_whole_and_keeps_its_data(installation):
    server = installation.serve("--empty")
    assert re.search(r"admin +\w{4}-\w{4}-\w{4}-\w{4}", server.log.read_text())
    assert f"{installation.url}/" in server.log.read_text()
    os.killpg(server.pid, signal.SIGINT)
    assert server.wait(60) == 0
    wait_for(lambda: group_is_gone(server), "every process to end")
    assert not is_listening(installation.port)
    assert "Traceback" not in server.log.read_text()

    again = installation.serve("--demo").log.read_text()
    assert "password" not in again
    assert "demo" not in again.lower().replace(str(installation.folder).lower(), "")


def test_a_port_in_use_is_named(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        done = installation.run("serve", "--port", str(installation.port))
    assert done.returncode == 1
    assert f"port {installation.port}" in done.stderr


@pytest.mark.redis
def test_beat_and_a_worker_on_redis_recompute_what_was_logged(installation):
    import redis

    installation.start_redis()
    installation.environment["CMMS_RECOMPUTE_SECONDS"] = "1"
    token = installation.create_org("shop")
    assert installation.run("import_files", "--org", "shop", *(DEMO / "press-shop").glob("*.csv")).returncode == 0
    installation.serve()

    def machine(failures):
        rows = installation.call(token, "shop/reliability/assets/")["results"]
        return next((row for row in rows if (row["code"], row["failures"]) == ("2002", failures)), None)

    assert wait_for(lambda: machine(42), "the first recompute")["mtbf"] == pytest.approx(511.07, abs=0.005)
    installation.call(token, "shop/failures/", {"asset": "2002", "time": "2004-04-20T10:00:00Z"})
    assert wait_for(lambda: machine(43), "the second recompute")["mtbf"] == pytest.approx(21464.74 / 43, abs=0.005)
    used = redis.from_url(installation.environment["REDIS_URL"]).info("commandstats")
    assert used["cmdstat_lpush"]["calls"] > 0
