import math
from typing import Any

from rest_framework import renderers


class JSONRenderer(renderers.JSONRenderer):
    """Answers even with what JSON has no way to write: a figure that overflowed, or half a character sent to us."""

    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        try:
            return super().render(data, *args, **kwargs)
        except ValueError:
            return super().render(_writable(data), *args, **kwargs)


def _writable(value: Any) -> Any:
    if isinstance(value, dict):
        return {_writable(key): _writable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_writable(each) for each in value]
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    return None if isinstance(value, float) and not math.isfinite(value) else value
