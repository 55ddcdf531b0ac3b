from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

DATE_ORDERS = {"dmy": _("Day first: 31/01/2024"), "mdy": _("Month first: 01/31/2024"), "ymd": _("Year first: 24-01-31")}
DECIMALS = {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
_MARKS = {"": "", "point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Options:
    """What the user says about files. All but `create_assets` and `kind` count only where a file leaves it open."""

    create_assets: bool = False
    kind: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""

    def __post_init__(self) -> None:
        if self.date_order and self.date_order not in DATE_ORDERS:
            raise ValidationError({"date_order": _("The date order is dmy, mdy or ymd.")})
        if self.decimal not in _MARKS:
            raise ValidationError({"decimal": _("The decimal mark is point or comma.")})

    @property
    def decimal_mark(self) -> str:
        return _MARKS[self.decimal]
