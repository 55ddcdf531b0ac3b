"""Codes failures from their text. Only empty fields are filled, and none that somebody emptied."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from common.text import fold
from tenants import audit
from tenants.jobs import enqueue
from tenants.models.changes import Change
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure
from workorders.models.keywords import KeywordRule, KeywordRun
from workorders.services.failure_reports import correct_failure

FIELDS = ("component", "mode", "failure_code")
AT_ONCE = 5000
EXAMPLES_A_RULE = 20


@dataclass(frozen=True)
class Coding:
    """What one failure would get, and from which rules."""

    failure_id: int
    asset_id: int
    text: str
    values: dict[str, Any]
    rules: list[KeywordRule]


def save_rule(rule: KeywordRule) -> KeywordRule:
    rule.text, rule.mode = " ".join(rule.text.split()), " ".join(rule.mode.split())
    if len(fold(rule.text)) < 2:
        raise ValidationError({"text": _("Give at least two letters.")})
    if not any(getattr(rule, name) for name in FIELDS):
        raise ValidationError(_("Choose a component, a failure mode or a failure code for the rule to give."))
    return audit.save(rule)


@transaction.atomic
def ask_for_run(run: KeywordRun) -> KeywordRun:
    """With the `rules_digest` of a preview, the rules must still be the ones that were previewed."""
    run.rules_digest = _checked_digest(run, _rules())
    audit.save(run)
    run.job = enqueue("keyword_rules", next_url=run.get_absolute_url(), run=run.pk)
    run.save()
    return run


def run_rules(run: KeywordRun, progress: Callable[[float], None]) -> KeywordRun:
    rules = _rules()
    _checked_digest(run, rules)
    counts: Counter[int | None] = Counter()
    run.coded, run.examples = 0, []
    tried: dict[tuple[int, Any], str] = {}
    match = _matcher(rules)
    for coding in _codings(match, progress):
        if run.is_preview:
            # Whether a component can be placed is a matter of the asset, so one trial stands for all its failures.
            place = (coding.asset_id, coding.values.get("component"))
            if place[1] and place not in tried:
                tried[place] = _apply(coding, match, keep=False) or ""
            refusal: str | None = tried.get(place, "")
        elif (refusal := _apply(coding, match, keep=True)) is None:
            continue
        counted: list[int | None] = [None] if refusal else [rule.pk for rule in coding.rules]
        counts.update(counted)
        run.coded += not refusal
        if any(counts[each] <= EXAMPLES_A_RULE for each in counted):
            run.examples.append(_example(coding, refusal or ""))
    run.by_rule = [{"text": rule.text, "failures": counts[rule.pk]} for rule in rules]
    run.refused, run.finished_at = counts[None], timezone.now()
    return audit.save(run)


def _rules() -> list[KeywordRule]:
    return list(KeywordRule.objects.select_related("component", "failure_code"))


def _checked_digest(run: KeywordRun, rules: Sequence[KeywordRule]) -> str:
    if not rules:
        raise ValidationError(_("There are no keyword rules yet."))
    stated = [(rule.text, rule.component_id, rule.mode, rule.failure_code_id) for rule in rules]
    digest = hashlib.sha256(repr(stated).encode()).hexdigest()
    if run.rules_digest not in ("", digest):
        raise ValidationError(_("The rules have changed meanwhile, so nothing was done. Preview them again."))
    return digest


Matcher = Callable[[str], list[KeywordRule]]


def _matcher(rules: Sequence[KeywordRule]) -> Matcher:
    # From the start of a word: “rolamento” finds “rolamentos”, but “oil” does not find “boiler”.
    patterns = [(rule, fold(rule.text), re.compile(rf"(?<![^\W_]){re.escape(fold(rule.text))}")) for rule in rules]

    @lru_cache(50_000)
    def match(text: str) -> list[KeywordRule]:
        text = fold(text)
        return [rule for rule, words, pattern in patterns if words in text and pattern.search(text)]

    return match


def _codings(match: Matcher, progress: Callable[[float], None]) -> Iterator[Coding]:
    rows = Failure.objects.filter(Q(component=None) | Q(mode="") | Q(failure_code=None), voided_at=None)
    total, done, last = rows.count(), 0, 0
    while chunk := _read(rows.filter(pk__gt=last)):
        yield from _code(chunk, match)
        done, last = done + len(chunk), chunk[-1][0]
        progress(done / max(total, done))


def _read(failures: QuerySet[Failure]) -> list[Any]:
    return list(failures.order_by("pk").values_list("pk", "asset", "description", "cause", *FIELDS)[:AT_ONCE])


def _code(rows: Sequence[Any], match: Matcher) -> Iterator[Coding]:
    matched = [(row, text, rules) for row in rows if (rules := match(text := " · ".join(filter(None, row[2:4]))))]
    edited: dict[int, set[str]] = defaultdict(set)
    edits = Change.objects.filter(record_type="workorders.failure", record_id__in=[row[0] for row, *_ in matched])
    for pk, changed in edits.filter(action=Change.Action.CHANGED).order_by().values_list("record_id", "values"):
        edited[pk] |= changed.keys()
    for row, text, rules in matched:
        has = dict(zip(FIELDS, row[4:], strict=True))
        values: dict[str, Any] = {}
        used = []
        for rule in rules:
            gives = {name: value for name in FIELDS if (value := getattr(rule, name))}
            # A rule that is wrong about one field is not trusted with the others.
            if any(_contradicts(has[name], value, name in edited[row[0]]) for name, value in gives.items()):
                continue
            if new := {name: value for name, value in gives.items() if not has[name]}:
                values |= new
                has |= {name: getattr(value, "pk", value) for name, value in new.items()}
                used.append(rule)
        if values:
            yield Coding(row[0], row[1], text, values, used)


def _contradicts(present: Any, value: Any, was_edited: bool) -> bool:
    if not present:
        return was_edited
    return fold(present) != fold(value) if isinstance(value, str) else bool(present != value.pk)


def _apply(coding: Coding, match: Matcher, *, keep: bool) -> str | None:
    """The service's refusal, or "" if there is none. None if the failure has changed since it was read."""
    try:
        with transaction.atomic():
            lock_organisation()
            row = Failure.objects.filter(pk=coding.failure_id, voided_at=None)
            failure = row.select_for_update(no_key=True).first()
            if failure is None or list(_code(_read(row), match)) != [coding]:
                return None
            for name, value in coding.values.items():
                setattr(failure, name, value)
            correct_failure(failure, position="" if "component" in coding.values else None)
            audit.note(failure, _("Coded by the keyword rules: %(rules)s") % {"rules": _names(coding.rules)})
            transaction.set_rollback(not keep)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""


def _names(things: Any) -> str:
    return ", ".join(str(getattr(each, "code", each)) for each in things)


def _example(coding: Coding, refusal: str) -> dict[str, Any]:
    name = ""
    with suppress(Failure.DoesNotExist):
        name = str(Failure.objects.select_related("asset").get(pk=coding.failure_id))
    about = {"failure": coding.failure_id, "name": name, "text": coding.text[:300]}
    return about | {"rules": _names(coding.rules), "gets": _names(coding.values.values()), "refusal": refusal}
