import io
import re
import sys
from datetime import date

from common.links import link
from common.progress import terminal_progress
from reliability.services.recompute import recompute
from tests import factories
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest
from workorders.services.orders import save_order


def headings(client):
    return re.findall(r"<h2[^>]*>(.*?)</h2>", client.get(link("org-home")).text.partition("<main")[2])


def test_each_role_lands_on_its_own_business(org, login):
    viewer, technician, planner, admin = map(login, ["viewer", "technician", "planner", "admin"])
    assert headings(viewer) == headings(technician) == []
    asset = factories.asset()
    factories.failure(asset, "2024-01-01")
    save_order(WorkOrder(asset=asset, title="Grease", due_on=date(2024, 1, 2))).assignees.add(technician.member)
    WorkRequest.objects.create(asset=asset, title="Noise", requested_by=technician.member.user)
    planning = ["Waiting for you", "Requests awaiting a decision", "No suggestion yet", "Due work"]
    assert headings(viewer) == ["In figures", "Latest failures"]
    assert headings(technician) == ["My work", "Latest failures"]
    assert headings(planner) == planning
    assert headings(admin) == [*planning, "Set-up"]
    page = planner.get(link("org-home")).text
    assert "Overdue orders: 1" in page
    assert "Held readings" not in page


def test_a_new_organisation_is_led_to_its_first_results(org, login):
    planner = login("planner")
    assert headings(planner) == ["Three steps to your first suggestion"]
    assert "Import history" not in planner.get(link("org-home")).text
    assert planner.get(link("importrun-add")).context["form"]["create_assets"].value()
    pump = factories.position(factories.asset(observed_from=factories.at("2023-01-01")))
    assert "Import history" in planner.get(link("org-home")).text
    assert not planner.get(link("importrun-add")).context["form"]["create_assets"].value()
    for day in ("2024-01-01", "2024-06-01"):
        factories.failure(pump, day)
    assert "Recompute now" in planner.get(link("org-home")).text
    recompute()
    for route in ("org-home", "suggestion-list"):
        page = planner.get(link(route)).text
        assert "1 type of part has too few data" in page
        assert "If the parts were new then" in page
    assert "If the parts were new then" not in login("viewer").get(link("suggestion-list")).text
    settings = {"alpha": 0.05, "confidence": 0.9, "incident_delay": 5, "new_at_start": "on"}
    planner.post(link("analysis-settings", next=link("org-home")), settings)
    assert headings(planner) == ["Computing the results"]


def test_progress_shows_only_on_a_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = is_terminal.__bool__
        monkeypatch.setattr(sys, "stderr", stream)
        with terminal_progress("Importing [a]") as progress:
            progress(0.4)
        assert re.search(r"Importing \[a\].* 40%", stream.getvalue()) if is_terminal else not stream.getvalue()
