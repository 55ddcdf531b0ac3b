"""Loads the demo through the ordinary import."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError
from django.db import transaction
from django.utils import timezone

from cmms.demo.organisations import Demo, demos, extras
from cmms.demo.shifting import shifted_copy
from cmms.provisioning import create_organisation
from reliability.models.settings import AnalysisSettings
from tenants.models.members import Role
from tenants.models.organisations import Organisation, User
from tenants.scoping import scope
from tenants.services.members import add_member, create_user, new_password

DATA = Path(__file__).parent / "data"


def _logins_file() -> Path:
    return settings.DATA_DIR / "demo-logins.json"


def saved_logins() -> dict[str, str]:
    return json.loads(_logins_file().read_text()) if _logins_file().exists() else {}


def load_demo(say: Callable[[str], object], only: list[str] | None = None) -> None:
    """Load the demo organisations that are not there yet; each is loaded whole or not at all."""
    present = set(Organisation.objects.values_list("slug", flat=True))
    wanted = [demo for demo in demos() if demo.slug not in present and (not only or demo.slug in only)]
    users = _users() if wanted else {}
    for demo in wanted:
        say(f"Loading the demo: {demo.name}")
        with transaction.atomic():
            _load(demo, users)


@transaction.atomic
def _users() -> dict[str, User]:
    """One user for each role, named after it. Their passwords are kept, so that every start can show them."""
    logins, users = saved_logins(), {}
    for role in reversed(Role.values):
        user = User.objects.filter(username=role).first()
        if user and role not in logins:
            raise CommandError(f"The demo needs the user name “{role}”, which is taken. Use another CMMS_DATA_DIR.")
        if user is None:
            logins[role] = new_password()
            user = create_user(role, logins[role])
        users[role] = user
    _logins_file().touch(mode=0o600)
    _logins_file().write_text(json.dumps(logins))
    return users


def _load(demo: Demo, users: dict[str, User]) -> None:
    # Here, so that a start with nothing to load does not wait for pandas and scipy.
    from imports.services.importing import import_files
    from reliability.services.recompute import recompute

    organisation = Organisation(slug=demo.slug, name=demo.name, demo_note=demo.note)
    create_organisation(organisation)
    with scope(organisation), tempfile.TemporaryDirectory() as folder:
        for role, user in users.items():
            add_member(user, role)
        AnalysisSettings.objects.create(**demo.analysis)
        shift = timezone.localdate() - demo.ends_on
        files = [shifted_copy(path, Path(folder), shift) for path in sorted((DATA / demo.slug).glob("*.csv"))]
        for run in import_files(files):
            if run.error or run.rejected:
                raise CommandError("\n".join(["The demo did not import:", *run.messages()]))
        recompute(full=True)
        for module in extras():
            if hasattr(module, "populate"):
                module.populate(demo.slug)
        recompute()
