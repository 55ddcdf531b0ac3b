"""The life distribution behind each component's advice, and adopting one."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.services.stamps import stamp_everything
from common.text import fold
from reliability.history.imported import units_of, usual_unit
from reliability.life_words import FAMILIES
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import OLDEST
from reliability.models.results import Advice, ComponentResult
from reliability.models.studies import Study
from reliability.services.imported_lives import mode_spellings
from reliability.stats.component_advice import MIN_FAILURES
from reliability.stats.life_models import PARAMETERS, BadParameter, Family, LifeModel
from reliability.studies.registry import kinds
from tenants import audit
from tenants.scoping import lock_organisation


def models_of(results: Iterable[ComponentResult]) -> list[LifeModel | None]:
    """One for each result, in order, with no query; a suggestion's frozen `result` will do. Ages are in its `unit`.

    It is the adopted model, or that of the competing modes, or else the Weibull fit. None where there are too few data.
    """
    return [_model_of(result) for result in results]


def _model_of(result: ComponentResult) -> LifeModel | None:
    if result.life_model:
        return LifeModel.from_json(result.life_model)
    if result.advice == Advice.TOO_FEW_DATA or not (result.shape and result.scale):
        return None
    return LifeModel.weibull(result.shape, result.scale)


def typed_model(family: object, parameters: object) -> LifeModel:
    """A refusal is keyed by the parameter at fault."""
    if not isinstance(family, str) or family not in FAMILIES or not isinstance(parameters, dict):
        message = _("A model has its parameters and a family, one of: %(families)s.")
        raise ValidationError({"family": message % {"families": ", ".join(FAMILIES)}})
    try:
        model = LifeModel(Family(family), parameters)
    except BadParameter as error:
        message = _("Enter a number between 0 and 1.") if error.name == "share" else _("Enter a number above 0.")
        if error.name not in PARAMETERS[family]:
            message = _("This distribution has no such parameter.")
        raise ValidationError({error.name: message}) from error
    young, old = model.age_at_hazard([1.0, 35.0])
    if not (young > 1 / OLDEST and old < OLDEST**3 and model.mean() < OLDEST):
        raise ValidationError({PARAMETERS[family][0]: _("These parameters give lives too short or long to work with.")})
    return model


@transaction.atomic
def save_adopted_model(adopted: AdoptedModel) -> AdoptedModel:
    """A model that is changed by hand is no longer its study's, and loses that study's bounds."""
    lock_organisation()
    given = adopted.model if isinstance(adopted.model, dict) else {}
    try:
        adopted.model = typed_model(given.get("family"), given.get("parameters")).as_json()
    except ValidationError as error:
        causes = [f"{name}: {text}" for name, texts in error.message_dict.items() for text in texts]
        raise ValidationError({"model": causes}) from error
    adopted.mode = mode_spellings().get(fold(adopted.mode), " ".join(adopted.mode.split()))
    adopted.unit = _unit(adopted)
    if (before := audit.stored(adopted)) and _subject(before) != _subject(adopted):
        adopted.study, adopted.safe_ages = None, []
    audit.save(adopted)
    stamp_everything()
    return adopted


@transaction.atomic
def adopt_study(study: Study, family: str) -> AdoptedModel:
    """It takes the place of any model that the component or mode had."""
    fit = next((each for each in adoptable_fits(study) if each["model"]["family"] == family), None)
    if fit is None:
        raise ValidationError({"family": _("The study has no fit of this distribution.")})
    if (component := ComponentType.objects.filter(pk=study.data["component"]).first()) is None:
        raise ValidationError(_("The study's component type no longer exists."))
    lock_organisation()
    key = {"component": component, "unit": study.data["unit"], "mode": "".join(study.data["modes"])}
    adopted = AdoptedModel.objects.filter(**key).first() or AdoptedModel(**key)
    model = typed_model(family, fit["model"]["parameters"])
    adopted.model, adopted.source, adopted.study = model.as_json(), study.name, study
    ages = zip(study.result["target_shares"], fit["safe_ages"], strict=True)
    adopted.safe_ages = [[share, age] for share, age in ages if age]
    audit.save(adopted)
    stamp_everything()
    return adopted


def adoptable_fits(study: Study) -> list[dict[str, Any]]:
    """Best first."""
    if study.kind != "life" or not study.computed_at or not kinds()["life"].shows(study):
        raise ValidationError(_("Only a finished life study, made with the present method, has a model to adopt."))
    if len(study.data["modes"]) > 1:
        raise ValidationError(_("Advice is for all modes or for one. Study and adopt each of these modes on its own."))
    if study.result["failures"] < MIN_FAILURES:
        raise ValidationError(_("Advice needs at least 5 parts of this type that failed at a known age."))
    return study.result["fits"]


@transaction.atomic
def delete_adopted_model(adopted: AdoptedModel) -> None:
    audit.delete(adopted)
    stamp_everything()


def _subject(adopted: AdoptedModel) -> tuple[Any, ...]:
    return adopted.component_id, adopted.mode, adopted.unit, adopted.model


def _unit(adopted: AdoptedModel) -> str:
    """A model in a unit that no position ages in would give advice that applies to nothing."""
    known = units_of(adopted.component_id)
    unit = usual_unit(adopted.unit.strip(), known)
    placed = ComponentResult.objects.filter(component=adopted.component_id, positions__gt=0).exists()
    if placed and unit not in known:
        message = _("This component ages in %(units)s. Give the model in that unit.")
        raise ValidationError({"unit": message % {"units": ", ".join(known)}})
    return unit
