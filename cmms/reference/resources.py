"""The schema's operations, grouped by the first part of their address."""

import re
from dataclasses import dataclass, field
from functools import cache

from django.urls import resolve
from django.utils.safestring import SafeString

from cmms.reference import fields
from cmms.reference.examples import curl
from cmms.reference.schema import Node, schema
from tenants.models.members import Role
from tenants.rules import RULES, rule_for

PREFIX = "/api/v1/orgs/{org}/"


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    text: SafeString
    role: Role
    parameters: list[fields.Field]
    body: fields.Kind | None
    answers: list[tuple[str, fields.Kind | None]]
    example: str


@dataclass
class Resource:
    name: str
    text: SafeString
    operations: list[Operation] = field(default_factory=list)

    def shapes(self) -> dict[str, list[fields.Field]]:
        kinds = (kind for each in self.operations for kind in (*dict(each.answers).values(), each.body))
        return fields.shapes(filter(None, kinds))


@cache
def resources() -> dict[str, Resource]:
    found: dict[str, Resource] = {}
    for path, methods in schema()["paths"].items():
        first, second, *_rest = path.removeprefix(PREFIX).split("/")
        # It has too many routes for one page.
        name = f"{first}/{second}" if first == "reliability" else first
        for method, node in methods.items():
            operation = _operation(method.upper(), path, node)
            found.setdefault(name, Resource(name, operation.text)).operations.append(operation)
    return dict(sorted(found.items()))


def refusals() -> list[tuple[str, str]]:
    shared = schema()["components"]["responses"]
    return sorted((name.removeprefix("Status"), each["description"]) for name, each in shared.items())


def _operation(method: str, path: str, node: Node) -> Operation:
    view = resolve(re.sub(r"\{\w+\}", "1", path)).func
    return Operation(
        method=method,
        path=path.removeprefix(PREFIX),
        text=fields.prose(node.get("description", "")),
        role=RULES[rule_for(view, method) or ""],
        parameters=[
            fields.field(each["name"], each["schema"], is_required=each.get("required", False), text=_about(each))
            for each in node["parameters"]
            if each["in"] != "path"
        ],
        body=_content(node.get("requestBody", {})),
        answers=[(status, _content(each)) for status, each in node["responses"].items() if status.startswith("2")],
        example=curl(method, path, node),
    )


def _about(parameter: Node) -> str:
    return ("A header. " if parameter["in"] == "header" else "") + parameter.get("description", "")


def _content(node: Node) -> fields.Kind | None:
    return next((fields.kind_of(each["schema"]) for each in node.get("content", {}).values()), None)
