"""What feeds a node's input."""

from typing import Any


def constant(socket: Any) -> Any:
    value = socket.default_value
    return tuple(value)[:3] if socket.type in {"RGBA", "VECTOR"} else value


def source(socket: Any) -> Any:
    """The output that is linked to an input, if any."""
    return socket.links[0].from_socket if socket.is_linked else None
