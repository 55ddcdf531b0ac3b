from django import forms


class EnvelopeForm(forms.Form):
    """What a phone sends with every entry, beside the fields of the entry's own form."""

    entry_key = forms.UUIDField()
    entry_user = forms.IntegerField()
    entry_organisation = forms.IntegerField()
    entry_time = forms.DateTimeField()
    # From a label, which outlives the asset's code.
    entry_asset = forms.IntegerField(required=False)
