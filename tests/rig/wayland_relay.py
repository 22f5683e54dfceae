"""A relay in front of a real compositor, which changes its globals or spoils a request."""

import os
import select
import socket
import struct
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

FRACTIONAL = "wp_fractional_scale_manager_v1"
_FRACTIONAL_NAME = 9999
_DISPLAY, _GET_REGISTRY = 1, 1
_MOST_DESCRIPTORS = 28


def _message(target, opcode, body):
    return struct.pack("2I", target, (8 + len(body)) << 16 | opcode) + body


def _string(text):
    return struct.pack("I", len(text) + 1) + text.encode() + bytes(4 - len(text) % 4)


def _interface_in(body):
    """Of wl_registry's `global` and `bind` alike."""
    return body[8:].partition(b"\0")[0].decode()


class Relay:
    def __init__(self, hide=(), fractional_scale=None, spoil_buffer=None):
        """`hide`: globals to leave out. `fractional_scale`: offers the protocol, with that scale.

        `spoil_buffer`: which wl_shm buffer, counted from 1 over all clients, gets a bad stride.
        """
        self.hide = hide
        self.fractional_scale = fractional_scale
        self.spoil_buffer = spoil_buffer
        self.buffers = []
        """The width and height of each wl_shm buffer so far."""
        self.env = {}


class _Link:
    def __init__(self, relay, client, server):
        self._relay, self._client, self._server = relay, client, server
        self._objects = {}

    def run(self):
        ends = {
            self._client: (self._server, self._request),
            self._server: (self._client, self._event),
        }
        unread = dict.fromkeys(ends, b"")
        with self._client, self._server, suppress(OSError):
            while True:
                source = select.select([self._server, self._client], [], [])[0][0]
                data, descriptors, *_ = socket.recv_fds(source, 4096, _MOST_DESCRIPTORS)
                if not data:
                    return
                sink, change = ends[source]
                data, changed = unread[source] + data, b""
                while len(data) >= 8 and len(data) >= (size := struct.unpack_from("H", data, 6)[0]):
                    target, opcode = struct.unpack_from("IH", data)
                    changed += change(target, opcode, data[8:size])
                    data = data[size:]
                unread[source] = data
                with suppress(BrokenPipeError):  # The compositor's last words are still to be read.
                    socket.send_fds(sink, [changed], descriptors)
                for descriptor in descriptors:
                    os.close(descriptor)

    def _request(self, target, opcode, body):
        kind, relay = self._objects.get(target), self._relay
        words = struct.unpack(f"{len(body) // 4}I", body)
        if target == _DISPLAY:
            self._objects[words[0]] = "wl_registry" if opcode == _GET_REGISTRY else "wl_callback"
        elif kind == "wl_registry":
            self._objects[words[-1]] = _interface_in(body)
            if words[0] == _FRACTIONAL_NAME:
                return self._stand_in(words[-1], "our manager")
        elif kind == "our manager" and opcode == 1:
            steps = struct.pack("I", round(120 * relay.fractional_scale))
            self._client.sendall(_message(words[0], 0, steps))
            return self._stand_in(words[0], "our scale")
        elif kind in ("our manager", "our scale"):
            return b""
        elif kind == "wl_shm" and opcode == 0:
            self._objects[words[0]] = "wl_shm_pool"
        elif kind == "wl_shm_pool" and opcode == 0:
            relay.buffers.append(words[2:4])
            if len(relay.buffers) == relay.spoil_buffer:
                body = struct.pack("6I", *words[:4], 1, words[5])
        return _message(target, opcode, body)

    def _stand_in(self, number, kind):
        """The compositor allows no gap in the ids, so it gets a registry that nobody hears."""
        self._objects[number] = kind
        return _message(_DISPLAY, _GET_REGISTRY, struct.pack("I", number))

    def _event(self, target, opcode, body):
        kind, message = self._objects.get(target), _message(target, opcode, body)
        if kind in ("our manager", "our scale"):
            return b""
        if (target, opcode) == (_DISPLAY, 1):  # delete_id
            self._objects.pop(struct.unpack("I", body)[0], None)
        if (kind, opcode) == ("wl_registry", 0):
            if _interface_in(body) in self._relay.hide:
                return b""
            if _interface_in(body) == "wl_compositor" and self._relay.fractional_scale:
                offer = struct.pack("I", _FRACTIONAL_NAME) + _string(FRACTIONAL)
                message += _message(target, 0, offer + struct.pack("I", 1))
        return message


def _accept(relay, listener, upstream):
    with suppress(OSError):
        while True:
            client, server = listener.accept()[0], socket.socket(socket.AF_UNIX)
            server.connect(upstream)
            threading.Thread(target=_Link(relay, client, server).run, daemon=True).start()


@contextmanager
def relay(compositor, **changes):
    folder = Path(compositor.env["XDG_RUNTIME_DIR"])
    upstream = str(folder / compositor.env["WAYLAND_DISPLAY"])
    made = Relay(**changes)
    made.env = compositor.env | {"WAYLAND_DISPLAY": "relay"}
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(folder / "relay"))
        listener.listen()
        threading.Thread(target=_accept, args=(made, listener, upstream), daemon=True).start()
        yield made
        listener.shutdown(socket.SHUT_RDWR)
