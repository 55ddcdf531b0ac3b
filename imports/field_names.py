"""The fields of the kinds of file, as the mapping page names them."""

from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_noop, pgettext

# Marked here because no page has the same words.
NAMES = [
    gettext_noop("Actual finish"),
    gettext_noop("Actual start"),
    gettext_noop("Affected asset"),
    gettext_noop("Affected location"),
    gettext_noop("Age unit"),
    gettext_noop("As new"),
    gettext_noop("Breakdown minutes"),
    gettext_noop("Cause code"),
    gettext_noop("Cause group"),
    gettext_noop("Cause text"),
    gettext_noop("Counter"),
    gettext_noop("Created"),
    gettext_noop("Damage"),
    gettext_noop("Damage group"),
    gettext_noop("Damage text"),
    gettext_noop("Delay minutes"),
    gettext_noop("Difference"),
    gettext_noop("Document"),
    gettext_noop("Downtime hours"),
    gettext_noop("Duration unit"),
    gettext_noop("Entered"),
    gettext_noop("Entry age"),
    gettext_noop("Equipment"),
    gettext_noop("Final value"),
    gettext_noop("Finish"),
    gettext_noop("First due"),
    gettext_noop("First due use"),
    gettext_noop("Floating"),
    gettext_noop("Good count"),
    gettext_noop("Hour"),
    gettext_noop("Ideal cycle seconds"),
    gettext_noop("In service from"),
    gettext_noop("Included in"),
    gettext_noop("Initial age"),
    gettext_noop("Initial value"),
    gettext_noop("Item"),
    gettext_noop("Item text"),
    gettext_noop("Last ok at"),
    gettext_noop("Lead days"),
    gettext_noop("Location"),
    gettext_noop("Meter unit"),
    gettext_noop("Minor stop minutes"),
    gettext_noop("Minute"),
    gettext_noop("Mode"),
    gettext_noop("Model"),
    gettext_noop("Notification"),
    gettext_noop("Observed from"),
    gettext_noop("Observed until"),
    gettext_noop("Parent"),
    gettext_noop("Part group"),
    gettext_noop("Part text"),
    gettext_noop("Planned minutes"),
    gettext_noop("Point"),
    gettext_noop("Replaced"),
    gettext_noop("Reported"),
    gettext_noop("Reversed"),
    gettext_noop("Second"),
    gettext_noop("Serial"),
    gettext_noop("Setup minutes"),
    gettext_noop("Startup rejects"),
    gettext_noop("Stopped service"),
    gettext_noop("Superior"),
    gettext_noop("Total count"),
    gettext_noop("Valid until"),
    gettext_noop("Waiting hours"),
    gettext_noop("Warranty end"),
    gettext_noop("Zone"),
]


def field_label(name: str) -> str:
    if name == "breakdown":
        return pgettext("SAP's indicator", "Breakdown")
    if name == "failed":
        return pgettext("a part", "Failed")
    return gettext(str(capfirst(name.replace("_", " "))))
