"""File to tables. A further layout is one module in this folder that calls `layouts.register`."""

import importlib
import pkgutil

from imports.readers.layouts import read_tables
from imports.readers.table import Cell, Column, Limits, ReadOptions, Rejection, Table

__all__ = ["Cell", "Column", "Limits", "ReadOptions", "Rejection", "Table", "read_tables"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
