from django.utils.translation import gettext_lazy as _

from tenants.services.notices import NoticeKind

MONTHLY = NoticeKind(
    "ram-report",
    _("RAM report, %(since)s to %(until)s: %(fleet)s"),
    _(
        "Units: %(units)s\n"
        "Failures: %(failures)s\n"
        "MTBF: %(mtbf)s %(unit)s (lower bound %(mtbf_lower)s)\n"
        "MTTR: %(mttr)s h\n"
        "Mean waiting: %(mwt)s h\n"
        "Inherent availability: %(inherent)s%%\n"
        "Operational availability: %(operational)s%%\n"
        "Days with too few units: %(days_short)s\n"
        "Most failures: %(worst)s\n\n"
        "A question mark is a figure that the records do not give. The report has each unit, and the assumptions."
    ),
)
EMPTY = NoticeKind(
    "ram-report-empty",
    _("No RAM report for %(since)s to %(until)s: %(fleet)s"),
    _("No unit was observed in that month. Log or import the newest failures and meter readings."),
)
kinds = [MONTHLY, EMPTY]
