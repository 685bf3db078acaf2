"""Models of every kind that CatBoost saves as JSON. harness.py has the usage."""

from __future__ import annotations

import gzip
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import catboost
import numpy as np
from harness import Case, Row, Setting, main
from refusal import expect_refusal

NUMBERS = ["dose", "zeros", "level"]
CATEGORIES = {
    "colour": ["red", "grün", "sky, blue", 'the "dark"', "7"],
    "sealed": ["0", "1"],
    "site": ["0", "north", "south", "red"],
}
# Categories stand between numbers, as the splits count the two kinds apart.
MIXED = ["colour", "dose", "sealed", "zeros", "site", "level"]


@dataclass
class Recipe:
    """How to train a model, and which of its outputs to compare."""

    name: str
    parameters: dict[str, Any] = field(default_factory=dict)
    target: str = "amount"
    prediction: str = "RawFormulaVal"
    options: str = ""
    weights: Sequence[float] = ()  # of the outputs, if there are several
    columns: Sequence[str] = tuple(NUMBERS)
    kept: bool = True


def loss(name: str, target: str = "amount", prediction: str = "RawFormulaVal", **more: Any) -> Recipe:
    return Recipe(name.split(":")[0].lower(), {"loss_function": name}, target, prediction, **more)


def counters(name: str, kind: str) -> Recipe:
    return Recipe(f"counters-{name}", {"simple_ctr": [kind], "combinations_ctr": [kind]}, columns=MIXED)


CLASSES = {"loss_function": "MultiClass"}
DEPTHWISE = {"grow_policy": "Depthwise"}
SECOND: dict[str, Any] = {"options": "--class 1", "weights": (0, 1)}
# CatBoost sorts the classes: high, low, mid.
MID: dict[str, Any] = {"options": "--margin --class mid", "weights": (0, 0, 1)}

RECIPES = [
    Recipe("symmetric"),
    Recipe("depthwise", DEPTHWISE),
    Recipe("lossguide", {"grow_policy": "Lossguide", "max_leaves": 7}, kept=False),
    Recipe("missing-high", {"nan_mode": "Max"}),
    Recipe("one-leaf", {"depth": 0}),
    Recipe("scaled"),
    Recipe("summed", {"loss_function": "Logloss"}, "binary", "Probability", "--class yes", (0, 1)),
    Recipe("unnamed", columns=["f0", "f1", "f2"]),
    loss("Logloss", "binary", "Probability", options="--class no", weights=(1, 0)),
    loss("CrossEntropy", "share", "Probability", weights=(0, 1), kept=False),
    loss("Focal:focal_alpha=0.3;focal_gamma=2", "binary", "Probability", weights=(0, 1), kept=False),
    loss("Poisson", prediction="Exponent"),
    loss("Tweedie:variance_power=1.5", prediction="Exponent", kept=False),
    loss("Quantile:alpha=0.8", kept=False),
    loss("MultiRMSE", "pair", options="--weight 0=2 --weight 1=-1", weights=(2, -1)),
    loss("MultiQuantile:alpha=0.1,0.9", kept=False, **SECOND),
    loss("MultiLogloss", "flags", "Probability", kept=False, **SECOND),
    loss("RMSEWithUncertainty", prediction="RMSEWithUncertainty", options="--class 0", weights=(1, 0)),
    loss("MultiClassOneVsAll", "class", "Probability", options="--class low", weights=(0, 1, 0)),
    Recipe("classes", CLASSES, "class", **MID),
    Recipe("classes-depthwise", {**CLASSES, **DEPTHWISE}, "class", **MID),
    Recipe("classes-two", CLASSES, "binary", "Probability", "--class yes", (0, 1), kept=False),
    Recipe("classes-listed", {**CLASSES, "class_names": ["low", "high", "mid"]}, "class", kept=False, **MID),
    Recipe("one-hot", {"one_hot_max_size": 9}, columns=MIXED),
    Recipe("counters", columns=MIXED),
    Recipe("counters-single", {"max_ctr_complexity": 1}, columns=MIXED, kept=False),
    Recipe("counters-depthwise", DEPTHWISE, columns=MIXED),
    Recipe("counters-classes", CLASSES, "class", columns=MIXED, **MID),
    Recipe("counters-combined", {"depth": 5, "iterations": 25, "model_size_reg": 0}, columns=MIXED),
    counters("borders", "Borders:TargetBorderCount=3"),
    counters("buckets", "Buckets:TargetBorderCount=2"),
    counters("mean", "BinarizedTargetMeanValue:TargetBorderCount=3"),
    counters("frequency", "Counter"),
]


def make_data(recipe: Recipe, rng: np.random.Generator, count: int) -> tuple[list[Row], np.ndarray]:
    dose, zeros = rng.normal(size=count).round(3), rng.normal(size=count) * (rng.random(count) < 0.4)
    level, absent = 1e6 + 10 * rng.random(count), rng.random(count) < 0.1
    amount = np.sin(3 * dose) + (zeros == 0) + np.cos(level) + 3 * absent + rng.random(count) + 3
    data = dict(zip(NUMBERS, (np.where(absent, np.nan, dose), zeros, level), strict=True))
    if recipe.columns == MIXED:
        codes = {
            name: (len(labels) * rng.random(count) ** 1.5).astype(int) for name, labels in CATEGORIES.items()
        }
        colour, sealed, site = codes.values()
        amount += colour % 3 + 2 * sealed + 3 * ((colour + site + sealed + (zeros > 0)) % 2)
        data = {
            name: np.array(CATEGORIES[name])[codes[name]] if name in codes else data[name] for name in MIXED
        }
    rank, pair = amount.argsort().argsort() / count, np.c_[amount, dose - amount / 2]
    targets = {
        "amount": amount,
        "share": rank,
        "binary": np.where(rank > 0.6, "yes", "no"),
        "class": np.array(["low", "mid", "high"])[(3 * rank).astype(int)],
        "pair": pair,
        "flags": (pair > np.median(pair, axis=0)).astype(int),
    }
    rows = zip(*(column.tolist() for column in data.values()), strict=True)
    return [list(row) for row in rows], targets[recipe.target]


def to_pool(recipe: Recipe, rows: Sequence[Row], label: np.ndarray | None = None) -> catboost.Pool:
    return catboost.Pool(
        list(rows),
        label,
        cat_features=[i for i, name in enumerate(recipe.columns) if name in CATEGORIES],
        feature_names=None if recipe.name == "unnamed" else list(recipe.columns),
    )


def train(recipe: Recipe, pool: catboost.Pool, setting: Setting) -> catboost.CatBoost:
    depth, rounds = (3, 5) if setting.small else (4, 25)
    # By default so short a run would combine no features in its counters.
    usual = {"depth": depth, "iterations": rounds, "learning_rate": 0.3, "max_ctr_complexity": 4}
    quiet = {"verbose": 0, "allow_writing_files": False, "thread_count": 1}
    model = catboost.CatBoost({**usual, **quiet, **recipe.parameters})
    model.fit(pool)
    if recipe.name == "scaled":
        model.set_scale_and_bias(-0.7, 12.5)
    return catboost.sum_models([model, model], weights=[0.25, 2]) if recipe.name == "summed" else model


def borders(recipe: Recipe, path: Path) -> dict[str, list[float]]:
    features = json.loads(path.read_text())["features_info"]["float_features"]
    return {recipe.columns[f["flat_feature_index"]]: f["borders"] or [] for f in features}


def compress(path: Path) -> Path:
    """Most of a small model is indentation and training parameters."""
    packed = path.with_suffix(".json.gz")
    packed.write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    return packed


def predictor(recipe: Recipe, model: catboost.CatBoost) -> Callable[[Sequence[Row]], Sequence[float]]:
    def predict(rows: Sequence[Row]) -> Sequence[float]:
        scores = model.predict(to_pool(recipe, rows), prediction_type=recipe.prediction, thread_count=1)
        return list(scores @ np.array(recipe.weights) if recipe.weights else scores)

    return predict


def check_refusals(setting: Setting) -> None:
    path = setting.folder / "refused"
    for recipe, form, cause in [
        (Recipe("plain"), "cbm", "binary format"),
        (Recipe("plain"), "python", "source code"),
        (Recipe("plain"), "cpp", "source code"),
        (Recipe("plain"), "pmml", "PMML"),
        (Recipe("counters", columns=MIXED), "json", "pool=POOL"),
        (Recipe("one-hot", {"one_hot_max_size": 9}, columns=MIXED), "json", "pool=POOL"),
    ]:
        pool = to_pool(recipe, *make_data(recipe, setting.rng, 300))
        train(recipe, pool, setting).save_model(str(path), format=form)
        expect_refusal(path, cause)


def make_cases(setting: Setting) -> Iterator[Case]:
    if not setting.small and setting.wanted("refusals"):
        check_refusals(setting)
    for recipe in RECIPES:
        if not setting.wanted(recipe.name):
            continue
        rows, label = make_data(recipe, setting.rng, 800)
        pool = to_pool(recipe, rows, label)
        model = train(recipe, pool, setting)
        path = setting.folder / f"{recipe.name}.json"
        model.save_model(str(path), format="json", pool=pool)

        # Unseen categories, a name from another column, and missing values that training did not have.
        for at, name in enumerate(recipe.columns):
            odd: Row = ["unseen", "north"] if name in CATEGORIES else [np.nan]
            rows += [[*row[:at], cell, *row[at + 1 :]] for row in rows[:20] for cell in odd]
        yield Case(
            recipe.name,
            compress(path) if setting.small else path,
            recipe.columns,
            rows,
            borders(recipe, path),
            predictor(recipe, model),
            recipe.options.split(),
            kept=recipe.kept,
        )


if __name__ == "__main__":
    main(make_cases)
