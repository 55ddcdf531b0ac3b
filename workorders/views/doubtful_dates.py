"""Asks on a record's page, where entering it leads, whether its year is right."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assets.models.periods import Renewal
from common.extensions import Panel
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder
from workorders.services.doubtful_dates import Dated, doubt_about


def _warning(request: HttpRequest, record: Dated) -> dict[str, Any] | None:
    if not (doubt := doubt_about(record)):
        return None
    return {
        "warnings": [_("Check the year: %(doubt)s A wrong year distorts MTBF and the parts' lives.") % {"doubt": doubt}]
    }


panels = [Panel(model, "assets/warnings.html", _warning, 0) for model in (Failure, Renewal, WorkOrder)]
