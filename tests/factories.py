"""Records for tests, made through the services, in the organisation in scope."""

from datetime import UTC, datetime
from itertools import count

from assets.models.catalogue import ComponentType
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import clock_meter, save_meter
from assets.services.positions import new_position
from assets.services.readings import save_reading
from assets.services.tree import save_asset
from cmms.provisioning import create_organisation
from tenants.models.members import Token
from tenants.models.organisations import Organisation
from tenants.services.members import add_member, create_user
from tenants.services.tokens import issue_token
from workorders.models.failures import Failure, FailureCode
from workorders.services.failures import save_failure

PASSWORD = "correct-horse-7"
_numbers = count(1)


def at(time):
    """ "2024-01-31 09:00" as a time in UTC."""
    return datetime.fromisoformat(time).replace(tzinfo=UTC) if isinstance(time, str) else time


def organisation(slug=None, **fields):
    slug = slug or f"org-{next(_numbers)}"
    created = Organisation(slug=slug, name=slug.title(), **fields)
    create_organisation(created)
    return created


def member(role, username=None):
    username = username or f"{role}-{next(_numbers)}"
    return add_member(create_user(username, PASSWORD, f"{username}@example.org"), role)


def token(owner, **fields):
    return issue_token(Token(member=owner, name="test", **fields))


def asset(code=None, meter=None, **fields):
    code = code or f"A{next(_numbers)}"
    saved = save_asset(Asset(code=code, **{"name": code, **fields}))
    if meter:
        save_meter(Meter(asset=saved, unit=meter))
    return saved


def component(code="PUMP"):
    return ComponentType.objects.get_or_create(code=code, defaults={"name": code.title()})[0]


def position(unit, code="PUMP", number=""):
    return save_asset(new_position(unit, component(code), str(number)))


def reading(asset, time, value):
    return save_reading(Reading(meter=clock_meter(asset), time=at(time), value=value))


def failure(asset, time, code=None, **fields):
    failure_code = FailureCode.objects.get(code=code) if code else None
    return save_failure(Failure(asset=asset, time=at(time), failure_code=failure_code, **fields))
