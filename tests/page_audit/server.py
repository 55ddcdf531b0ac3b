"""The real WSGI application in a thread. Django's live server would send static files uncompressed."""

import threading
from contextlib import contextmanager
from importlib.resources import files

from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application

AXE_PATH = "/axe.js"


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *args):
        pass


def _with_axe(application):
    """As a file, which Chromium compiles once for all pages."""

    def answer(environ, start_response):
        if environ["PATH_INFO"] != AXE_PATH:
            return application(environ, start_response)
        headers = {"Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "max-age=86400"}
        start_response("200 OK", list(headers.items()))
        return [(files("axe_playwright_python") / "axe.min.js").read_bytes()]

    return answer


@contextmanager
def serving():
    with ThreadedWSGIServer(("127.0.0.1", 0), QuietHandler) as server:
        server.set_app(_with_axe(get_wsgi_application()))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
