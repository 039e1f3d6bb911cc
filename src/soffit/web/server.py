"""Serves the page on the loopback address, so that only a browser on this machine can reach it."""

import os
import signal
import socket
import threading
import webbrowser

import uvicorn

from ..model.problems import refusal
from .app import create_app, warm_up

HOST = "127.0.0.1"
USUAL_PORT = 8765


def _stop(*_: object) -> None:
    """Exit immediately. The server stores nothing, so there is no reason to wait for a long check."""
    try:
        print("Stopped.", flush=True)
    finally:
        os._exit(0)


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: object) -> None:
        _stop()


def _listen(port: int) -> socket.socket:
    return socket.create_server((HOST, port))


def run(port: int | None, browser: bool) -> None:
    """Serve the page until it is interrupted, and open it in the user's browser if `browser` is true.

    With no `port`, the usual port is tried first, because a browser stores the page's inputs separately for each port.
    """
    try:
        listener = _listen(USUAL_PORT if port is None else port)
    except OSError as error:
        if port is not None:
            cause = os.strerror(error.errno or 0)
            raise refusal(f"port {port} cannot be used ({cause}): choose another port", "--port") from None
        listener = _listen(0)
    # Without this, a small reply waits some 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    url = f"http://{HOST}:{port}/"
    server = _Server(uvicorn.Config(create_app(port), lifespan="off", log_level="warning", ws="none"))
    warm_up()
    # Uvicorn handles Ctrl+C only once it is running, which is a moment after the address is printed.
    signal.signal(signal.SIGINT, _stop)
    print(f"Soffit is at {url} (Ctrl+C stops it)", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run([listener])
