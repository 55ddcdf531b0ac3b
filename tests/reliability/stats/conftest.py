import numpy as np
import pytest


@pytest.fixture(autouse=True)
def no_stray_arithmetic():
    """An unknown figure must come from a rule, not from a division by zero that happens to give NaN."""
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        yield
