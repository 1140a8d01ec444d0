"""A stand-in for an online base map, on this machine."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


class _Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(200)
        self.send_header("Content-Type", "image/png")
        self.end_headers()
        self.wfile.write(self.server.tile)

    def log_message(self, *_):
        pass


@contextmanager
def serving_tiles():
    """The server's `url` is its address, and `asked` lists the paths that it was asked for."""
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "wheat").save(tile, "png")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Tiles) as server:
        server.url, server.asked, server.tile = f"http://127.0.0.1:{server.server_port}", [], tile.getvalue()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
