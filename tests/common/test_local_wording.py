from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.utils import translation

from assets.models.states import StateEntry
from assets.tables.states import EntryTable
from common.forms import Form, show_errors
from tenants.models.changes import Change
from tenants.tables.changes import change_rows
from tests import factories


class Limited(Form):
    share = forms.FloatField(min_value=1e-6, max_value=0.99, required=False)
    day = forms.DateField(validators=[MinValueValidator(date(1900, 1, 2))], required=False)


@pytest.mark.parametrize(
    ("language", "typed", "limit"),
    [
        ("pt", {"share": "2"}, " 0,99."),
        ("pt", {"share": "0"}, " 0,000001."),
        ("pt", {"day": "1800-01-01"}, " 02/01/1900."),
        ("en", {"share": "0"}, " 0.000001."),
    ],
)
def test_a_limit_is_written_in_the_readers_locale(language, typed, limit):
    with translation.override(language):
        ((message,),) = Limited(typed).errors.values()
    assert message.endswith(limit)


def test_so_is_the_limit_in_a_services_refusal():
    form = Limited({})
    with translation.override("pt"), pytest.raises(ValidationError) as refusal:
        MinValueValidator(Decimal("0.01"))(0)
    with translation.override("pt"):
        assert form.is_valid()
        show_errors(form, ValidationError({"share": refusal.value}))
        assert form.errors["share"][0].endswith(" 0,01.")


@pytest.mark.parametrize(("language", "shown"), [("en", ("2", "1,200.5")), ("pt", ("2", "1\xa0200,5"))])
def test_the_trail_drops_the_zeros_of_a_stored_decimal(language, shown):
    with translation.override(language):
        (row,) = change_rows(Change(record_type="inventory.part", values={"price": ["2.0000", "1200.5000"]}))
    assert (row["old"], row["new"]) == shown


@pytest.mark.parametrize(("language", "shown"), [("en", "3 Apr 2025, 10:20:30"), ("pt", "03/04/2025 10:20:30")])
def test_the_state_log_has_local_dates_with_their_seconds(org, language, shown):
    with translation.override(language):
        assert EntryTable([StateEntry(time=factories.at("2025-04-03T10:20:30"))]).rows[0].get_cell("time") == shown


def test_a_readings_total_has_its_unit_on_the_page_and_a_column_for_it_in_the_download(login):
    reading = factories.reading(factories.asset(meter="km"), "2025-04-03", 1234)
    client = login("viewer")
    facts = {fact["label"]: fact["value"] for fact in client.get(reading.get_absolute_url()).context["facts"]}
    assert facts["Total use"] == "1,234\xa0km"
    download = b"".join(client.get("/o/acme/readings/?export=csv").streaming_content).decode()
    assert download.splitlines()[1].split(",")[2:5] == ["1234.0", "km", "1234.0"]
