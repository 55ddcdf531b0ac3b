"""Posts to an address that a user chose, and so never to the server's own network unless the operator allows it."""

import http.client
import socket
import ssl
import threading
from contextlib import closing, suppress
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import SplitResult, quote, urlsplit

from django.conf import settings
from django.utils.translation import gettext as _

SECONDS = 10
_NAT64 = ip_network("64:ff9b::/96")
_MOST_ADDRESSES = 3


class Refused(OSError):
    pass


def is_allowed(text: str) -> bool:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        # These forms carry an IPv4 address, which is where the packets end up.
        translated = IPv4Address(address.packed[-4:]) if address in _NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or translated or address
    is_local = address.is_multicast or address.is_reserved or getattr(address, "is_site_local", False)
    return (address.is_global and not is_local) or any(address in network for network in settings.WEBHOOK_NETWORKS)


def _check(address: str) -> None:
    if not is_allowed(address):
        raise Refused(_("This address is on a private network. The operator can allow it in CMMS_WEBHOOK_NETWORKS."))


def parse(url: str) -> SplitResult:
    """Refuse what can be refused without the network. A name is judged each time it is resolved."""
    try:
        parts = urlsplit(url)
        host = (parts.hostname or "").encode("idna").decode()
        is_sound = parts.scheme in ("http", "https") and host and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or " " in url or not url.isprintable():
        raise Refused(_("Give a whole address that starts with https:// or http://."))
    if parts.username is not None:
        raise Refused(_("Leave the user name and password out. The signature shows who sent an event."))
    with suppress(ValueError):
        _check("127.0.0.1" if host == "localhost" else host)
    return parts


def connect(host: str, port: int) -> socket.socket:
    """The name is resolved once, and the socket goes to the very address that was checked."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    problem = OSError(host)
    usable = [each for each in found if is_allowed(str(each[4][0]))]
    for family, kind, protocol, _name, address in (usable or found)[:_MOST_ADDRESSES]:
        _check(str(address[0]))
        line = None
        try:
            line = socket.socket(family, kind, protocol)
            line.settimeout(SECONDS)
            line.connect(address)
            _check(line.getpeername()[0])
            return line
        except OSError as error:
            problem = error
            if line:
                line.close()
    raise problem


def post(url: str, body: bytes, headers: dict[str, str]) -> int:
    """Give the answer's status, or raise OSError. No redirect is followed, no proxy used and no body read."""
    parts = parse(url)
    host, is_secure = (parts.hostname or "").encode("idna").decode(), parts.scheme == "https"
    port = parts.port or (443 if is_secure else 80)
    target = quote((parts.path or "/") + (f"?{parts.query}" if parts.query else ""), safe="%/?&=:@+,;$!*'()~[]")
    with connect(host, port) as line, line.dup() as handle, closing(http.client.HTTPConnection(host, port)) as client:
        # A socket's timeout starts again with every byte, so it alone would let a slow answer last for ever.
        limit = threading.Timer(SECONDS, _hang_up, [handle])
        limit.start()
        try:
            client.default_port = 443 if is_secure else 80
            client.sock = _tls().wrap_socket(line, server_hostname=host) if is_secure else line
            client.request("POST", target, body, headers)
            with client.getresponse() as answer:
                return answer.status
        except http.client.HTTPException as error:
            raise OSError(_("No HTTP answer came within %(seconds)s seconds.") % {"seconds": SECONDS}) from error
        finally:
            limit.cancel()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _hang_up(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)
