import csv
import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.filters.states import day_start
from assets.forms.tree import AssetField
from assets.models.states import StateClass
from common.forms import Form, ModelForm
from common.numbers import NumberInput
from reliability.history.states import StateHistory, load_states
from reliability.models.chains import RateTable

_GROUPED = re.compile(r"[1-9]\d{0,2}([,.])\d{3}")


class PeriodForm(Form):
    asset = AssetField(label=_("Asset, with all below it"), required=False)
    since = forms.DateField(label=_("From"), required=False)
    until = forms.DateField(label=_("Until"), required=False)

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", gettext("The end is before the start."))

    def history(self) -> StateHistory:
        asset, since, until = (self.cleaned_data[name] for name in ("asset", "since", "until"))
        return load_states(asset, since and day_start(since), until and day_start(until, 1))


class RaiseForm(Form):
    asset = AssetField(label=_("Asset, with all below it"), required=False, help_text=_("Leave empty for all."))
    shortest_minutes = forms.FloatField(label=_("Only stops of at least (min)"), min_value=0, initial=0)


class RatesField(forms.CharField):
    """Lines of from, to and rate, as typed or as pasted from a spreadsheet."""

    widget = forms.Textarea(attrs={"rows": 12, "spellcheck": "false"})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        shown = NumberInput().format_value
        return "\n".join(f"{_quoted(each['from'])}; {_quoted(each['to'])}; {shown(each['rate'])}" for each in value)

    def clean(self, value: Any) -> Any:
        lines = [
            (number, line) for number, line in enumerate(super().clean(value).splitlines(), 1) if line.strip(" \t;,")
        ]
        decimal_marks = {get_format("DECIMAL_SEPARATOR")}
        decimal_marks.update(mark for _number, line in lines for mark in re.findall(r"[\t; ]0([,.])\d", line))
        rates = []
        for number, line in lines:
            delimiter = next((mark for mark in "\t;" if mark in line), "," if line.count(",") > 1 else " ")
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
            cells, names = list(filter(None, cells)), {"line": number, "text": line[:60]}
            if len(cells) == 3 and number == lines[0][0] and not re.search(r"\d", line):
                continue
            try:
                source, target, rate = cells
                rates.append({"from": source, "to": target, "rate": float(rate.replace(",", "."))})
            except ValueError:
                message = gettext("Line %(line)s, “%(text)s”, is not a state, another state and a rate.")
                raise ValidationError(message % names) from None
            if (grouped := _GROUPED.fullmatch(rate)) and grouped[1] not in decimal_marks:
                message = gettext("Line %(line)s, “%(text)s”: the comma may mark thousands. Use a decimal point.")
                if grouped[1] == ".":
                    message = gettext("Line %(line)s, “%(text)s”: the point may mark thousands. Use a decimal comma.")
                raise ValidationError(message % names)
        return rates


def _quoted(code: str) -> str:
    return '"{}"'.format(code.replace('"', '""')) if re.search(r'[;,"]', code) else code


class RateTableForm(ModelForm):
    rates = RatesField(
        label=_("Transition rates"),
        max_length=100_000,
        help_text=_(
            "One on each line, such as “Running; Repair; 0.002”. Three columns of a spreadsheet can be pasted."
        ),
    )
    up = forms.CharField(label=_("States that are up"), required=False, help_text=_("With commas between them."))
    degraded = forms.CharField(label=_("States that are degraded"), required=False)
    down = forms.CharField(label=_("States that are down"), required=False)

    class Meta:
        model = RateTable
        fields = ["name", "rates", "unit", "up", "degraded", "down", "start", "source"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in StateClass.values:
            own = (_quoted(code) for code, each in self.instance.classes.items() if each == name)
            self.initial[name] = ", ".join(own)

    def clean(self) -> dict[str, Any] | None:
        classes: dict[str, str] = {}
        self.instance.classes = classes
        for name in StateClass.values:
            text = " ".join(self.cleaned_data.get(name, "").split())[:100_000]
            for code in filter(None, map(str.strip, next(csv.reader([text], skipinitialspace=True), []))):
                if classes.setdefault(code, name) != name:
                    self.add_error(name, gettext("%(state)s is in two classes.") % {"state": code})
        return super().clean()
