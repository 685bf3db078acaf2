"""LightGBM models, each as text and as a JSON dump. Needs lightgbm (3 or 4) and pandas."""

from __future__ import annotations

import gzip
import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import pandas as pd
from harness import Case, Row, Setting, main
from numpy.typing import NDArray

Array = NDArray[np.float64]

ZERO = float(np.float32(1e-35))
VERSION = tuple(int(part) for part in lightgbm.__version__.split(".")[:2])
NAMES = ["dose", "zeros", "grade", "level"]
FOREST = {"boosting": "rf", "bagging_fraction": 0.6, "bagging_freq": 1}
LINEAR = {"linear_tree": True}
CLASSES = {"objective": "multiclass", "num_class": 4}
LABELS: dict[str, list[Any]] = {
    "size": ["small", "medium", "large", "huge"],
    "colour": ["red", "sky blue", "grün", 'say "hi", twice', "black"],
    "batch": [30, 10, 20, 2.5],
    "sealed": [False, True],
}


@dataclass
class Recipe:
    """How a model is trained and converted. A fixture is kept in the formats that `kept` lists."""

    params: Mapping[str, Any] = field(default_factory=dict)
    categorical: bool = False
    options: Sequence[str] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)  # arguments of predict
    pick: Callable[[Array], Array] = lambda scores: scores
    kept: str = "txt"


RECIPES = {
    "plain": Recipe(kept="txt json"),
    "unnamed": Recipe(),
    "no-missing": Recipe({"use_missing": False}),
    "zero-as-missing": Recipe({"zero_as_missing": True}, kept="txt json"),
    "categorical": Recipe(categorical=True, kept="txt json"),
    "forest": Recipe(FOREST, kept="txt json"),
    "forest-binary": Recipe({**FOREST, "objective": "binary"}),
    "forest-first-rounds": Recipe(FOREST, options=["--trees", "2"], reading={"num_iteration": 2}),
    "dart": Recipe({"boosting": "dart", "drop_rate": 0.5, "skip_drop": 0}, kept=""),
    "monotone": Recipe({"monotone_constraints": [1, 0, 0, -1]}, kept=""),
    "one-leaf": Recipe({"min_gain_to_split": 1e9}, kept="txt json"),
    "early-stop": Recipe({"early_stopping_round": 2, "learning_rate": 0.9}, kept=""),
    "linear": Recipe(LINEAR, categorical=True, kept="txt json"),
    "linear-one-leaf": Recipe({**LINEAR, "min_gain_to_split": 1e9}, kept=""),
    "linear-classes": Recipe(
        {**LINEAR, **CLASSES},
        options=["--class", "3", "--versus", "0", "--margin"],
        reading={"raw_score": True},
        pick=lambda scores: scores[:, 3] - scores[:, 0],
        kept="",
    ),
    "sqrt": Recipe({"reg_sqrt": True}),
    "sqrt-quantile": Recipe({"objective": "quantile", "reg_sqrt": True}, kept=""),
    "sqrt-huber": Recipe({"objective": "huber", "reg_sqrt": True}, kept=""),
    "binary": Recipe({"objective": "binary", "sigmoid": 0.7}, kept="txt json"),
    "binary-first-class": Recipe({"objective": "binary"}, options=["--class", "0"], pick=lambda p: 1 - p),
    "four-classes": Recipe(
        CLASSES,
        options=["--class", "2", "--margin"],
        reading={"raw_score": True},
        pick=lambda scores: scores[:, 2],
        kept="txt json",
    ),
    "two-classes": Recipe({**CLASSES, "num_class": 2}, options=["--class", "1"], pick=lambda p: p[:, 1]),
    "one-vs-all": Recipe(
        {"objective": "multiclassova", "num_class": 3, "sigmoid": 1.5},
        options=["--class", "1"],
        pick=lambda p: p[:, 1],
    ),
    "custom": Recipe(),
    **{name: Recipe({"objective": name}) for name in ("poisson", "cross_entropy", "cross_entropy_lambda")},
    **{
        name: Recipe({"objective": name}, kept="")
        for name in ("regression_l1", "huber", "fair", "quantile", "mape", "gamma", "tweedie")
    },
    **{name: Recipe({"objective": name}, kept="") for name in ("lambdarank", "rank_xendcg")},
}


def make_data(rng: np.random.Generator) -> tuple[Array, Array]:
    """Missing doses score apart from all others, which gives infinite thresholds."""
    n = 1200
    grades = rng.choice([0, 1, 2, 3, 5, 31, 32, 70], n)
    zeros = rng.normal(size=n) * (rng.random(n) < 0.4)
    x = np.c_[rng.normal(size=n).round(2), zeros, grades, 1e6 + 10 * rng.random(n)]
    y = np.sin(3 * x[:, 0]) + 2 * (zeros == 0) + zeros + grades % 3 + np.cos(x[:, 3]) + rng.normal(size=n) / 3
    absent = rng.random(n) < 0.08
    x[absent, 0] = np.nan
    x[rng.random(n) < 0.05, 2] = np.nan
    return x, y + 6 * absent


def make_target(y: Array, params: Mapping[str, Any]) -> Array:
    objective = params.get("objective", "")
    ranks = y.argsort().argsort() / len(y)
    if objective in ("binary", "multiclass", "multiclassova", "lambdarank", "rank_xendcg"):
        return np.asarray(np.floor(ranks * params.get("num_class", 2)))
    if objective.startswith("cross_entropy"):
        return np.asarray(ranks)
    return y - y.min() + 0.1 if objective in ("poisson", "gamma", "tweedie") else y - 1


def odd_rows(x: Array, categorical: bool) -> list[Row]:
    """Rows with a missing value, or one at the edge of what LightGBM takes for 0, or an unseen category."""
    tiny = [sign * size for size in (0, ZERO / 2, ZERO, math.nextafter(ZERO, 1)) for sign in (1, -1)]
    rows: list[Row] = []
    for at in range(x.shape[1]):
        for value in [math.nan, *([-1, 4, 33, 500] if categorical and at == 2 else tiny)]:
            rows += [[*row[:at], value, *row[at + 1 :]] for row in x[:12].tolist()]
    return rows


def squared_error(scores: Array, data: lightgbm.Dataset) -> tuple[Array, Array]:
    return scores - np.asarray(data.get_label()), np.ones_like(scores)


def train(
    setting: Setting, data: lightgbm.Dataset, params: Mapping[str, Any], **more: Any
) -> lightgbm.Booster:
    common = {"verbose": -1, "num_threads": 1, "learning_rate": 0.3, "min_data_per_group": 10}
    size = {"num_leaves": 7 if setting.small else 12, "seed": int(setting.rng.integers(1000))}
    return lightgbm.train({**common, **size, **params}, data, 3 if setting.small else 20, **more)


def thresholds_of(model: lightgbm.Booster, skipped: Sequence[str] = ()) -> dict[str, list[float]]:
    dump = model.dump_model()
    found: dict[str, list[float]] = {}
    nodes = [tree["tree_structure"] for tree in dump["tree_info"]]
    for node in nodes:
        if "split_feature" in node:
            nodes += [node["left_child"], node["right_child"]]
            name = dump["feature_names"][node["split_feature"]]
            if node["decision_type"] == "<=" and name not in skipped:
                found.setdefault(name, []).append(node["threshold"])
    return found


def save(model: lightgbm.Booster, folder: Path, name: str) -> Iterator[tuple[str, str, Path]]:
    """The format, the case's name and the file, for both formats."""
    for form, text in (("txt", model.model_to_string()), ("json", json.dumps(model.dump_model()))):
        path = folder / f"{name}.{form}.gz"
        path.write_bytes(gzip.compress(text.encode(), mtime=0))
        yield form, name if form == "txt" else f"{name}-dump", path


def array_cases(setting: Setting, name: str, recipe: Recipe) -> Iterator[Case]:
    x, y = make_data(setting.rng)
    y = make_target(y, recipe.params)
    data = lightgbm.Dataset(
        x,
        y,
        feature_name="auto" if name == "unnamed" else NAMES,
        categorical_feature=[2] if recipe.categorical else "auto",
        group=[40] * (len(y) // 40) if "rank" in name else None,
    )
    params = dict(recipe.params)
    more: dict[str, Any] = {"categorical_feature": [2]} if recipe.categorical and VERSION < (4, 0) else {}
    if name == "early-stop":
        more["valid_sets"] = [data.create_valid(*make_data(setting.rng))]
    if name == "custom" and VERSION < (4, 0):
        more["fobj"] = squared_error
    elif name == "custom":
        params["objective"] = squared_error
    model = train(setting, data, params, **more)

    def predict(rows: Sequence[Row]) -> list[float]:
        scores = model.predict(np.array(rows, dtype=float), num_threads=1, **recipe.reading)
        return [float(score) for score in recipe.pick(np.asarray(scores))]

    rows = [*x[:400].tolist(), *odd_rows(x, recipe.categorical)]
    for form, case, path in save(model, setting.folder, name):
        yield Case(
            case,
            path,
            model.feature_name(),
            rows,
            thresholds_of(model),
            predict,
            recipe.options,
            solvable="linear" not in name,
            kept=form in recipe.kept,
        )


def make_frame(columns: Sequence[str], rows: Sequence[Row]) -> pd.DataFrame:
    """Labels come as text. One that the model never saw is a category of this frame all the same."""
    frame = pd.DataFrame(rows, columns=columns)
    for name in set(columns) & set(LABELS):
        known = {str(label): label for label in LABELS[name]}
        cells = [known.get(cell, cell) for cell in frame[name]]
        unseen = sorted({cell for cell in frame[name] if isinstance(cell, str)} - set(known))
        categories = pd.Index([*LABELS[name], *unseen], dtype=object)
        frame[name] = pd.Categorical(pd.Series(cells, dtype=object), categories, ordered=name == "size")
    return frame


def pandas_cases(setting: Setting, name: str, columns: Sequence[str]) -> Iterator[Case]:
    """Besides LABELS there are 'dose', any number, and 'count', which looks like the codes of 'size'."""
    rng, n = setting.rng, 1200
    cells: dict[str, list[Any]] = {
        "dose": rng.normal(size=n).tolist(),
        "count": rng.integers(4, size=n).tolist(),
    }
    y = np.array(cells["dose"]) + np.array(cells["count"]) * ("count" in columns)
    for column, labels in LABELS.items():
        codes = rng.integers(len(labels), size=n)
        y += 2 * np.sin(2.0 * codes + 1) * (column in columns)
        cells[column] = [str(labels[code]) if rng.random() > 0.04 else math.nan for code in codes]
    rows: list[Row] = [[cells[column][i] for column in columns] for i in range(n)]
    model = train(setting, lightgbm.Dataset(make_frame(columns, rows), y), {})

    def predict(given: Sequence[Row]) -> list[float]:
        return [
            float(score) for score in np.asarray(model.predict(make_frame(columns, given), num_threads=1))
        ]

    unseen = [
        [*row[:at], "never seen", *row[at + 1 :]]
        for at, column in enumerate(columns)
        if column in LABELS
        for row in rows[:20]
    ]
    for _, case, path in save(model, setting.folder, name):
        yield Case(case, path, columns, rows[:300] + unseen, thresholds_of(model, ["size"]), predict)


def make_cases(setting: Setting) -> Iterator[Case]:
    for name, recipe in RECIPES.items():
        # Linear leaves came with 3.2, and their coefficients are in dumps from 3.3.
        if setting.wanted(f"{name}-dump") and ("linear" not in name or VERSION >= (3, 3)):
            yield from array_cases(setting, name, recipe)
    yield from pandas_cases(setting, "pandas", ["size", "dose", "colour", "batch", "sealed"])
    yield from pandas_cases(setting, "pandas-lookalike", ["count", "dose", "colour"])


if __name__ == "__main__":
    main(make_cases)
