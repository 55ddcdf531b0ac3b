import base64
import hashlib
import hmac
import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from cmms import environment
from tests import factories


@pytest.fixture
def fitter(org):
    return factories.member("technician", "fitter").user


def log_in(client, password=factories.PASSWORD):
    return client.post("/accounts/login/", {"login": "fitter", "password": password})


def is_in(client):
    return client.get("/o/acme/").status_code == 200


def test_five_wrong_passwords_lock_even_the_right_one_out(fitter, client):
    for _ in range(5):
        log_in(client, "wrong")
    assert "Too many failed login attempts" in log_in(client).text
    assert not is_in(client)


def test_a_forgotten_password_is_reset_by_e_mail_once(fitter, client, mailoutbox):
    client.post("/accounts/password/reset/", {"email": "fitter@example.org"})
    url = re.search(r"/accounts/password/reset/key/\S+", mailoutbox[0].body)[0]
    client.post(client.get(url).url, {"password1": "another-horse-8", "password2": "another-horse-8"})
    assert "This link no longer works" in client.get(url, follow=True).text
    log_in(client)
    assert not is_in(client)
    log_in(client, "another-horse-8")
    assert is_in(client)


def totp(secret, at):
    """RFC 6238."""
    digest = hmac.digest(base64.b32decode(secret), int(at // 30).to_bytes(8, "big"), hashlib.sha1)
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4], 'big') & 0x7FFFFFFF) % 10**6:06}"


def test_with_an_authenticator_the_password_is_not_enough(fitter, client):
    log_in(client)
    client.post("/accounts/reauthenticate/", {"password": factories.PASSWORD})
    page = client.get("/accounts/2fa/totp/activate/").text
    secret = re.search(r'value="([A-Z2-7]{32})"', page)[1]
    client.post("/accounts/2fa/totp/activate/", {"code": totp(secret, time.time())})
    client.post("/accounts/logout/")

    assert log_in(client).url == "/accounts/2fa/authenticate/"
    client.post("/accounts/2fa/authenticate/", {"code": totp(secret, 0)})
    assert not is_in(client)
    client.post("/accounts/2fa/authenticate/", {"code": totp(secret, time.time() + 30)})
    assert is_in(client)


@pytest.fixture
def provider(settings, monkeypatch):
    """A mock OpenID Connect provider on loopback, which vouches for whoever is in `.claims`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            endpoints = {f"{name}_endpoint": f"{server.url}/{name}" for name in ("authorization", "token", "userinfo")}
            self.answer(server.claims if self.path == "/userinfo" else {"issuer": server.url, **endpoints})

        def do_POST(self):
            server.sent = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            self.answer({"access_token": "mock", "token_type": "Bearer"})

        def answer(self, body):
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        for name, value in {
            "CMMS_OIDC_URL": server.url,
            "CMMS_OIDC_CLIENT_ID": "rocof",
            "no_proxy": "127.0.0.1",
        }.items():
            monkeypatch.setenv(name, value)
        settings.SOCIALACCOUNT_PROVIDERS = environment.openid_connect()
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("email", "verified", "admitted"),
    [("fitter@example.org", True, True), ("fitter@example.org", False, False), ("stranger@example.org", True, False)],
)
def test_openid_connect_admits_a_member_by_verified_address(
    fitter, client, provider, django_user_model, email, verified, admitted
):
    provider.claims = {"sub": "7", "email": email, "email_verified": verified}
    assert "Single sign-on" in client.get("/accounts/login/").text
    asked = client.post("/accounts/oidc/sso/login/").url
    assert asked.startswith(f"{provider.url}/authorization")
    client.get("/accounts/oidc/sso/login/callback/", {"code": "c", "state": parse_qs(urlsplit(asked).query)["state"]})
    assert "code_verifier" in provider.sent
    assert is_in(client) == admitted
    assert django_user_model.objects.count() == 1
