"""Figures as people read them, in the active locale."""

import math
from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

Number = float | Decimal


def is_known(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and math.isfinite(value)


def figure(value: Number | None, unit: str = "", digits: int = 3) -> str:
    """At least `digits` significant digits and never a rounded whole part: 0.866 h, 22.7 h, 8,475 km."""
    if value is None or not is_known(value):
        return _("unknown")
    places = 0 if value == 0 else min(9, max(0, digits - 1 - math.floor(math.log10(abs(float(value))))))
    text = exact(f"{value:.{places}f}")
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit else text


def exact(value: Number | str) -> str:
    """Every digit, with no exponent and no zeros after the last decimal."""
    return number_format(f"{Decimal(str(value)).normalize():f}", use_l10n=True, force_grouping=True)


def fixed(value: Number | None, places: int = 2) -> str:
    if value is None or not is_known(value):
        return _("unknown")
    return number_format(f"{value:.{places}f}", decimal_pos=places, use_l10n=True, force_grouping=True)


def percent(fraction: Number | None, places: int = 1) -> str:
    if fraction is None or not is_known(fraction):
        return _("unknown")
    return f"{fixed(fraction * 100, places)}%"


def exact_money(amount: Number, currency: str) -> str:
    """For prices and bookings: always the cents, and four places for a price that has them."""
    places = 2 if round(amount, 4) == round(amount, 2) else 4
    return f"{fixed(amount, places)}\N{NO-BREAK SPACE}{currency}"


def money(amount: Number | None, currency: str = "") -> str:
    """For estimates: cents are shown only where they matter."""
    if amount is None or not is_known(amount):
        return _("unknown")
    whole = abs(float(amount)) >= 100 or amount == round(amount)
    return f"{fixed(amount, 0 if whole else 2)}\N{NO-BREAK SPACE}{currency}".strip()
