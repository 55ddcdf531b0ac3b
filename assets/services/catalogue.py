from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.services.positions import stamp_out_positions
from tenants import audit
from tenants.scoping import lock_organisation


def save_model(model: AssetModel) -> AssetModel:
    return audit.save(model)


def save_component(component: ComponentType) -> ComponentType:
    return audit.save(component)


@transaction.atomic
def save_breakdown_item(item: BreakdownItem, *, stamp_out: bool = True) -> BreakdownItem:
    """With `stamp_out=False`, call `stamp_out_positions` once the whole breakdown is saved."""
    lock_organisation()
    if item.parent and item.parent.model_id != item.model_id:
        raise ValidationError({"parent": _("The parent belongs to another model.")})
    parents = dict(BreakdownItem.objects.filter(model=item.model_id).values_list("pk", "parent"))
    above = item.parent_id
    while above is not None:
        if above == item.pk:
            raise ValidationError({"parent": _("A component cannot be part of itself: that would be a cycle.")})
        above = parents.get(above)
    _check_fits_positions(item)
    audit.save(item)
    if stamp_out:
        stamp_out_positions(item.model)
    return item


def _check_fits_positions(item: BreakdownItem) -> None:
    before = audit.stored(item)
    if before and (before.model_id, before.component_id) != (item.model_id, item.component_id):
        raise ValidationError({"component": _("An item keeps its model and component. Remove it and add another.")})


@transaction.atomic
def remove_breakdown_item(item: BreakdownItem) -> None:
    """Units keep the positions that they have, and their history."""
    lock_organisation()
    audit.delete(item)
