"""Who may do what: the one table behind pages and API.

A view names its `rule`. It may add a `write_rule` for methods that change something, and a viewset `action_rules`
for single actions. A route that names no rule, or one that is not here, is closed to everybody.
"""

from collections.abc import Callable
from typing import Any

from tenants.models.members import Role

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")

RULES = {
    "home.view": Role.VIEWER,
    "own.change": Role.VIEWER,  # a member's own tokens, notices and saved filters
    "jobs.view": Role.VIEWER,
    "organisation.manage": Role.ADMIN,
    "assets.view": Role.VIEWER,
    "assets.change": Role.PLANNER,
    "readings.add": Role.TECHNICIAN,
    "readings.change": Role.PLANNER,
    "failures.view": Role.VIEWER,
    "failures.add": Role.TECHNICIAN,
    "failures.change": Role.PLANNER,
    "codes.change": Role.PLANNER,
    "work.view": Role.VIEWER,
    "work.do": Role.TECHNICIAN,
    "work.plan": Role.PLANNER,
    "requests.add": Role.TECHNICIAN,
    "attachments.view": Role.VIEWER,
    "attachments.add": Role.TECHNICIAN,
    "rotables.move": Role.TECHNICIAN,
    "stock.view": Role.VIEWER,
    "stock.issue": Role.TECHNICIAN,
    "stock.change": Role.PLANNER,
    "production.add": Role.TECHNICIAN,
    "members.view": Role.VIEWER,
    "imports.view": Role.PLANNER,
    "imports.run": Role.PLANNER,
    "reliability.view": Role.VIEWER,
    "reliability.change": Role.PLANNER,
    "studies.run": Role.PLANNER,
    "suggestions.decide": Role.PLANNER,
}


def allows(role: str, rule: str | None) -> bool:
    return rule in RULES and Role.values.index(role) >= Role.values.index(RULES[rule])


def rule_for(view: Callable[..., Any], method: str) -> str | None:
    """The rule that guards a routed view for one HTTP method."""
    declared = getattr(view, "initkwargs", None) or getattr(view, "view_initkwargs", {})
    view_class = getattr(view, "cls", None) or getattr(view, "view_class", None)

    def stated(name: str) -> Any:
        return declared.get(name) or getattr(view_class, name, None)

    action = getattr(view, "actions", {}).get("get" if method == "HEAD" else method.lower())
    if action_rule := (stated("action_rules") or {}).get(action):
        return action_rule
    return stated("rule") if method in SAFE_METHODS else stated("write_rule") or stated("rule")
