import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from reliability.stats.codes import NoFit, Reason


@contextmanager
def surpyval(module: str = "") -> Iterator[Any]:
    """The library, or one of its modules. Its warnings are silenced, so the caller checks what comes back."""
    library = import_module(f"surpyval.{module}" if module else "surpyval")
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            yield library
        except (ValueError, ArithmeticError, RuntimeError, np.linalg.LinAlgError) as error:
            raise NoFit(Reason.NO_CONVERGENCE) from error
