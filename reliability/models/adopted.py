from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from reliability.life_words import described
from reliability.models.studies import Study
from tenants.models.base import Record, unique


class AdoptedModel(Record):
    """A life model that a planner has made the basis of a component's advice, or of one mode's, in place of the fit."""

    component = models.ForeignKey(
        ComponentType, models.CASCADE, related_name="adopted_models", verbose_name=_("component")
    )
    mode = models.CharField(_("failure mode"), max_length=100, blank=True, help_text=_("Leave empty for all modes."))
    unit = models.CharField(
        _("unit of measure"), max_length=20, blank=True, help_text=_("Leave empty for the component's usual unit.")
    )
    # `LifeModel.as_json`
    model = models.JSONField(_("life model"))
    source = models.CharField(_("source"), max_length=200, help_text=_("Such as the supplier's report and its date."))
    study = models.ForeignKey(
        Study, models.PROTECT, null=True, blank=True, related_name="adoptions", verbose_name=_("study")
    )
    # From a study: pairs of a share failed and the lower confidence bound of the age at which it is reached.
    safe_ages = models.JSONField(default=list, blank=True)

    unaudited = ("safe_ages",)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("adopted life model")
        verbose_name_plural = _("adopted life models")
        constraints = [
            unique(
                "adopted_model_once", "component", "unit", "mode", message=_("This has a model already: edit that one.")
            )
        ]

    def __str__(self) -> str:
        return f"{self.component.code} {self.mode}".strip()

    @property
    def description(self) -> str:
        return described(self.model, self.unit)
