"""The people and the work that the synthetic operator lacks, for the benchmarks of pages.

For each ten failures there is a finished order, and each inverter is a rotable. The due work is shared out
among the technicians.
"""

import secrets
from typing import Any

from scratch import settle
from synthetic import build

TECHNICIANS = 40


def furnished(size: float) -> Any:
    """The organisation `big`, made unless the database has it, with its workshop."""
    from django.db import transaction

    from reliability.services.recompute import recompute
    from tenants.models.members import Member
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope
    from workorders.services.generation import generate_work

    organisation = Organisation.objects.filter(slug="big").first() or build(size=size)[0]
    settle()
    with scope(organisation):
        if not Member.objects.exists():
            recompute()
            generate_work()
            with transaction.atomic():
                _share_out(_add_members())
                _add_finished_orders()
                _add_rotables()
    settle()
    return organisation


def _add_members() -> list[Any]:
    """Gives the technicians. Nobody has a password: the benchmarks open their sessions directly."""
    from tenants.models.organisations import User
    from tenants.services.members import add_member

    names = {role: role for role in ("viewer", "planner", "admin")}
    names |= {f"technician{number or ''}": "technician" for number in range(TECHNICIANS)}
    return [add_member(User.objects.create_user(name), role) for name, role in names.items()][-TECHNICIANS:]


def _share_out(technicians: list[Any]) -> None:
    from workorders.models.orders import WorkOrder

    due, pairs = WorkOrder.objects.values_list("pk", flat=True), WorkOrder.assignees.through
    pairs.objects.bulk_create(
        pairs(workorder_id=pk, member=technicians[index % TECHNICIANS]) for index, pk in enumerate(due) if index % 7
    )


def _add_finished_orders() -> None:
    from django.db.models import F

    from tenants import bulk
    from workorders.models.failures import Failure
    from workorders.models.orders import WorkOrder

    chosen = Failure.objects.alias(tenth=F("pk") % 10).filter(tenth=0).order_by("time")
    ids, assets, times, titles = map(list, zip(*chosen.values_list("pk", "asset", "time", "description"), strict=True))
    first = WorkOrder.objects.count() + 1
    columns = {"failure": ids, "asset": assets, "title": titles, "number": list(range(first, first + len(ids)))}
    columns |= {"completed_at": times, "signed_off_at": times, "due_on": [time.date() for time in times]}
    bulk.insert(WorkOrder, columns, state="done", total_cost=480)


def _add_rotables() -> None:
    from assets.models.rotables import Movement, Rotable
    from assets.models.tree import Asset
    from tenants import bulk

    inverters = Asset.objects.filter(component__name="Inverter").values_list(
        "pk", "component", "parent__parent__in_service_from"
    )
    positions, components, times = map(list, zip(*inverters, strict=True))
    parts = bulk.insert(Rotable, {"serial": [f"SN{pk}" for pk in positions], "component": components})
    bulk.insert(Movement, {"rotable": parts, "position": positions, "time": times}, action="install")


def credentials(username: str) -> dict[str, str]:
    """The headers of a member's browser once logged in, with a token for the API too. Call it in scope."""
    from django.conf import settings
    from django.test import Client

    from tenants.models.members import Member, Token
    from tenants.services.tokens import issue_token

    member, client, csrf = Member.objects.get(user__username=username), Client(), secrets.token_hex(16)
    client.force_login(member.user)
    session = client.cookies[settings.SESSION_COOKIE_NAME].value
    return {
        "Cookie": f"{settings.SESSION_COOKIE_NAME}={session}; {settings.CSRF_COOKIE_NAME}={csrf}",
        "X-CSRFToken": csrf,
        "Authorization": f"Bearer {issue_token(Token(member=member, name='benchmark'))}",
    }
