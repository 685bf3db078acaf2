"""ONNX models, from skl2onnx, onnxmltools and onnx_graphs.py, against onnxruntime."""

from __future__ import annotations

import gzip
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import onnxmltools
import onnxruntime
import pandas as pd
import skl2onnx
import xgboost
from harness import Case, Row, Setting, main
from numpy.typing import NDArray
from onnx import ModelProto, NodeProto, helper, numpy_helper
from onnx_graphs import WIDTH, Design, make_model, make_operator
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn import ensemble, tree
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import make_pipeline

Array = NDArray[np.float64]

COLUMNS = [f"x{i}" for i in range(WIDTH)]
TYPES = {"tensor(float)": "float32", "tensor(double)": "float64", "tensor(int64)": "int64"}
ONE_LEAF = {"min_samples_split": 10**6}


@dataclass
class Reading:
    """Options of ens2mop, and the number that they pick from onnxruntime's scores."""

    options: str = ""
    pick: Callable[[Array], Array] = lambda scores: scores[:, -1]
    tolerance: float = 2e-5


def of_class(place: int, label: str = "") -> Reading:
    return Reading(f"--class {label or place}", lambda scores: scores[:, place])


PLAIN = Reading()
LOG_ODDS = Reading("--class 2 --versus 0 --margin", lambda p: np.log(p[:, 2] / p[:, 0]))
CLASSIFIER = Design("TreeEnsembleClassifier", targets=2)
ONE_SCORE = replace(CLASSIFIER, voted=[0], base=[0.1])
OPSET_5 = Design("TreeEnsemble")

DESIGNS = {
    "modes": (Design(base=[7.5]), PLAIN),
    "modes-double": (Design(dtype="float64"), PLAIN),
    "modes-integer": (replace(ONE_SCORE, dtype="int64"), of_class(1)),
    "tensors": (Design(tensors=True, base=[0.3]), PLAIN),
    "tensors-double": (Design(dtype="float64", tensors=True, base=[0.3]), PLAIN),
    "average": (Design(targets=2, aggregate="AVERAGE", base=[1.0, 2.0]), of_class(1)),
    "logistic-ignored": (Design(transform="LOGISTIC"), PLAIN),
    "logistic": (Design(targets=3, transform="LOGISTIC"), of_class(1)),
    "probit": (Design(aggregate="AVERAGE", weights=(0, 1), transform="PROBIT"), Reading(tolerance=2e-3)),
    "softmax-zero": (replace(CLASSIFIER, targets=3, transform="SOFTMAX_ZERO"), LOG_ODDS),
    "four-classes": (replace(CLASSIFIER, targets=4, transform="SOFTMAX", base=[1.0, 0, 2, 3]), LOG_ODDS),
    "binary-shares": (replace(ONE_SCORE, weights=(0, 0.1)), of_class(0)),
    "binary-signed": (ONE_SCORE, of_class(0)),
    "binary-logistic": (replace(ONE_SCORE, transform="LOGISTIC"), of_class(0)),
    "opset5": (OPSET_5, PLAIN),
    "opset5-double": (replace(OPSET_5, dtype="float64"), PLAIN),
    "opset5-average": (replace(OPSET_5, targets=3, aggregate="AVERAGE"), of_class(2)),
    "opset5-logistic": (replace(OPSET_5, targets=2, transform="LOGISTIC"), of_class(0)),
    "opset5-softmax": (replace(OPSET_5, targets=2, transform="SOFTMAX"), of_class(0)),
}


def operator_thresholds(node: NodeProto) -> Iterator[tuple[int, float]]:
    """Columns and thresholds. A column of categories has none, as 3.0000001 is not taken for the code 3."""
    found = {attribute.name: helper.get_attribute_value(attribute) for attribute in node.attribute}
    for name, value in found.items():
        found[name] = numpy_helper.to_array(value).tolist() if hasattr(value, "raw_data") else value
    values = found.get("nodes_values") or found.get("nodes_values_as_tensor") or found["nodes_splits"]
    splits = list(zip(found["nodes_featureids"], values, found["nodes_modes"], strict=True))
    ordered = (0, 1, 2, 3, b"BRANCH_LEQ", b"BRANCH_LT", b"BRANCH_GTE", b"BRANCH_GT")
    numbers = {column for column, _, mode in splits if mode in ordered}
    return ((column, value) for column, value, mode in splits if column in numbers and mode != b"LEAF")


def save(setting: Setting, name: str, model: ModelProto) -> Path:
    path = setting.folder / f"{name}.onnx.gz"
    path.write_bytes(gzip.compress(model.SerializeToString(), mtime=0))
    return path


def make_case(
    setting: Setting,
    name: str,
    model: ModelProto,
    reading: Reading = PLAIN,
    order: Sequence[int] = range(WIDTH),
) -> Case:
    """`order` has the input's column for each that the trees see."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    session = onnxruntime.InferenceSession(model.SerializeToString(), options)
    ports = session.get_inputs()

    def predict(rows: Sequence[Row]) -> list[float]:
        # An optimum may lie beyond the range of floats, or of integers, where nothing bounds it.
        parts = np.hsplit(np.clip(np.array(rows, dtype=float), -1e18, 1e18), len(ports))
        scores = session.run(
            None, {p.name: x.astype(TYPES[p.type]) for p, x in zip(ports, parts, strict=True)}
        )[-1]
        if isinstance(scores, list):
            scores = [list(by_label.values()) for by_label in scores]
        return [float(score) for score in reading.pick(np.array(scores, dtype=float).reshape(len(rows), -1))]

    columns = [port.name for port in ports] if len(ports) > 1 else COLUMNS
    x, _ = make_data(setting.rng)
    thresholds: dict[str, list[float]] = {}
    if ports[0].type == "tensor(int64)":
        x = np.round(2 * x)
    else:
        x[setting.rng.random(x.shape) < 0.06] = math.nan
        for node in model.graph.node:
            for at, value in operator_thresholds(node) if node.op_type.startswith("Tree") else ():
                thresholds.setdefault(columns[order[at]], []).append(value)
    path = save(setting, name, model)
    return Case(
        name, path, columns, x.tolist(), thresholds, predict, reading.options.split(), reading.tolerance
    )


def make_data(rng: np.random.Generator) -> tuple[Array, Array]:
    n = 600
    x = np.c_[
        rng.normal(size=n).round(3), rng.normal(size=n) * (rng.random(n) < 0.4), rng.integers(7, size=(n, 2))
    ]
    return x, np.sin(3 * x[:, 0]) + x[:, 1] + x[:, 2] / 3 + x[:, 3] % 3 + rng.normal(size=n) / 3 + 5


def classes_of(y: Array, count: int) -> NDArray[np.int64]:
    return np.asarray(y.argsort().argsort() * count // len(y))


def grown_cases(setting: Setting) -> Iterator[Case]:
    rng, count = setting.rng, 3 if setting.small else 10
    for name, (design, reading) in DESIGNS.items():
        yield make_case(setting, name, make_model([make_operator(design, rng, count)], design.dtype), reading)

    # onnxruntime reads two classes in its own way for each choice of the classes with weights, and of bases.
    for voted in ([0], [1], [0, 1]):
        for bases in range(3):
            for transform in ("NONE", "LOGISTIC", "SOFTMAX"):
                design = replace(CLASSIFIER, voted=voted, base=[0.1, 0.3][:bases], transform=transform)
                model = make_model([make_operator(design, rng, count)])
                for k in range(2):
                    name = f"votes-{''.join(map(str, voted))}-bases-{bases}-{transform.lower()}-class-{k}"
                    kept = transform == "SOFTMAX" and k == 1 and bases > 0
                    yield replace(make_case(setting, name, model, of_class(k)), kept=kept)

    step = helper.make_node
    nodes = [
        step("Cast", ["X"], ["single"], to=1),
        step("Gather", ["single", "order"], ["picked"], axis=1),
        step("Reshape", ["picked", "shape"], ["table"]),
        make_operator(Design(base=[0.5]), rng, count, "table", "a"),
        make_operator(Design(aggregate="AVERAGE", base=[1.0]), rng, count, "table", "b"),
        step("Constant", [], ["three"], value_float=3.0),
        step("Div", ["a", "three"], ["c"]),
        step("Sub", ["c", "b"], ["d"]),
        step("Add", ["three", "d"], ["e"]),
        step("Sigmoid", ["e"], ["Y"]),
    ]
    order = [1, 0, 2, 3]
    yield make_case(
        setting, "arithmetic", make_model(nodes, "float64", order=order, shape=[-1, WIDTH]), order=order
    )
    yield make_case(setting, "open-width", make_model([make_operator(Design(), rng, 10)], width=None))


def sklearn_cases(setting: Setting) -> Iterator[Case]:
    x, y = make_data(setting.rng)
    count, seed = 3 if setting.small else 15, int(setting.rng.integers(1000))
    alone = {"max_depth": 3, "random_state": seed}
    many, rounds = {**alone, "n_estimators": count}, {**alone, "max_iter": count}
    words = np.array(["high", "low", "middle"])[classes_of(y, 3)]
    voters = [("a", tree.DecisionTreeRegressor(**alone)), ("b", ensemble.ExtraTreesRegressor(**many))]
    gaps = np.where(setting.rng.random(x.shape) < 0.1, math.nan, x)
    models: dict[str, tuple[Any, Reading]] = {
        "one-leaf": (tree.DecisionTreeRegressor(**ONE_LEAF).fit(x, y), PLAIN),
        "forest": (ensemble.RandomForestRegressor(**many).fit(gaps, y), PLAIN),
        "forest-double": (ensemble.RandomForestRegressor(**many).fit(x, y), PLAIN),
        "forest-targets": (ensemble.RandomForestRegressor(**many).fit(x, np.c_[y, x[:, 0]]), of_class(1)),
        "forest-binary": (ensemble.RandomForestClassifier(**many).fit(x, classes_of(y, 2)), PLAIN),
        "forest-words": (ensemble.ExtraTreesClassifier(**many).fit(x, words), of_class(1, "low")),
        "boosting": (ensemble.GradientBoostingRegressor(**many).fit(x, y), PLAIN),
        "boosting-binary": (ensemble.GradientBoostingClassifier(**many).fit(x, classes_of(y, 2)), PLAIN),
        "boosting-classes": (ensemble.GradientBoostingClassifier(**many).fit(x, classes_of(y, 4)), LOG_ODDS),
        "histogram": (ensemble.HistGradientBoostingRegressor(**rounds).fit(gaps, y), PLAIN),
        "voting": (ensemble.VotingRegressor(voters, weights=np.array([1, 3])).fit(x, y), PLAIN),
    }
    for name, (model, reading) in models.items():
        exported = skl2onnx.to_onnx(model, x[:1].astype("float64" if "double" in name else "float32"))
        exported.graph.output[0].type.Clear()  # skl2onnx declares doubles, and onnxruntime gives floats
        yield make_case(setting, f"sklearn-{name}", exported, reading)

    frame, order = pd.DataFrame(x.astype("float32"), columns=["dose", "zeros", "grade", "kind"]), [3, 0, 1, 2]
    for name, table, picked in (("frame", frame, frame.columns[order]), ("array", frame.to_numpy(), order)):
        picker = ColumnTransformer([("picked", "passthrough", list(picked))])
        pipeline = make_pipeline(picker, ensemble.RandomForestRegressor(**many)).fit(table, y)
        yield make_case(setting, f"sklearn-{name}", skl2onnx.to_onnx(pipeline, table[:1]), order=order)


def onnxmltools_cases(setting: Setting) -> Iterator[Case]:
    x, y = make_data(setting.rng)
    x[setting.rng.random(len(x)) < 0.1, 0] = math.nan
    common = {"n_estimators": 3 if setting.small else 15, "max_depth": 3, "learning_rate": 0.3, "n_jobs": 1}
    light = {**common, "verbose": -1, "min_data_per_group": 5}
    forest = {**light, "boosting_type": "rf", "subsample": 0.6, "subsample_freq": 1}
    regressor: Any = lightgbm.LGBMRegressor
    classifier: Any = lightgbm.LGBMClassifier
    models: dict[str, tuple[Any, Reading, dict[str, Any]]] = {
        "lightgbm": (regressor(**light).fit(x, y), PLAIN, {}),
        "lightgbm-categorical": (regressor(**light).fit(x, y, categorical_feature=[3]), PLAIN, {}),
        "lightgbm-split": (regressor(**light).fit(x, y), PLAIN, {"split": 2}),
        "lightgbm-forest": (regressor(**forest).fit(x, y), PLAIN, {}),
        "lightgbm-poisson": (regressor(**light, objective="poisson").fit(x, y), PLAIN, {}),
        "lightgbm-binary": (classifier(**light).fit(x, classes_of(y, 2)), PLAIN, {"zipmap": False}),
        "lightgbm-classes": (classifier(**light).fit(x, classes_of(y, 4)), LOG_ODDS, {}),
        "xgboost": (xgboost.XGBRegressor(**common).fit(x, y), PLAIN, {}),
        "xgboost-poisson": (
            xgboost.XGBRegressor(**common, objective="count:poisson").fit(x, 50 * y),
            PLAIN,
            {},
        ),
        "xgboost-binary": (xgboost.XGBClassifier(**common).fit(x, classes_of(y, 2)), PLAIN, {}),
        "xgboost-classes": (xgboost.XGBClassifier(**common).fit(x, classes_of(y, 3)), LOG_ODDS, {}),
    }
    for name, (model, reading, more) in models.items():
        convert = onnxmltools.convert_lightgbm if "lightgbm" in name else onnxmltools.convert_xgboost
        exported = convert(model, initial_types=[("X", FloatTensorType([None, WIDTH]))], **more)
        yield make_case(setting, name, exported, reading)


def make_cases(setting: Setting) -> Iterator[Case]:
    yield from grown_cases(setting)
    yield from sklearn_cases(setting)
    yield from onnxmltools_cases(setting)


if __name__ == "__main__":
    main(make_cases)
