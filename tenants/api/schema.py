"""Adds to the schema what all routes share: the refusals, and the headers of writes."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiParameter

from tenants.api.idempotency import HEADER, LONGEST_KEY

SHAPES = {
    "Refusal": {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]},
    "Causes": {"type": "object", "additionalProperties": {}, "description": "The causes, by field."},
}
ANY = {
    "400": "Refused, with the causes by field.",
    "401": "No valid token.",
    "403": "The role, or a read-only token, does not allow it.",
    "404": "No such record or page, or not the caller's organisation.",
    "406": "The Accept header rules out JSON.",
    "429": "Too many requests.",
}
WRITES = {
    "413": "The body is too large.",
    "415": "The body is not of a type that this route reads.",
    "422": "The Idempotency-Key was used for another request.",
}
UPDATES = {"412": "The record changed after the version in If-Match."}
RETRY_AFTER = {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}


class AutoSchema(openapi.AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if hasattr(self.view, "save_record") and getattr(self.view, "action", "") in ("update", "partial_update"):
            text = "The record's ETag or `updated_at` when it was read."
            return [OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description=text)]
        return []


def add_shared(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    components = result["components"]
    components["schemas"] |= SHAPES
    components["responses"] = {f"Status{code}": _refusal(code, text) for code, text in (ANY | WRITES | UPDATES).items()}
    for path in result["paths"].values():
        for method, operation in path.items():
            codes, parameters = [*ANY], operation.setdefault("parameters", [])
            if method != "get":
                codes += WRITES
                text = "Makes the request safe to repeat for 24 hours."
                parameters.append(_header(HEADER, text, minLength=1, maxLength=LONGEST_KEY))
            if any(parameter["name"] == "If-Match" for parameter in parameters):
                codes += UPDATES
            for code in codes:
                operation["responses"].setdefault(code, {"$ref": f"#/components/responses/Status{code}"})
    return result


def _refusal(code: str, description: str) -> dict[str, Any]:
    shape = {"$ref": f"#/components/schemas/{'Causes' if code == '400' else 'Refusal'}"}
    headers = {"headers": {"Retry-After": RETRY_AFTER}} if code == "429" else {}
    return {"description": description, "content": {"application/json": {"schema": shape}}, **headers}


def _header(name: str, description: str, **limits: int) -> dict[str, Any]:
    return {"in": "header", "name": name, "description": description, "schema": {"type": "string", **limits}}
