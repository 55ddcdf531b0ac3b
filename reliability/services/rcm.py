from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assets.models.catalogue import AssetModel
from assets.models.tree import Asset
from common.text import fold
from reliability.models.rcm import RcmLine
from tenants import audit
from workorders.models.plans import Plan
from workorders.services.failures import known_modes

_NOT_TOLERABLE = (RcmLine.Consequence.SAFETY, RcmLine.Consequence.ENVIRONMENTAL)


def save_line(line: RcmLine) -> RcmLine:
    line.clean_fields()
    if line.task == RcmLine.Task.RUN_TO_FAILURE and line.consequence in _NOT_TOLERABLE:
        message = _(
            "A failure that harms people or the environment cannot be left to happen. Choose a task or redesign."
        )
        raise ValidationError({"task": message})
    if line.plan and not line.is_scheduled:
        raise ValidationError({"task": _("Choose the kind of scheduled task that the plan carries out.")})
    if line.plan and not _reaches(line.plan, line.model):
        raise ValidationError(
            {"plan": _("This plan raises no work on units of %(model)s.") % {"model": line.model.code}}
        )
    line.mode = known_modes().get(fold(line.mode), " ".join(line.mode.split()))
    return audit.save(line)


def _reaches(plan: Plan, model: AssetModel) -> bool:
    if plan.is_narrowed and plan.asset:
        return model.assets.filter(plan.asset.subtree()).exists() and _reaches(Plan(component=plan.component), model)
    if plan.model_id or (plan.component_id and model.items.filter(component=plan.component_id).exists()):
        return plan.model_id in (None, model.pk)
    targets: QuerySet[Asset] = Asset.objects.filter(
        Q(pk=plan.asset_id) if plan.asset_id else Q(component=plan.component_id)
    )
    units = set(model.assets.values_list("pk", flat=True))
    return any(units.intersection([each.pk, *each.ancestor_ids]) for each in targets.only("path"))
