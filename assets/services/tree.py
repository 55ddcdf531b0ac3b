from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Value
from django.db.models.functions import Concat, Substr
from django.utils.translation import gettext as _

from assets.models.tree import GROUP_LEVELS, Asset, Level
from assets.services.positions import stamp_out_positions
from assets.services.stamps import stamp, stamp_everything
from common.validation import check_order, check_past, check_year
from tenants import audit
from tenants.scoping import lock_organisation
from tenants.services.custom import check_custom


def check_asset(asset: Asset) -> None:
    """The rules of one asset, with no query: `parent` must be loaded, with its path."""
    parent = asset.parent
    if parent and asset.pk and (parent.pk == asset.pk or asset.pk in parent.ancestor_ids):
        names = {"asset": asset.code, "parent": parent.code}
        raise ValidationError({"parent": _("%(asset)s cannot be part of %(parent)s: that would be a cycle.") % names})
    if parent and asset.is_group and not parent.is_group:
        raise ValidationError({"parent": _("A site or fleet can only be part of another site or fleet.")})
    if asset.is_group and (asset.component_id or asset.model_id):
        raise ValidationError({"level": _("A site or fleet has no model or component type: its units do.")})
    check_year("in_service_from", asset.in_service_from)
    check_year("observed_from", asset.observed_from)
    check_order("observed_until", asset.observed_from, asset.observed_until)
    check_past("retired_at", asset.retired_at)


@transaction.atomic
def save_asset(asset: Asset) -> Asset:
    # One at a time: two moves that are each harmless can close a cycle between them.
    lock_organisation()
    before = audit.stored(asset)
    if asset.parent_id:
        asset.parent = Asset.objects.get(pk=asset.parent_id)
    check_asset(asset)
    check_custom(asset, before)
    if before and not asset.is_group and asset.children.filter(level__in=GROUP_LEVELS).exists():
        raise ValidationError({"level": _("This asset holds sites or fleets, so it must be one too.")})
    if before and asset.is_group and not before.is_group and asset.meters.exists():
        raise ValidationError({"level": _("A site or fleet has no meter: its units do.")})
    asset.set_derived_fields()
    audit.save(asset)
    if before and before.path != asset.path:
        moved = Concat(Value(asset.child_path), Substr("path", len(before.child_path) + 1))
        before.descendants().update(path=moved)
    if before and (before.parent_id, before.component_id) != (asset.parent_id, asset.component_id):
        stamp_everything()
    else:
        stamp([asset.pk])
    if asset.model and (before is None or before.model_id != asset.model_id):
        stamp_out_positions(asset.model, [asset])
    return asset


@transaction.atomic
def retire_asset(asset: Asset, time: datetime) -> Asset:
    """What is below it retires with it."""
    lock_organisation()
    asset = audit.lock(asset)
    if asset.retired_at:
        raise ValidationError(_("This asset is retired already."))
    check_order("retired_at", asset.observed_from or asset.in_service_from, time)
    return _set_retirement(asset, time)


@transaction.atomic
def reinstate_asset(asset: Asset) -> Asset:
    """What retired with it comes back with it."""
    lock_organisation()
    asset = audit.lock(asset)
    if asset.parent and asset.parent.retired_at:
        raise ValidationError(
            _("Reinstate %(parent)s first: this asset is part of it.") % {"parent": asset.parent.code}
        )
    _set_retirement(asset, None)
    if asset.model:
        stamp_out_positions(asset.model, [asset])
    return asset


def _set_retirement(asset: Asset, time: datetime | None) -> Asset:
    below = asset.descendants().filter(retired_at=asset.retired_at)
    stamp(below.values_list("pk", flat=True))
    below.update(retired_at=time)
    asset.retired_at = time
    return save_asset(asset)


def unit_of(asset: Asset) -> Asset:
    """The unit that holds this asset, or else the highest asset above it that is not a site or fleet."""
    line = [each for each in (*asset.ancestors(), asset) if not each.is_group] or [asset]
    return next((each for each in reversed(line) if each.level == Level.UNIT), line[0])


def add_assets(assets: list[Asset]) -> list[Asset]:
    """Save many new assets that passed `check_asset` and whose parents are saved. Positions are not stamped out."""
    for asset in assets:
        asset.set_derived_fields()
    Asset.objects.bulk_create(assets, batch_size=2000)
    stamp(asset.pk for asset in assets)
    return assets
