"""The records that take comments, photos and files."""

from assets.models.tree import Asset
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest

attachable = [Asset, Failure, WorkOrder, WorkRequest]
