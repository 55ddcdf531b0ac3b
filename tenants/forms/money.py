from collections.abc import Sequence
from typing import Any

from django import forms

from tenants.scoping import current_organisation


class InCurrency(forms.BaseForm):
    """Names the organisation's currency in the labels of `money_fields`."""

    money_fields: Sequence[str] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & self.money_fields:
            self.fields[name].label = f"{self.fields[name].label} ({current_organisation().currency})"
