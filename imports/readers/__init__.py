"""File to tables. A further layout is one module in this folder that calls `layouts.register`."""

from common.discovery import import_submodules
from imports.readers.layouts import read_tables
from imports.readers.table import Cell, Column, Limits, ReadOptions, Rejection, Table

__all__ = ["Cell", "Column", "Limits", "ReadOptions", "Rejection", "Table", "read_tables"]

import_submodules(__name__)
