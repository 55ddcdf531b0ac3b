from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.links import link
from tenants.models.base import Record
from tenants.models.jobs import Job
from workorders.models.failures import FailureCode


class KeywordRule(Record):
    """Codes the failures whose description or cause has a word that starts with `text`."""

    text = models.CharField(
        _("text has"), max_length=100, help_text=_("A word, its beginning or a phrase. Case and accents do not matter.")
    )
    component = models.ForeignKey(
        ComponentType, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("component")
    )
    mode = models.CharField(_("failure mode"), max_length=100, blank=True)
    failure_code = models.ForeignKey(
        FailureCode, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("failure code")
    )
    rank = models.PositiveSmallIntegerField(
        _("order"), default=100, help_text=_("Where rules disagree, the one with the lower number wins.")
    )

    class Meta:
        ordering = ["rank", "pk"]
        verbose_name = _("keyword rule")
        verbose_name_plural = _("keyword rules")

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return link("keywordrule-list")


class KeywordRun(Record):
    """One pass of the rules over the failures. A preview changes nothing."""

    is_preview = models.BooleanField(_("preview"), default=True)
    # The rules as they stood when it was asked for. It refuses to run with others.
    rules_digest = models.CharField(max_length=64, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    finished_at = models.DateTimeField(_("finished"), null=True, blank=True)
    coded = models.PositiveIntegerField(_("failures coded"), default=0)
    refused = models.PositiveIntegerField(_("failures that the rules do not fit"), default=0)
    # As {"text", "failures"}.
    by_rule = models.JSONField(default=list, blank=True)
    # The first of each rule and of the refused, as {"failure", "name", "text", "rules", "gets", "refusal"}.
    examples = models.JSONField(default=list, blank=True)

    unaudited = ("rules_digest", "job", "by_rule", "examples")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("run of the keyword rules")
        verbose_name_plural = _("runs of the keyword rules")

    def __str__(self) -> str:
        return gettext("Preview of the keyword rules") if self.is_preview else gettext("Keyword rules applied")
