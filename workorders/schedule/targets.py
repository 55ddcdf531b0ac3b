"""The assets that plans cover."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q, QuerySet

from assets.models.meters import Meter
from assets.models.tree import Asset
from common.frames import Among
from workorders.models.plans import Plan

HOURS = "h"
# An asset with all below it, the ids of single assets, or None for everywhere.
Within = Asset | list[int] | None


def among(within: Within, through: str = "") -> Q:
    if within is None:
        return Q()
    return within.subtree(through) if isinstance(within, Asset) else Q(Among(through or "pk", within))


def _covered(plans: Sequence[Plan], within: Within) -> QuerySet[Asset]:
    wanted = Q()
    for field, own in (("pk", "asset_id"), ("model", "model_id"), ("component", "component_id")):
        wanted |= Q((f"{field}__in", {getattr(plan, own) for plan in plans} - {None}))
    return Asset.objects.filter(wanted, among(within))


def assets_of(plans: Sequence[Plan], within: Within = None) -> dict[int, list[Asset]]:
    """By plan id. Retired assets, and all below them, are left out."""
    assets = list(_covered(plans, within).defer("custom", "search_text"))
    lines = Asset.objects.filter(Among("pk", list({pk for asset in assets for pk in (asset.pk, *asset.ancestor_ids)})))
    retired = set(lines.exclude(retired_at=None).order_by().values_list("pk", flat=True))
    found: dict[tuple[str, int | None], list[Asset]] = defaultdict(list)
    for asset in assets:
        if retired.isdisjoint([asset.pk, *asset.ancestor_ids]):
            for key in (("asset", asset.pk), ("model", asset.model_id), ("component", asset.component_id)):
                if key[1] is not None:
                    found[key].append(asset)
    return {
        plan.pk: found["asset", plan.asset_id] + found["model", plan.model_id] + found["component", plan.component_id]
        for plan in plans
    }


def clock_units(assets: Sequence[Asset]) -> dict[int, str]:
    units = dict(Meter.objects.filter(is_clock=True).values_list("asset", "unit"))
    return {
        asset.pk: next((units[pk] for pk in [asset.pk, *reversed(asset.ancestor_ids)] if pk in units), HOURS)
        for asset in assets
    }


def with_nested(plans: Sequence[Plan] | None) -> tuple[list[Plan], dict[int, list[int]]]:
    """These plans (or all) with every plan nested with them, and for each the ids of the larger ones, largest first."""
    everything = Plan.objects.in_bulk()
    larger: dict[int, list[int]] = {}
    for pk, plan in everything.items():
        larger[pk] = []
        while plan.included_in_id:
            plan = everything[plan.included_in_id]
            larger[pk].insert(0, plan.pk)
    top = {pk: [*above, pk][0] for pk, above in larger.items()}
    wanted = set(top.values()) if plans is None else {top[plan.pk] for plan in plans}
    return [plan for pk, plan in everything.items() if top[pk] in wanted], larger
