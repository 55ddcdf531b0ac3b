import signal

import pytest

from cmms import supervisor


@pytest.fixture
def handlers(monkeypatch):
    monkeypatch.setattr(supervisor, "PAUSE_SECONDS", 0)
    monkeypatch.setattr(signal, "signal", (found := {}).__setitem__)
    return found


def test_a_worker_that_is_killed_again_and_again_is_restarted_and_the_web_server_stays(handlers, tmp_path):
    (starts := tmp_path / "starts").touch()
    programs = {
        name: ["sh", "-c", f'echo {name} >> "$0"; {then}', starts]
        for name, then in (("web", "exec sleep 60"), ("worker", "kill -9 $$"))
    }

    def is_ready():
        if starts.read_text().count("worker") >= 3:
            handlers[signal.SIGTERM]()
        return False

    assert supervisor.supervise(programs, is_ready, print) is None
    assert starts.read_text().count("web") == 1


def test_a_program_that_cannot_start_is_named(handlers):
    assert supervisor.supervise({"worker": ["false"]}, lambda: False, print) == "worker"
