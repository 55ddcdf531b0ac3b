"""Numbers as people type them. Browsers read `type="number"` by their own locale, and some drop a comma unseen."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

MARK_FIELD = "decimal_mark"
_SPACED = r"[1-9][0-9]{0,2}(?:\s[0-9]{3})+"
# By decimal mark, for Python and the browser alike. Some keypads have only a point, so beside the decimal comma a
# point is taken too, except where it could be grouping thousands.
_DIGITS = {
    ".": rf"(?:[0-9]*|{_SPACED}|[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+)(?:\.[0-9]*)?",
    ",": rf"(?![1-9][0-9]{{0,2}}\.[0-9]{{3}}\s*$)(?:[0-9]*|{_SPACED})(?:[,.][0-9]*)?",
}
PATTERNS = {mark: rf"\s*[+\-−]?(?=[,.]?[0-9]){digits}(?:[eE][+\-]?[0-9]+)?\s*" for mark, digits in _DIGITS.items()}


def read_number(text: str, mark: str) -> str | None:
    """The number as Python writes it, or None where it is no number or could be two."""
    if not re.fullmatch(PATTERNS[mark], text):
        return None
    return "".join(text.split()).replace("−", "-").replace(",", "." if mark == "," else "")


class Typed(str):
    """A plain number for the field to clean, which remembers what was typed for the form to show again."""

    text: str


class NumberInput(forms.TextInput):
    """It sends its decimal mark along: a link, an open tab or an unsent entry can outlive the reader's language."""

    def __init__(self, attrs: dict[str, Any] | None = None, *, whole: bool = False) -> None:
        kept = {name: value for name, value in (attrs or {}).items() if name not in ("min", "max", "step")}
        super().__init__({"inputmode": "numeric" if whole else "decimal", "autocomplete": "off", **kept})
        self.whole, self.sent_mark = whole, ""

    @property
    def mark(self) -> str:
        return self.sent_mark or get_format("DECIMAL_SEPARATOR")

    def hint(self) -> str:
        if self.whole:
            return _("Enter a whole number, such as 1234.")
        if self.mark == ",":
            return _("Enter a number such as 1234,5: a comma before the decimals, and no point between thousands.")
        return _("Enter a number such as 1234.5, with a point before the decimals.")

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        self.sent_mark = data[MARK_FIELD] if data.get(MARK_FIELD) in PATTERNS else ""
        text = data.get(name)
        if not isinstance(text, str):
            return text
        typed = Typed(text.strip() and (read_number(text, self.mark) or "unreadable"))
        typed.text = text
        return typed

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Typed):
            return value.text
        if isinstance(value, float | Decimal):
            # 12 for the 12.000 that is stored.
            value = f"{Decimal(str(value)).normalize():f}"
        return None if value in (None, "") else str(value).replace(".", self.mark)

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        box = super().render(
            name, value, {"pattern": PATTERNS[self.mark], "title": self.hint(), **(attrs or {})}, renderer
        )
        return format_html('{}<input type="hidden" name="{}" value="{}">', box, MARK_FIELD, self.mark)
