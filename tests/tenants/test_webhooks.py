"""Deliveries go to a receiver of the test's own on loopback. The guard is tried with no real socket."""

import base64
import hashlib
import hmac
import json
import socket
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from ipaddress import ip_network
from threading import Event, Thread
from unittest.mock import MagicMock

import pytest
from django.utils import timezone

from imports.services.importing import import_files
from tenants import outbound
from tenants.models.changes import Change
from tenants.models.webhooks import Delivery, Webhook
from tenants.scoping import scope
from tenants.services.deliveries import forget_old, send_due, signature
from tenants.services.webhooks import ping, save_webhook
from tests import factories
from tests.reliability import stored

API = "/api/v1/orgs/acme/"
PUBLIC = "93.184.216.34"


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.got.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        if self.server.status is None:
            while not self.server.over.wait(0.02):
                self.wfile.write(b"H")
            return
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *args):
        pass


@pytest.fixture
def receiver(org, settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1/32")]
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.got, server.status, server.url = [], 204, f"http://127.0.0.1:{server.server_port}/hook"
        server.over, server.handle_error = Event(), lambda *args: None
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.over.set()
        server.shutdown()


def hook(receiver, *events, **fields):
    return save_webhook(Webhook(name="ERP", url=receiver.url, events=events or ["record.created"], **fields))


def messages(receiver):
    return [json.loads(body) for _headers, body in receiver.got]


def test_signature_matches_the_standard_webhooks_test_vector():
    secret, message = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek"
    signed = signature(secret, message, 1614265330, b'{"test": 2432232314}')
    assert signed == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_a_change_arrives_once_and_signed(receiver, api):
    factories.asset("BEFORE")
    client, asked = api("admin"), {"events": ["record.created"], "record_types": ["assets.asset"]}
    made = client.post(f"{API}webhooks/", {"name": "ERP", "url": receiver.url, **asked}).json()
    factories.failure(factories.asset("AÇO"), "2024-01-01")
    with scope(factories.organisation("other")):
        factories.asset("THEIRS")
    send_due()
    send_due()
    [(headers, body)] = receiver.got
    assert json.loads(body)["data"]["record_name"] == "AÇO"
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(base64.b64decode(made["secret"][6:]), signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == f"v1,{base64.b64encode(digest).decode()}"
    for route in ("webhooks/", f"webhooks/{made['id']}/", "changes/", "webhook-deliveries/"):
        assert made["secret"] not in client.get(API + route).text


def test_a_change_that_commits_after_a_later_one_is_not_lost(receiver):
    hook(receiver, record_types=["assets.asset"])
    factories.asset("SLOW")
    unseen = Change.objects.first()
    Change.objects.filter(pk=unseen.pk).delete()
    factories.asset("QUICK")
    send_due()
    unseen.save()
    send_due()
    assert [each["data"]["record_name"] for each in messages(receiver)] == ["QUICK", "SLOW"]


def test_imports_and_suggestions_are_announced_but_trials_are_not(receiver, tmp_path):
    hook(receiver, "import.finished", "suggestion.created")
    (tmp_path / "assets.csv").write_text("code,name\nA,Press\n")
    for dry_run in (True, False):
        import_files([tmp_path / "assets.csv"], dry_run=dry_run)
    stored.part("PUMP")
    send_due()
    imported, suggested = messages(receiver)
    assert (imported["type"], imported["data"]["created"]) == ("import.finished", 1)
    assert (suggested["type"], suggested["data"]["component"]) == ("suggestion.created", "PUMP")


def test_a_redirect_is_a_failure_that_is_retried_given_up_and_redelivered(receiver, api):
    receiver.status, client, delivery = 307, api("admin"), ping(hook(receiver, "import.finished"))
    waits = []
    while delivery.due_at:
        Delivery.objects.update(due_at=timezone.now())
        send_due()
        send_due()
        delivery.refresh_from_db()
        waits.append(delivery.due_at and round((delivery.due_at - delivery.updated_at) / timedelta(minutes=1)))
    assert (waits, delivery.state, len(receiver.got)) == ([1, 5, 30, 120, 360, 720, 1440, None], "failed", 8)
    receiver.status = 200
    assert client.post(f"{API}webhook-deliveries/{delivery.pk}/redeliver/").status_code == 202
    send_due()
    logged = client.get(f"{API}webhook-deliveries/{delivery.pk}/").json()
    assert (logged["state"], [each["status"] for each in logged["attempts"]]) == ("delivered", [307] * 8 + [200])
    assert len({headers["webhook-id"] for headers, _body in receiver.got}) == 1
    for days, left in ((29, 1), (31, 0)):
        Delivery.objects.update(updated_at=timezone.now() - timedelta(days))
        forget_old()
        assert Delivery.objects.count() == left


def test_an_answer_that_never_ends_is_cut_off_and_its_target_left_alone(receiver, monkeypatch):
    monkeypatch.setattr(outbound, "SECONDS", 0.3)
    receiver.status, webhook = None, hook(receiver, "import.finished")
    ping(webhook), ping(webhook)
    send_due()
    send_due()
    assert [len(each.attempts) for each in Delivery.objects.order_by("pk")] == [1, 0]


@pytest.fixture
def network(monkeypatch):
    """`network(addresses, peer)` stubs the resolver and the socket, and gives the socket."""

    def stub(addresses, peer=None):
        line = MagicMock()
        line.getpeername.return_value = (peer or addresses[-1], 443)
        found = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (address, 443)) for address in addresses]
        monkeypatch.setattr(outbound, "socket", MagicMock(getaddrinfo=lambda *a, **k: found, socket=lambda *a: line))
        return line

    return stub


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "0.0.0.0", "224.0.0.1"),
        *("::1", "::", "fe80::1", "fd00::1", "fec0::1", "::ffff:10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::", "::a00:1"),
    ],
)
def test_a_name_that_resolves_to_a_private_address_is_not_connected_to(network, address):
    line = network([address])
    with pytest.raises(outbound.Refused):
        outbound.post("https://erp.invalid/", b"", {})
    line.connect.assert_not_called()


def test_only_the_checked_address_is_connected_to(network, settings):
    line = network(["10.0.0.1", PUBLIC])
    assert outbound.connect("erp.invalid", 443) is line
    line.connect.assert_called_once_with((PUBLIC, 443))
    line = network([PUBLIC], peer="10.0.0.1")
    with pytest.raises(outbound.Refused):
        outbound.connect("erp.invalid", 443)
    line.close.assert_called_once()
    settings.WEBHOOK_NETWORKS, line = [ip_network("10.0.0.0/24")], network(["10.0.0.1"])
    assert outbound.connect("erp.invalid", 443) is line


def test_an_address_that_cannot_be_used_is_refused_when_it_is_typed(login, network):
    network([PUBLIC])
    client, form = login("admin"), {"name": "ERP", "events": "record.created", "is_active": "on"}
    for url in ("http://10.0.0.1/", "http://[::1]/", "http://localhost/", "ftp://a.invalid/", "http://u:p@a.invalid/"):
        assert "url" in client.post("/o/acme/webhooks/add/", {**form, "url": url}).context["form"].errors
    page = client.post("/o/acme/webhooks/add/", {**form, "url": "https://erp.invalid/hook"})
    assert Webhook.objects.get().secret in page.text
