import pytest

from tests.assets.depot import make_depot


@pytest.fixture
def depot(org):
    return make_depot()
