from itertools import count

import pytest

from imports.services.importing import import_files


@pytest.fixture
def saved(tmp_path):
    numbers = count(1)

    def save(content):
        path = tmp_path / f"file{next(numbers)}.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(org, saved):
    """Imports these contents as files, and gives the run, or the runs if there are several."""

    def run(*contents, **options):
        runs = import_files([saved(content) for content in contents], **options)
        return runs[0] if len(runs) == 1 else runs

    return run
