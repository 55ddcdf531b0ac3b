from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from imports.user_mapping import UserMapping

DATE_ORDERS = {"dmy": _("Day first: 31/01/2024"), "mdy": _("Month first: 01/31/2024"), "ymd": _("Year first: 24-01-31")}
DECIMALS = {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
REPEATS = {"keep": _("Count each of them"), "skip": _("Count them once")}
_MARKS = {"": "", "point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Options:
    """What the user says about files. Date order, decimal mark and encoding count only where a file leaves it open."""

    create_assets: bool = False
    kind: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    # A `UserMapping` as JSON.
    mapping: dict[str, Any] = field(default_factory=dict)
    # For identical rows that have no key of their own.
    repeats: str = ""
    # The file wins over edits made here.
    overwrite: bool = False

    def __post_init__(self) -> None:
        if self.date_order and self.date_order not in DATE_ORDERS:
            raise ValidationError({"date_order": _("The date order is dmy, mdy or ymd.")})
        if self.decimal not in _MARKS:
            raise ValidationError({"decimal": _("The decimal mark is point or comma.")})
        if self.repeats and self.repeats not in REPEATS:
            raise ValidationError({"repeats": _("For repeated rows, choose keep or skip.")})

    @property
    def user_mapping(self) -> UserMapping:
        return UserMapping(**self.mapping)

    @property
    def decimal_mark(self) -> str:
        return _MARKS[self.decimal]
