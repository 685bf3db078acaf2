"""Compares the tools with the libraries that saved the models, or saves small cases as fixtures.

Each script here trains models with one library and hands them to `main`:

    python SCRIPT [--seed N] [--match TEXT]    compare, with the tools on the path
    python SCRIPT --write FOLDER               save the models, with the library's predictions

A fixture is a model, NAME.csv.gz with probes and a column `expected`, and a row of cases.tsv:
name, model file, tolerance, options of ens2mop.
"""

from __future__ import annotations

import argparse
import csv
import gzip
import io
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

Cell = float | str  # a number, NaN for missing, or a label
Row = list[Cell]


@dataclass
class Case:
    """One saved model, and what its library says about it."""

    name: str
    model: Path
    columns: Sequence[str]
    rows: Sequence[Row]  # training rows, and odd ones: missing values, zeros, unseen categories
    thresholds: Mapping[str, Iterable[float]]  # by column, as the library reports them
    predict: Callable[[Sequence[Row]], Sequence[float]]
    options: Sequence[str] = field(default_factory=list)
    tolerance: float = 1e-9
    solvable: bool = True
    kept: bool = True  # as a fixture


@dataclass
class Setting:
    """What a script needs to make its cases. Fixtures are `small`: a few trees, and a few kilobytes."""

    folder: Path
    rng: np.random.Generator
    small: bool
    wanted: Callable[[str], bool]


def around(threshold: float) -> list[float]:
    """The numbers at which a comparison with this threshold could go wrong, in either precision."""
    single = np.float32(threshold)
    below, above = (float(np.nextafter(single, np.float32(end))) for end in (-np.inf, np.inf))
    centres = [threshold, (below + float(single)) / 2, (float(single) + above) / 2]
    doubles = [math.nextafter(centre, end) for centre in centres for end in (-math.inf, math.inf)]
    return sorted({below, float(single), above, *centres, *doubles})


def probes(case: Case, rng: np.random.Generator, most: int) -> list[Row]:
    """The case's rows, and both sides of its thresholds, each tried in a row where it matters."""

    def some(items: Sequence[Row], count: int) -> list[Row]:
        return [items[i] for i in rng.permutation(len(items))[:count]]

    cuts = [
        (case.columns.index(column), threshold)
        for column, thresholds in case.thresholds.items()
        for threshold in sorted(set(thresholds))
        if abs(threshold) < 1e38
    ]
    result = some(case.rows, most // 2)
    for index in rng.permutation(len(cuts))[: most // 20]:
        at, threshold = cuts[index]
        values = around(threshold)
        bases = some(case.rows, 60)
        ends = [[*row[:at], value, *row[at + 1 :]] for row in bases for value in (values[0], values[-1])]
        scores = np.asarray(case.predict(ends))
        base = bases[int(np.argmax(np.abs(scores[::2] - scores[1::2])))]
        result += [[*base[:at], value, *base[at + 1 :]] for value in values]
    return result


def to_csv(columns: Sequence[str], rows: Iterable[Row]) -> str:
    def spell(cell: Cell) -> str:
        return cell if isinstance(cell, str) else "" if math.isnan(cell) else repr(float(cell))

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *([spell(c) for c in row] for row in rows)])
    return text.getvalue()


def run(command: Sequence[str | Path], given: str = "") -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr.strip())
    return done.stdout


def unguarded(cell: str) -> str:
    """The tools put an apostrophe before text that a spreadsheet would take for a formula."""
    return re.sub(r"^'(?='*[-+=@])", "", cell)


def differs(ours: float, theirs: float, tolerance: float) -> bool:
    return not abs(ours - theirs) <= tolerance * max(1.0, abs(theirs))


def check_values(case: Case, mop: Path, rows: Sequence[Row]) -> None:
    scored = list(csv.DictReader(io.StringIO(run(["mopeval", mop], to_csv(case.columns, rows)))))
    for row, ours, theirs in zip(rows, scored, case.predict(rows), strict=True):
        if differs(float(ours["_objective"] or "nan"), theirs, case.tolerance):
            raise RuntimeError(f"at {row} mopeval gives {ours['_objective']!r}, the library {theirs}")


def check_optimum(case: Case, mop: Path, rows: Sequence[Row], sign: int, missing: bool) -> None:
    best = next(csv.DictReader(io.StringIO(run(["mopsolve", mop, *["--allow-missing"] * missing]))))
    best = {unguarded(name): unguarded(cell) for name, cell in best.items()}
    labelled = [any(isinstance(row[i], str) for row in case.rows) for i in range(len(case.columns))]
    point: Row = [
        best[name] if label and best[name] else float(best.get(name, "0") or "nan")
        for name, label in zip(case.columns, labelled, strict=True)
    ]
    value, predicted = float(best["_objective"]), case.predict([point])[0]
    if best["_status"] != "optimal" or differs(value, predicted, case.tolerance):
        raise RuntimeError(f"mopsolve gives {best}, and there the library predicts {predicted}")

    # Only rows within what mopsolve may choose are rivals: listed categories, and missing if allowed.
    listing = csv.DictReader(io.StringIO(run(["mopinfo", "--variables", "--format", "csv", mop])))
    listed = {v["name"]: v["categories"].split("|") for v in listing if v["type"] == "category"}

    def allowed(name: str, cell: Cell) -> bool:
        if not isinstance(cell, str) and math.isnan(cell):
            return missing
        return name not in listed or (cell if isinstance(cell, str) else f"{cell:.0f}") in listed[name]

    rivals = [row for row in rows if all(map(allowed, case.columns, row))]
    rival = sign * max(sign * score for score in case.predict(rivals))
    if sign * rival > sign * value and differs(rival, value, case.tolerance):
        raise RuntimeError(f"a probe scores {rival}, and beats the optimum {value}")


def compare(case: Case, setting: Setting) -> None:
    rows = probes(case, setting.rng, 100_000)
    mop = setting.folder / "model.mop"
    for sign, sense in ((1, "--maximize"), (-1, "--minimize")):
        run(["ens2mop", sense, *case.options, case.model, "-o", mop])
        if sign > 0:
            check_values(case, mop, rows)
        for missing in (False, True) if case.solvable else ():
            check_optimum(case, mop, rows, sign, missing)


def save(case: Case, setting: Setting, folder: Path) -> str:
    rows = probes(case, setting.rng, 120)
    scored = [[*row, float(score)] for row, score in zip(rows, case.predict(rows), strict=True)]
    table = to_csv([*case.columns, "expected"], scored).encode()
    (folder / f"{case.name}.csv.gz").write_bytes(gzip.compress(table, mtime=0))
    (folder / case.model.name).write_bytes(case.model.read_bytes())
    return "\t".join([case.name, case.model.name, f"{case.tolerance:g}", " ".join(case.options)]) + "\n"


def main(make_cases: Callable[[Setting], Iterable[Case]]) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--match", default="", help="only the cases whose name contains this")
    parser.add_argument("--write", type=Path, metavar="FOLDER")
    args = parser.parse_args()

    passed = failed = 0
    with tempfile.TemporaryDirectory() as work:
        setting = Setting(
            Path(work), np.random.default_rng(args.seed), bool(args.write), lambda n: args.match in n
        )
        cases = (case for case in make_cases(setting) if setting.wanted(case.name))
        if args.write:
            args.write.mkdir(parents=True, exist_ok=True)
            rows = [save(case, setting, args.write) for case in cases if case.kept]
            (args.write / "cases.tsv").write_text("".join(rows))
            return
        for case in cases:
            try:
                compare(case, setting)
                passed += 1
                print(f"{case.name:36} agrees", flush=True)
            except RuntimeError as fault:
                failed += 1
                print(f"{case.name:36} {fault}", flush=True)
    print(f"{passed} passed, {failed} failed")
    sys.exit(0 if passed and not failed else 1)
