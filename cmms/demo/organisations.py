"""The demo's organisations. Each is a folder of `data/`, which data/README.md credits."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from types import ModuleType
from typing import Any

from django.utils.translation import gettext_noop

from common.discovery import import_submodules


@dataclass(frozen=True)
class Demo:
    slug: str
    name: str
    note: str
    # The day on which its history ends, which becomes the day of loading.
    ends_on: date
    analysis: dict[str, Any] = field(default_factory=dict)


_IMPORTED = [
    Demo(
        "press-parts",
        "Press parts",
        gettext_noop(
            "Real failures of four part types in an exhaust factory, 2001 to 2004. "
            "The costs (100 for a planned change, 1,000 for a failure) are examples."
        ),
        date(2004, 4, 23),
        {"new_at_start": True, "cost_preventive": Decimal(100), "cost_failure": Decimal(1000)},
    ),
    Demo(
        "press-shop",
        "Press shop",
        gettext_noop("The real, complete failure logs of two machines in an exhaust factory, 2001 to 2004."),
        date(2004, 4, 23),
    ),
    Demo(
        "rail-fleet",
        "Rail fleet",
        gettext_noop(
            "42 railcars with synthetic readings and failures, fitted to a published study's counts and trends. "
            "Their component lives mean nothing."
        ),
        date(2012, 5, 1),
    ),
]


def extras() -> list[ModuleType]:
    return sorted(import_submodules("cmms.demo.extras")[1:], key=lambda module: module.ORDER)


def demos() -> list[Demo]:
    return [*_IMPORTED, *(demo for module in extras() for demo in getattr(module, "demos", []))]
