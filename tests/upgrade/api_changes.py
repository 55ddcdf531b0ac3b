"""The changes between two OpenAPI schemas that would break a client written for the first."""

import json

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

METHODS = ("get", "post", "put", "patch", "delete")
# For input, the limits that may not be added or tightened, each with the stricter of two values.
LIMITS = {"maxLength": min, "maximum": min, "maxItems": min, "minLength": max, "minimum": max, "minItems": max}


def present_schema():
    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}))


def breaking_changes(old, new):
    return list(dict.fromkeys(_Comparison(old, new).routes()))


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new

    def routes(self):
        for path, operations in self.old["paths"].items():
            for method in (each for each in METHODS if each in operations):
                place, before = f"{method.upper()} {path}", operations[method]
                if (after := self.new["paths"].get(path, {}).get(method)) is None:
                    yield f"{place}: removed"
                    continue
                yield from self.parameters(place, before, after)
                sent, now_sent = before.get("requestBody", {}), after.get("requestBody", {})
                if now_sent.get("required") and not sent.get("required"):
                    yield f"{place} body: newly required"
                yield from self.content(f"{place} body", sent, now_sent, is_input=True)
                for status, answer in before["responses"].items():
                    if status in after["responses"]:
                        yield from self.content(f"{place} {status}", answer, after["responses"][status], is_input=False)
                    elif status.startswith("2"):
                        yield f"{place} {status}: removed"

    def parameters(self, place, before, after):
        was, now = (
            {(each["in"], each["name"]): each for each in side.get("parameters", [])} for side in (before, after)
        )
        for key in was | now:
            own = f"{place} parameter {key[1]}"
            if key not in now:
                yield f"{own}: removed"
                continue
            if now[key].get("required") and not was.get(key, {}).get("required"):
                yield f"{own}: newly required"
            if key in was:
                yield from self.shape(own, was[key].get("schema", {}), now[key].get("schema", {}), True, ())

    def content(self, place, before, after, is_input):
        for medium, described in before.get("content", {}).items():
            if medium not in after.get("content", {}):
                yield f"{place} as {medium}: removed"
            else:
                yield from self.shape(place, described["schema"], after["content"][medium]["schema"], is_input, ())

    def shape(self, place, before, after, is_input, within):
        reference = before.get("allOf", [before])[0].get("$ref")
        if reference and reference in within:
            return
        within = (*within, reference)
        before, after = _resolved(before, self.old), _resolved(after, self.new)
        was, now = _type(before), _type(after)
        # A value of any type promises a reader nothing, and accepts all that a writer sent.
        if was != now and (now if is_input else was):
            yield f"{place}: was {was or 'anything'}, is {now or 'anything'}"
            return
        if "enum" in after and "enum" in before:
            yield from (f"{place}: value {each!r} removed" for each in before["enum"] if each not in after["enum"])
        elif "enum" in after and is_input:
            yield f"{place}: newly limited to a list"
        if is_input:
            if before.get("nullable") and not after.get("nullable"):
                yield f"{place}: no longer takes null"
            for name in LIMITS.keys() & after.keys():
                if name not in before or LIMITS[name](before[name], after[name]) != before[name]:
                    yield f"{place}: {name} tightened"
            newly = (name for name in after.get("required", []) if name not in before.get("required", []))
            yield from (f"{place}.{name}: newly required" for name in newly)
        else:
            if after.get("nullable") and not before.get("nullable") and was:
                yield f"{place}: may now be null"
            for name in before.get("required", []):
                if name in after.get("properties", {}) and name not in after.get("required", []):
                    yield f"{place}.{name}: may now be absent"
        for name, field in before.get("properties", {}).items():
            if name not in after.get("properties", {}):
                yield f"{place}.{name}: removed"
            else:
                yield from self.shape(f"{place}.{name}", field, after["properties"][name], is_input, within)
        for key in ("items", "additionalProperties"):
            if isinstance(before.get(key), dict) and isinstance(after.get(key), dict):
                yield from self.shape(f"{place}[]", before[key], after[key], is_input, within)
        for key in ("oneOf", "anyOf"):
            for option in before.get(key, []):
                if all(list(self.shape(place, option, other, is_input, within)) for other in after.get(key, [after])):
                    yield f"{place}: one of its forms removed"


def _resolved(shape, schema):
    if "$ref" in shape:
        return _resolved(schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]], schema)
    merged = {name: value for name, value in shape.items() if name != "allOf"}
    for part in shape.get("allOf", []):
        merged = _resolved(part, schema) | merged
    return merged


def _type(shape):
    # The formats of numbers only say how wide the database's column is.
    kind = shape.get("type", "")
    return f"{kind} ({shape['format']})" if kind == "string" and "format" in shape else kind
