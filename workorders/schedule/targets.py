"""The assets that plans cover."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q

from assets.models.meters import Meter
from assets.models.tree import GROUP_LEVELS, Asset
from common.frames import Among
from workorders.models.plans import Plan

HOURS = "h"
KEY_FIELDS = ("pk", "model", "component")
# An asset with all below it, the ids of single assets, or None for everywhere.
Within = Asset | list[int] | None


def among(within: Within, through: str = "") -> Q:
    if within is None:
        return Q()
    return within.subtree(through) if isinstance(within, Asset) else Q(Among(through or "pk", within))


def governing(
    plans: Sequence[Plan], ancestor_ids: Sequence[int], model_id: int | None, unit: str | None = None
) -> list[Plan]:
    """Return those of one component type's active replacement plans that apply to a position. It makes no query.

    The narrowest apply: those of the deepest site or fleet in `ancestor_ids` (from the root down), else those of
    `model_id` (the model of the position's top unit), else those for all positions. If `unit` names the position's
    clock, a plan that counts only in another unit is passed over while any other plan can fall due there.
    """

    def narrowness(plan: Plan) -> tuple[bool, int]:
        can_fall_due = unit is None or bool(plan.period) or plan.interval_unit == unit
        depth = 2 + list(ancestor_ids).index(plan.asset_id) if plan.asset_id else int(plan.model_id is not None)
        return can_fall_due, depth

    reaching = [plan for plan in plans if plan.component_id and _reaches(plan, ancestor_ids, model_id)]
    narrowest = max(map(narrowness, reaching), default=(True, 0))
    return [plan for plan in reaching if narrowness(plan)[1] == narrowest[1]]


def _reaches(plan: Plan, ancestor_ids: Sequence[int], model_id: int | None) -> bool:
    return (plan.asset_id is None or plan.asset_id in ancestor_ids) and plan.model_id in (None, model_id)


def top_models(assets: Sequence[Asset]) -> dict[int, int | None]:
    """Return, by asset id, the model of each asset's top unit: the one with only sites and fleets above it."""
    above = Asset.objects.filter(Among("pk", list({pk for asset in assets for pk in asset.ancestor_ids})))
    models = dict(above.exclude(level__in=GROUP_LEVELS).order_by().values_list("pk", "model"))
    return {
        asset.pk: next((models[pk] for pk in asset.ancestor_ids if pk in models), asset.model_id) for asset in assets
    }


def any_of(keys: set[tuple[str, int | None]]) -> Q:
    """Return a filter for the assets that match any of these results of `target_key`."""
    wanted = Q()
    for field in KEY_FIELDS:
        wanted |= Q((f"{field}__in", {pk for name, pk in keys if name == field}))
    return wanted


def target_key(plan: Plan) -> tuple[str, int | None]:
    """Return the field of Asset by which the plan names its assets, and the value. Narrowing is left out."""
    if plan.component_id:
        return "component", plan.component_id
    return ("pk", plan.asset_id) if plan.asset_id else ("model", plan.model_id)


def named_by(plans: Sequence[Plan], within: Within = None) -> dict[int, list[Asset]]:
    """Return, by plan id, the assets that each plan names, whether or not a narrower plan governs them.

    Retired assets, and all below them, are left out.
    """
    keys = {target_key(plan) for plan in plans}
    assets = list(Asset.objects.filter(any_of(keys), among(within)).defer("custom", "search_text"))
    lines = Asset.objects.filter(Among("pk", list({pk for asset in assets for pk in (asset.pk, *asset.ancestor_ids)})))
    retired = set(lines.exclude(retired_at=None).order_by().values_list("pk", flat=True))
    found: dict[tuple[str, int | None], list[Asset]] = defaultdict(list)
    for asset in assets:
        if retired.isdisjoint([asset.pk, *asset.ancestor_ids]):
            for key in keys & {("pk", asset.pk), ("model", asset.model_id), ("component", asset.component_id)}:
                found[key].append(asset)
    models = top_models(assets) if any(plan.is_narrowed and plan.model_id for plan in plans) else {}
    return {
        plan.pk: [
            asset
            for asset in found[target_key(plan)]
            if not plan.is_narrowed or _reaches(plan, asset.ancestor_ids, models.get(asset.pk))
        ]
        for plan in plans
    }


def assets_of(plans: Sequence[Plan], within: Within = None) -> dict[int, list[Asset]]:
    """Return, by plan id, the assets that each active plan covers: those it names, less those of narrower plans."""
    covered = named_by(plans, within)
    rivals: dict[int | None, list[Plan]] = defaultdict(list)
    for plan in rivals_of(plans):
        rivals[plan.component_id].append(plan)
    contested = [
        plan
        for plan in plans
        if plan.kind == Plan.Kind.REPLACEMENT and any(rival.is_narrowed for rival in rivals[plan.component_id])
    ]
    if positions := list({asset for plan in contested for asset in covered[plan.pk]}):
        models, units = top_models(positions), clock_units(positions)
        governors = {
            asset.pk: governing(rivals[asset.component_id], asset.ancestor_ids, models[asset.pk], units[asset.pk])
            for asset in positions
        }
        for plan in contested:
            covered[plan.pk] = [asset for asset in covered[plan.pk] if plan in governors[asset.pk]]
    return covered


def rivals_of(plans: Sequence[Plan]) -> list[Plan]:
    """Return the active replacement plans of every component type that one of these plans replaces."""
    components = {plan.component_id for plan in plans if plan.kind == Plan.Kind.REPLACEMENT} - {None}
    return list(Plan.objects.filter(kind=Plan.Kind.REPLACEMENT, is_active=True, component__in=components))


def clock_units(assets: Sequence[Asset]) -> dict[int, str]:
    units = dict(Meter.objects.filter(is_clock=True).values_list("asset", "unit"))
    return {
        asset.pk: next((units[pk] for pk in [asset.pk, *reversed(asset.ancestor_ids)] if pk in units), HOURS)
        for asset in assets
    }


def with_nested(plans: Sequence[Plan] | None) -> tuple[list[Plan], dict[int, list[int]]]:
    """These plans (or all) with every plan nested with them, and for each the ids of the larger ones, largest first.

    A component type's replacement plan also brings the type's others, because they share its positions out.
    """
    everything = Plan.objects.in_bulk()
    larger: dict[int, list[int]] = {}
    for pk, plan in everything.items():
        larger[pk] = []
        while plan.included_in_id:
            plan = everything[plan.included_in_id]
            larger[pk].insert(0, plan.pk)
    top = {pk: [*above, pk][0] for pk, above in larger.items()}
    wanted = set(top.values()) if plans is None else {top[plan.pk] for plan in plans}
    replaced = {pk: plan.component_id for pk, plan in everything.items() if plan.kind == Plan.Kind.REPLACEMENT}
    components = {replaced.get(pk) for pk in wanted} - {None}
    wanted |= {pk for pk, component in replaced.items() if component in components}
    return [plan for pk, plan in everything.items() if top[pk] in wanted], larger
