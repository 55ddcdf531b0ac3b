"""Finds what the apps declare, so that a topic lives in its own files and in no central list."""

import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from django.conf import settings


def import_submodules(name: str) -> list[ModuleType]:
    """The module `name` and, if it is a package, every module below it."""
    module = import_module(name)
    below = pkgutil.walk_packages(getattr(module, "__path__", []), f"{name}.")
    return [module, *(import_module(found.name) for found in below)]


@cache
def modules(kind: str) -> list[ModuleType]:
    """Every app's modules of one kind, such as `views` or `tasks`."""
    names = [f"{app}.{kind}" for app in settings.PROJECT_APPS]
    return [module for name in names if find_spec(name) for module in import_submodules(name)]


@cache
def collect(kind: str, attribute: str) -> list[Any]:
    """The items of every list called `attribute` in the modules of one kind."""
    found = (getattr(module, attribute, None) for module in modules(kind))
    return [item for items in found if isinstance(items, list) for item in items]
