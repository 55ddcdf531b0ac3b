"""The further parts of `cmms analyse`. Each module gives the JSON key of its own name.

It has `value(options)` for the JSON, `as_text(value)` for the terminal's lines, and may have `add_arguments(parser)`.
"""

from types import ModuleType

from common.discovery import import_submodules


def sections() -> dict[str, ModuleType]:
    return {module.__name__.rpartition(".")[2]: module for module in import_submodules(__name__)[1:]}
