"""Estimators on plain arrays, with no Django in them.

Everything is batched over ragged groups: flat arrays of observations, an array that gives each observation's group
(0 to size - 1, in any order), and one result per group. An unknown figure is NaN, and a code says why.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reliability.stats.life_fit import LifeFit, fit_life

__all__ = ["LifeFit", "fit_life"]


def __getattr__(name: str) -> Any:
    """Import the exports on first use, so that a module which needs only the codes does not load SciPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from reliability.stats import life_fit

    return getattr(life_fit, name)
