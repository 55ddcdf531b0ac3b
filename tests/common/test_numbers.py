from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.utils import translation

from common.formatting import figure
from common.forms import Form


class Sample(Form):
    day = forms.DateField(required=False)

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.fields["value"] = forms.FloatField()


READ = {
    "pt": {"1 234,5": 1234.5, "1\u00a0234,5": 1234.5, "1234,5": 1234.5, "1,234": 1.234, "-0,5": -0.5, ",5": 0.5}
    | {"1.5": 1.5, "0.975": 0.975, "1234.567": 1234.567, "2e-3": 0.002},
    "en": {"1,234.5": 1234.5, "1234.5": 1234.5, "1.234": 1.234, "1,234,567": 1234567, " 12 ": 12, "1 234": 1234},
}
REFUSED = {
    "pt": ["1.234", " -12.500 ", "1.234,5", "1,234.5", "1.234.567", "1,234,567", "12 34", ",", "nan", "1_0"],
    "en": ["1,5", "0,975", "1234,567", "1.234,5", "1 234,567", "12,34", "1 5", "inf", "-"],
}


@pytest.mark.parametrize("language", ["pt", "en"])
def test_a_number_is_read_in_the_locale_or_refused_and_kept(language):
    with translation.override(language):
        for text, value in READ[language].items():
            form = Sample({"value": text})
            assert form.is_valid(), text
            assert form.cleaned_data["value"] == value
        for text in REFUSED[language]:
            form = Sample({"value": text})
            assert {"pt": "1234,5", "en": "1234.5"}[language] in form.errors["value"][0], text
            assert f'value="{text}"' in str(form["value"])


def test_a_number_keeps_its_meaning_when_the_language_changes_before_it_is_sent():
    form = Sample({"value": "1,234", "decimal_mark": ","})
    assert form.is_valid()
    assert form.cleaned_data["value"] == 1.234
    assert 'name="decimal_mark" value=","' in str(form["value"])


def test_portuguese_figures_boxes_and_dates():
    with translation.override("pt"):
        assert figure(12345.6, digits=6) == "12\u00a0345,6"
        for stored, shown in {1234.5: "1234,5", Decimal("1200.000"): "1200", 1e-7: "0,0000001"}.items():
            box = str(Sample(initial={"value": stored})["value"])
            assert f'value="{shown}"' in box
            assert 'inputmode="decimal"' in box
        assert Sample().fields["day"].clean("03/04/2025") == date(2025, 4, 3)
    assert "day" in Sample({"day": "03/04/2025"}).errors
