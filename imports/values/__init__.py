"""Columns of cells to columns of values. Each distinct cell is parsed once."""

from imports.values.base import Parsed
from imports.values.conventions import Conventions
from imports.values.durations import parse_durations, unit_in_hours
from imports.values.moments import parse_moments
from imports.values.numbers import parse_numbers
from imports.values.words import loose_key, parse_booleans, parse_choices, parse_keys, parse_texts, usual_spellings

__all__ = [
    "Conventions",
    "Parsed",
    "loose_key",
    "parse_booleans",
    "parse_choices",
    "parse_durations",
    "parse_keys",
    "parse_moments",
    "parse_numbers",
    "parse_texts",
    "unit_in_hours",
    "usual_spellings",
]
