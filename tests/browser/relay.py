"""The way between a phone and the server, which a test can cut or make lose answers."""

import http.client
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Passing(BaseHTTPRequestHandler):
    def do_GET(self):
        relay, mode = self.server, self.server.mode
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if mode == "cut":
            return
        if mode in ("bad gateway", "hotel"):
            self.send_error(502 if mode == "bad gateway" else 200)
            return
        if mode == "disk full":
            self.send_response_only(503)
            self.send_header("Feldbuch-Outage", "disk")
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b"<h1>The page on the outage</h1>")
            return
        own = self.headers["Host"]
        headers = {name: text.replace(own, relay.behind) for name, text in self.headers.items()}
        with closing(http.client.HTTPConnection(relay.behind, timeout=60)) as server:
            server.request(self.command, self.path, body, headers)
            answer = server.getresponse()
            content = answer.read()
        if mode == "deaf" and b'"outcome": "stored"' in content:
            relay.lost += 1
            return
        if relay.slow and relay.slow in self.path:
            relay.go.wait(30)
        with suppress(ConnectionError):
            self.send_response_only(answer.status)
            for name, text in answer.getheaders():
                if name.lower() not in ("transfer-encoding", "connection"):
                    self.send_header(name, text)
            self.end_headers()
            self.wfile.write(content)

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


@contextmanager
def relay_to(url):
    """`mode` is "open", "cut", "bad gateway", "hotel", "disk full", or "deaf" to confirmations."""
    ThreadingHTTPServer.request_queue_size = 64
    with ThreadingHTTPServer(("127.0.0.1", 0), Passing) as relay:
        relay.behind, relay.mode, relay.lost = urlsplit(url).netloc, "open", 0
        relay.slow, relay.go = "", threading.Event()
        relay.url = f"http://127.0.0.1:{relay.server_port}"
        threading.Thread(target=relay.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()


@contextmanager
def slow(relay, address):
    """Hold back the answers to requests with this in their address."""
    relay.slow, relay.go = address, threading.Event()
    try:
        yield
    finally:
        relay.go.set()
