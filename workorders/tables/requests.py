import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import Table


class RequestTable(Table):
    title = tables.Column(_("Request"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="asset__code", linkify=lambda record: record.asset.get_absolute_url())
    priority = tables.Column(_("Priority"))
    state = tables.Column(_("State"))
    requested_by = tables.Column(_("Requested by"))
    created_at = tables.DateTimeColumn(verbose_name=_("Requested"))
    order = tables.Column(_("Order"), accessor="order__number", linkify=lambda record: record.order.get_absolute_url())

    class Meta(Table.Meta):
        empty_text = _("No requests.")
