"""The life distribution behind each component's advice."""

from collections.abc import Iterable

from reliability.models.results import Advice, ComponentResult
from reliability.stats.life_models import LifeModel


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
