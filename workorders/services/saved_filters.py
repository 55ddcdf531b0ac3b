from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from tenants import audit
from tenants.models.members import Member, Role
from tenants.scoping import lock_organisation
from workorders.filters.orders import OrderFilter
from workorders.models.saved_filters import SavedFilter


def filters_of(member: Member) -> QuerySet[SavedFilter]:
    """Those that the member may change: an admin can tidy up after anybody."""
    return SavedFilter.objects.all() if member.role == Role.ADMIN else SavedFilter.objects.filter(member=member)


@transaction.atomic
def save_filter(saved: SavedFilter) -> SavedFilter:
    """A name that the member has used before replaces that filter."""
    lock_organisation()
    filters = OrderFilter(QueryDict(saved.query.removeprefix("?")))
    if not filters.is_valid():
        raise ValidationError({"query": [f"{name}: {texts[0]}" for name, texts in filters.errors.items()]})
    kept = [(name, value) for name, value in filters.data.items() if value and name in (*filters.filters, "sort")]
    if not kept:
        raise ValidationError({"query": _("Choose some filters on the list first.")})
    saved.query = urlencode(kept)
    for earlier in SavedFilter.objects.filter(member=saved.member, name=saved.name).exclude(pk=saved.pk):
        audit.delete(earlier)
    return audit.save(saved)
