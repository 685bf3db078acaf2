"""Random ONNX tree operators, for the parts of the format that no exporter writes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from onnx import ModelProto, NodeProto, helper, numpy_helper

MODES = ["LEQ", "LT", "GTE", "GT", "EQ", "NEQ", "MEMBER"]
AGGREGATES = ["AVERAGE", "SUM", "MIN", "MAX"]
TRANSFORMS = ["NONE", "SOFTMAX", "LOGISTIC", "SOFTMAX_ZERO", "PROBIT"]
WIDTH = 4  # two numbers, a number that is also tested for membership, and a category


@dataclass
class Design:
    """An operator to grow. `voted` lists the targets that have weights, if not all."""

    operator: str = "TreeEnsembleRegressor"
    dtype: str = "float32"
    tensors: bool = False
    targets: int = 1
    voted: Sequence[int] = ()
    weights: tuple[float, float] = (-1, 1)
    base: Sequence[float] = ()
    aggregate: str = "SUM"
    transform: str = "NONE"


@dataclass
class Split:
    mode: str
    column: int
    values: list[float]
    tracks: int
    children: list[Split | None] = field(default_factory=list)  # None is a leaf


def grow(rng: np.random.Generator, depth: int, sets: bool) -> Split | None:
    if not depth:
        return None
    column = int(rng.integers(WIDTH))
    mode = str(rng.choice(MODES[4 if column == 3 else 0 : 7 if sets and column >= 2 else 6]))
    values = [round(rng.normal(), 3)] if column < 2 else rng.permutation(6)[: 3 if mode == "MEMBER" else 1]
    children = [grow(rng, depth - 1, sets) for _ in range(2)]
    return Split(mode, column, [float(value) for value in values], int(rng.integers(2)), children)


class Arrays(dict[str, list[Any]]):
    def add(self, prefix: str, **cells: Any) -> int:
        """Appends to parallel arrays, and returns the place."""
        for name, cell in cells.items():
            array = self.setdefault(f"{prefix}_{name}", [])
            array.append(cell)
        return len(array) - 1


def keyed_attributes(
    design: Design, trees: Sequence[Split | None], rng: np.random.Generator
) -> dict[str, Any]:
    """Before opset 5. The ids run on from tree to tree."""
    arrays, vote = Arrays(), "class" if design.operator.endswith("Classifier") else "target"

    def add(tree: int, node: Split | None) -> int:
        number = len(arrays.get("nodes_modes", []))
        at = arrays.add(
            "nodes",
            treeids=tree,
            nodeids=number,
            modes=f"BRANCH_{node.mode}" if node else "LEAF",
            featureids=node.column if node else 0,
            values=node.values[0] if node else 0.0,
            missing_value_tracks_true=node.tracks if node else 0,
            truenodeids=0,
            falsenodeids=0,
        )
        if node:
            arrays["nodes_truenodeids"][at], arrays["nodes_falsenodeids"][at] = (
                add(tree, c) for c in node.children
            )
        for target in () if node else design.voted or range(design.targets):
            arrays.add(vote, treeids=tree, nodeids=number, ids=target, weights=rng.uniform(*design.weights))
        return number

    for tree, root in enumerate(trees):
        add(tree, root)
    attributes: dict[str, Any] = {**arrays, "post_transform": design.transform}
    if design.base:
        attributes["base_values"] = list(design.base)
    for name in ("nodes_values", f"{vote}_weights", "base_values"):
        if design.tensors and name in attributes:
            attributes[f"{name}_as_tensor"] = tensor(attributes.pop(name), design.dtype)
    if vote == "class":
        return {**attributes, "classlabels_int64s": range(design.targets)}
    return {**attributes, "n_targets": design.targets, "aggregate_function": design.aggregate}


def indexed_attributes(
    design: Design, trees: Sequence[Split | None], rng: np.random.Generator
) -> dict[str, Any]:
    """Opset 5, where a tree of one leaf is a split with that leaf on both sides."""
    arrays, members = Arrays(), list[float]()

    def add_leaf() -> int:
        return arrays.add(
            "leaf", targetids=int(rng.integers(design.targets)), weights=rng.uniform(*design.weights)
        )

    def add(node: Split) -> int:
        at = arrays.add(
            "nodes",
            modes=MODES.index(node.mode),
            featureids=node.column,
            splits=node.values[0],
            missing_value_tracks_true=node.tracks,
            truenodeids=0,
            falsenodeids=0,
            trueleafs=int(not any(node.children[:1])),
            falseleafs=int(not any(node.children[1:])),
        )
        members.extend([*node.values, math.nan] * (node.mode == "MEMBER"))
        children = [add(child) if child else add_leaf() for child in node.children] or [add_leaf()] * 2
        arrays["nodes_truenodeids"][at], arrays["nodes_falsenodeids"][at] = children
        return at

    roots = [add(root or Split("LEQ", 0, [0.0], 0)) for root in trees]
    return {
        **arrays,
        **{name: tensor(arrays[name], design.dtype) for name in ("nodes_splits", "leaf_weights")},
        **({"membership_values": tensor(members, design.dtype)} if members else {}),
        "nodes_modes": tensor(arrays["nodes_modes"], "uint8"),
        "tree_roots": roots,
        "n_targets": design.targets,
        "aggregate_function": AGGREGATES.index(design.aggregate),
        "post_transform": TRANSFORMS.index(design.transform),
    }


def tensor(values: Sequence[float], dtype: str) -> Any:
    return numpy_helper.from_array(np.array(values, dtype))


def make_operator(
    design: Design, rng: np.random.Generator, count: int, source: str = "X", result: str = "Y"
) -> NodeProto:
    """`count` trees, and one more that is a leaf."""
    indexed = design.operator == "TreeEnsemble"
    trees = [*(grow(rng, 3, indexed) for _ in range(count)), None]
    attributes = (indexed_attributes if indexed else keyed_attributes)(design, trees, rng)
    outputs = ["label", result] if design.operator.endswith("Classifier") else [result]
    return helper.make_node(design.operator, [source], outputs, domain="ai.onnx.ml", **attributes)


def make_model(
    nodes: Sequence[NodeProto], dtype: str = "float32", width: int | None = WIDTH, **constants: Any
) -> ModelProto:
    """A graph from X to Y."""
    indexed = any(node.op_type == "TreeEnsemble" for node in nodes)
    element = helper.np_dtype_to_tensor_dtype(np.dtype(dtype))
    graph = helper.make_graph(
        nodes,
        "trees",
        [helper.make_tensor_value_info("X", element, [None, width])],
        [helper.make_empty_tensor_value_info("Y")],
        [numpy_helper.from_array(np.asarray(value), name) for name, value in constants.items()],
    )
    opsets = [helper.make_opsetid("", 17), helper.make_opsetid("ai.onnx.ml", 5 if indexed else 3)]
    return helper.make_model(graph, opset_imports=opsets, ir_version=9)
