from pathlib import Path

from imports.services.importing import import_files

DATA = Path(__file__).parents[2] / "cmms" / "demo" / "data"


def load(name):
    """One of the demo's histories, with its own dates."""
    runs = import_files(sorted((DATA / name).glob("*.csv")))
    assert [(run.error, run.rejected) for run in runs] == [("", 0)] * len(runs)
