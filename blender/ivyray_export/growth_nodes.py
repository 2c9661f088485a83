"""The geometry nodes with which one value, Growth, takes a plant from nothing at 0 to its whole size at 1."""

from typing import Any

import bpy
from bpy.types import NodeSocket, NodeTree

NAME = "Ivy Growth"
# The share of the whole time that a leaf or a piece of stem takes to unfold.
UNFOLDING = 0.12
COLUMN_WIDTH = 180


def growth_tree() -> NodeTree:
    """The file's node group for growth, which is made if there is none."""
    found: NodeTree | None = bpy.data.node_groups.get(NAME)
    return found if found and found.type == "GEOMETRY" else new_growth_tree()


def new_growth_tree() -> NodeTree:
    tree: Any = bpy.data.node_groups.new(NAME, "GeometryNodeTree")
    tree.is_modifier = True
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    tree.interface.new_socket("Geometry", socket_type="NodeSocketGeometry")
    slider = tree.interface.new_socket("Growth", socket_type="NodeSocketFloat")
    slider.subtype = "FACTOR"
    slider.min_value = 0
    slider.max_value = 1
    slider.default_value = 1

    def add(kind: str, inputs: dict[int | str, NodeSocket | float | str], **options: object) -> Any:
        """Adds a node to the right of the others, and returns its outputs."""
        node = tree.nodes.new(kind)
        node.location.x = COLUMN_WIDTH * len(tree.nodes)
        for name, option in options.items():
            setattr(node, name, option)
        for key, value in inputs.items():
            if isinstance(value, NodeSocket):
                tree.links.new(value, node.inputs[key])
            else:
                node.inputs[key].default_value = value
        return node.outputs

    # Find how long ago each vertex sprouted. The oldest have the age 1, and sprout when Growth leaves 0.
    given = add("NodeGroupInput", {})
    age = add("GeometryNodeInputNamedAttribute", {"Name": "age"}, data_type="FLOAT")[0]
    clock = add("ShaderNodeMath", {0: given["Growth"], 1: 1 + UNFOLDING, 2: -1}, operation="MULTIPLY_ADD")[0]
    lived = add("ShaderNodeMath", {0: clock, 1: age}, operation="ADD")[0]

    # Draw young vertices in towards the points that they grow out of.
    folded = add("ShaderNodeMapRange", {0: lived, 1: 0, 2: UNFOLDING, 3: 1, 4: 0})[0]
    anchor = add("GeometryNodeInputNamedAttribute", {"Name": "anchor"}, data_type="FLOAT_VECTOR")[0]
    offset = add("ShaderNodeVectorMath", {0: anchor, "Scale": folded}, operation="SCALE")[0]
    moved = add("GeometryNodeSetPosition", {"Geometry": given["Geometry"], "Offset": offset})[0]

    # Remove the vertices that have not sprouted.
    is_unborn = add("ShaderNodeMath", {0: lived, 1: 1e-5}, operation="LESS_THAN")[0]
    born = add("GeometryNodeDeleteGeometry", {"Geometry": moved, "Selection": is_unborn})[0]
    add("NodeGroupOutput", {0: born})
    made: NodeTree = tree
    return made
