"""What every fixture's organisation `depot` must hold, read through today's models."""

import json

from assets.models.meters import Reading
from assets.models.tree import Asset
from reliability.models.results import AssetResult
from reliability.services.recompute import recompute
from tenants.models.attachments import Attachment
from tenants.models.members import Member
from tenants.models.organisations import Organisation
from tenants.scoping import scope
from workorders.models.failures import Failure

EXPECTED = {
    "zone": "Europe/Lisbon",
    "members": [["depot-planner", "planner", True]],
    "unit": ["Automotora nº 1", ["PUMP"]],
    "readings": [1000, 31000],
    "failures": [
        ["2020-02-01T08:30:00+00:00", "Fuga de óleo", 2.5],
        ["2020-03-01T23:15:00.123456+00:00", "", None],
    ],
    "attachment": ["relatório.txt", True],
    # 30,000 km and two failures.
    "mtbf": 15000,
}


def contents():
    with scope(Organisation.objects.get(slug="depot")) as depot:
        recompute(full=True)
        unit, failures, attachment = (
            Asset.objects.get(code="T1"),
            Failure.objects.order_by("time"),
            Attachment.objects.get(),
        )
        members = Member.objects.all()
        return {
            "zone": depot.timezone,
            "members": [[m.user.username, m.role, m.user.check_password("correct-horse-7")] for m in members],
            "unit": [
                unit.name,
                [each.component.code for each in Asset.objects.filter(unit.subtree()) if each.component],
            ],
            "readings": [each.value for each in Reading.objects.order_by("time")],
            "failures": [[each.time.isoformat(), each.mode, each.downtime_hours] for each in failures],
            "attachment": [attachment.name, attachment.record_id == failures.last().pk],
            "mtbf": round(AssetResult.objects.get(asset=unit).mtbf, 6),
        }


def contents_after(installation, *commands):
    """Runs the commands and reads the depot, all in one process of that installation."""
    calls = "".join(f"call_command(*{[str(part) for part in command]!r}); " for command in commands)
    imports = "import json; from django.core.management import call_command; from tests.upgrade.depot import contents"
    done = installation.run(
        "shell", "--verbosity", "0", "--command", f"{imports}; {calls}print(json.dumps(contents()))"
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])
