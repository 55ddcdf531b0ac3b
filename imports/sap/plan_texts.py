"""Finds the replacement plan whose code or text an order carries, and the positions that the plan covers."""

import re
from collections import defaultdict
from functools import cached_property

from assets.models.tree import Asset
from common.text import fold
from reliability.services.sap_intervals import LONGEST_TEXT
from workorders.models.plans import Plan
from workorders.schedule.targets import assets_of

Words = tuple[str, ...]
# A word or code, or a mark between two.
_WORD = re.compile(r"[^\W_]+(?:[-_./][^\W_]+)*|\S")
_PREPOSITIONS = frozenset(["on", "at", "in", "per", "as", "every", "no", "na", "em", "conforme", "an", "am", "bei"])
_MOST_WORDS = 40


def _words(text: str) -> Words:
    return tuple(_WORD.findall(fold(text)))


def _is_code(word: str) -> bool:
    return not word.isalpha() and not word.isdigit()


def _stands_alone(words: Words, start: int, end: int) -> bool:
    """Whether these words are not part of another phrase, as “Replace belt” is of “Replace belt tensioner”."""
    if end - start == 1:
        return len(words) == 1 or _is_code(words[start])
    return end == len(words) or _is_code(words[end]) or words[end] in _PREPOSITIONS


class PlanTexts:
    def __init__(self) -> None:
        self._covered: dict[int, dict[int, list[Asset]]] = {}
        self._found: dict[str, list[list[Plan]]] = {}

    @cached_property
    def _plans(self) -> dict[Words, list[Plan]]:
        plans = defaultdict(list)
        for plan in Plan.objects.filter(kind=Plan.Kind.REPLACEMENT):
            for words in {_words(text) for text in (plan.code, plan.name, plan.name[:LONGEST_TEXT])} - {()}:
                plans[words].append(plan)
        return plans

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted({len(words) for words in self._plans}, reverse=True)

    def _named_in(self, text: str) -> list[list[Plan]]:
        """The plans of each run of the text's words that is a plan's code or text, the longest run first."""
        if text not in self._found:
            words = _words(text)[:_MOST_WORDS] if self._plans else ()
            self._found[text] = [
                self._plans[run]
                for length in self._lengths
                for start in range(len(words) - length + 1)
                if (run := words[start : start + length]) in self._plans and _stands_alone(words, start, start + length)
            ]
        return self._found[text]

    def _under(self, plan: Plan, asset_id: int) -> list[Asset]:
        if plan.pk not in self._covered:
            covered = self._covered[plan.pk] = defaultdict(list)
            for position in assets_of([plan])[plan.pk]:
                for pk in (position.pk, *position.ancestor_ids) if position.component_id else ():
                    covered[pk].append(position)
        return self._covered[plan.pk].get(asset_id, [])

    def positions(self, asset: Asset, *texts: str) -> list[Asset]:
        """Return the plan's positions at or below the asset: none if plans with that text cover different ones."""
        for plans in [] if asset.is_group else (plans for text in texts for plans in self._named_in(text)):
            options = [under for plan in plans if (under := self._under(plan, asset.pk))]
            if options:
                return options[0] if all(set(each) == set(options[0]) for each in options) else []
        return []
