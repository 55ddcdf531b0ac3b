import pytest

from imports.services.importing import import_files


@pytest.fixture
def short_bootstraps(monkeypatch):
    monkeypatch.setattr("reliability.stats.life_study.bootstrap.RUNS", (19, 19))
    monkeypatch.setattr("reliability.stats.life_study.bootstrap.DRAWS", 50)


@pytest.fixture
def table(org, tmp_path):
    """`table(text)` imports a file of lives, and returns its run."""

    def read(text, name="lives.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        (run,) = import_files([tmp_path / name])
        assert (run.kind, run.error) == ("lives", "")
        return run

    return read
