"""A curl command for an operation, with what it requires and no more."""

import json
import re
import shlex
from typing import Any
from urllib.parse import urlencode

from django.conf import settings

from cmms.reference.schema import Node, resolved, schema

JSON = "application/json"
BY_FORMAT = {"date": "2026-01-31", "date-time": "2026-01-31T09:00:00Z", "decimal": "1", "uri": "https://example.org/"}
BY_TYPE = {"integer": 1, "number": 1, "boolean": True}


def curl(method: str, path: str, operation: Node) -> str:
    address = settings.BASE_URL + path.format(**{name: f"${name.upper()}" for name in re.findall(r"\{(\w+)", path)})
    asked = [each for each in operation["parameters"] if each["in"] == "query" and each.get("required")]
    if asked:
        address += "?" + urlencode({each["name"]: _value(each["name"], each["schema"]) for each in asked}, doseq=True)
    verb = "" if method == "GET" else f"-X {method} "
    lines = [f'curl {verb}"{address}"', '-H "Authorization: Bearer $TOKEN"']
    if content := operation.get("requestBody", {}).get("content"):
        node = next(iter(content.values()))["schema"]
        body = _value("", node)
        if path.endswith("/bulk/"):
            single = schema()["paths"][path.removesuffix("bulk/")]["post"]["requestBody"]["content"][JSON]
            body["rows"] = [_value("", single["schema"])]
        if JSON in content and not any(map(_is_file, resolved(node).get("properties", {}).values())):
            lines += [f'-H "Content-Type: {JSON}"', f"-d {shlex.quote(json.dumps(body))}"]
        else:
            lines += [f"-F {name}={value[0] if isinstance(value, list) else value}" for name, value in body.items()]
    return " \\\n  ".join(lines)


def _is_file(node: Node) -> bool:
    return node.get("items", node).get("format") == "binary"


def _value(name: str, node: Node) -> Any:
    shape = resolved(node)
    if "enum" in shape:
        return shape["enum"][0]
    if shape.get("type") == "array":
        return [_value(name, shape.get("items", {}))]
    if shape.get("type") == "object":
        fields = shape.get("properties", {})
        return {each: _value(each, fields[each]) for each in shape.get("required") or list(fields)[:1]}
    if _is_file(shape):
        return "@FILE"
    return BY_FORMAT.get(shape.get("format", "")) or BY_TYPE.get(shape.get("type", "")) or name.upper()
