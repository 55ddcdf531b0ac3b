from decimal import Decimal

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.formatting import money
from common.tables import Table
from reliability import sentences
from reliability.models.suggestions import Suggestion
from reliability.prices import range_words
from reliability.tables.columns import MoneyColumn, with_note
from reliability.tables.meanings import SAVING
from tenants.scoping import current_organisation


class SuggestionTable(Table):
    meanings = SAVING
    action = tables.Column(_("What to do, and why"), empty_values=(), orderable=False)
    kind = tables.Column(_("Kind"))
    why = tables.Column(_("Why"), empty_values=(), visible=False)
    yearly_saving = MoneyColumn(_("Yearly saving"), "yearly_saving", empty_values=())
    saving_low = tables.Column(_("Saving, low"), visible=False)
    saving_high = tables.Column(_("Saving, high"), visible=False)
    chance_of_saving = tables.Column(_("Chance of saving"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("No suggestions. They appear when the failures on record call for a change.")

    def render_action(self, record: Suggestion) -> str:
        anchor = format_html('<a href="{}">{}</a>', record.get_absolute_url(), sentences.action(record))
        return with_note(anchor, sentences.why(record))

    def render_yearly_saving(self, value: Decimal | None, record: Suggestion) -> str:
        amount = money(value, current_organisation().currency)
        if record.saving_low is None or record.saving_high is None:
            return amount
        return with_note(amount, range_words(float(record.saving_low), float(record.saving_high)))

    def value_yearly_saving(self, value: Decimal | None) -> Decimal | None:
        return value

    def value_action(self, record: Suggestion) -> str:
        return sentences.action(record)

    def value_why(self, record: Suggestion) -> str:
        return sentences.why(record)


class SnoozedTable(SuggestionTable):
    snoozed_until = tables.Column(_("Snoozed until"))

    class Meta(Table.Meta):
        empty_text = _("No suggestion is snoozed.")


class DecidedTable(SuggestionTable):
    decided_at = tables.Column(_("Decided"))
    decided_by = tables.Column(_("By"))

    class Meta(Table.Meta):
        empty_text = _("No suggestion is in this state.")
