"""Reads what feeds a node's input."""

from typing import Any

from bpy.types import Light, Material, NodeSocket, World


def constant(socket: NodeSocket) -> Any:
    """The value that is typed into a socket: a number, three numbers or a string."""
    value = getattr(socket, "default_value")  # noqa: B009
    return tuple(value)[:3] if socket.type in {"RGBA", "VECTOR"} else value


def source(socket: NodeSocket) -> NodeSocket | None:
    """The output that is linked to an input, if any."""
    return socket.links[0].from_socket if socket.is_linked else None


def flattened(owner: Light | Material | World) -> Any:
    """The owner's nodes as Cycles gets them, without groups, reroutes and muted nodes. Its `node_tree` dies with it."""
    return owner.inline_shader_nodes()
