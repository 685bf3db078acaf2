"""Runs mopsolve and other solvers on a file, and reports each in the same terms."""

from __future__ import annotations

import contextlib
import csv
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import astuple, dataclass, replace
from pathlib import Path


@dataclass
class Result:
    """In the sense of the file that was solved. A value or bound that was not reached is NaN."""

    proved: bool = False
    value: float = math.nan
    bound: float = math.nan
    seconds: float = math.nan
    megabytes: float = math.nan
    file: str = ""  # of a race: the stem of the one that was solved


@dataclass
class Limits:
    seconds: float
    threads: int = 1
    gap: float = 1e-6


# The process groups that `watch` waits for.
running: set[int] = set()


def watch(command: list[str], limits: Limits) -> tuple[str, float, float]:
    """A command's output, seconds and peak megabytes. One that far outstays its limit is killed."""
    with tempfile.NamedTemporaryFile("r") as report:
        watchers = ["time", "-q", "-f%M", "-o", report.name, "timeout", "-sKILL", "--foreground"]
        line = [*watchers, str(1.2 * limits.seconds + 5), *command]
        start = time.perf_counter()
        with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
            running.add(process.pid)
            try:
                output = process.communicate()[0]
            except KeyboardInterrupt:
                stop_running()
                raise
            running.discard(process.pid)
        return output, time.perf_counter() - start, float(report.read() or "nan") * 1024 / 1e6


def stop_running() -> None:
    for group in list(running):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(group, signal.SIGKILL)


def mopsolve(path: Path, limits: Limits) -> Result:
    options = [f"--time-limit={limits.seconds}", f"--threads={limits.threads}", f"--gap={limits.gap}"]
    output, seconds, megabytes = watch(["mopsolve", "--quiet", *options, str(path)], limits)
    for row in csv.DictReader(output.splitlines()):
        return Result(
            row["_status"] == "optimal", float(row["_objective"]), float(row["_bound"]), seconds, megabytes
        )
    return Result(seconds=seconds, megabytes=megabytes)


def cbc(path: Path, limits: Limits) -> Result:
    options = ["timeMode", "elapsed", "seconds", str(limits.seconds), "ratio", str(limits.gap)]
    threads = ["threads", str(limits.threads)] if limits.threads > 1 else []
    log, seconds, megabytes = watch(["cbc", str(path), *options, *threads, "solve"], limits)

    def figure(label: str) -> float:
        found = re.search(rf"^{label}\s+(\S+)", log, re.MULTILINE)
        return float(found[1]) if found else math.nan

    proved, value = "Result - Optimal solution found" in log, figure("Objective value:")
    return Result(proved, value, value if proved else figure("Lower bound:"), seconds, megabytes)


def highs(path: Path, limits: Limits) -> Result:
    import highspy

    solver = highspy.Highs()
    solver.silent()
    for name, setting in {
        "time_limit": limits.seconds,
        "threads": limits.threads,
        "mip_rel_gap": limits.gap,
    }.items():
        solver.setOptionValue(name, setting)
    start = time.perf_counter()
    solver.readModel(str(path))
    solver.run()
    info, proved = solver.getInfo(), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Result(proved, info.objective_function_value, info.mip_dual_bound, time.perf_counter() - start)


def scip(path: Path, limits: Limits) -> Result:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParams({"limits/time": limits.seconds, "limits/gap": limits.gap})
    start = time.perf_counter()
    solver.readProblem(str(path))
    solver.optimize()
    value = solver.getObjVal() if solver.getNSols() else math.nan
    proved = solver.getStatus() in ("optimal", "gaplimit")
    return Result(proved, value, solver.getDualbound(), time.perf_counter() - start)


def veritas(path: Path, limits: Limits) -> Result:
    """On a model of trees of thresholds, without constraints. The result is minimised, as a MILP's is."""
    import veritas

    text = path.read_text()
    output = re.search(r"^output \S+(?: divide (\S+))?(?: ([-+] \S+))?$", text, re.MULTILINE)
    assert output and "\nconstraint" not in text
    sign = 1 if "\nmaximize" in text else -1
    scale, offset = sign / float(output[1] or 1), sign * float((output[2] or "0").replace(" ", ""))
    forest, waiting = veritas.AddTree(1, veritas.AddTreeType.REGR), []
    features: dict[str, int] = {}
    for keyword, *words in map(str.split, text.splitlines()):
        if keyword == "tree":
            tree = forest.add_tree()
            waiting = [tree.root()]
        elif keyword == "leaf":
            tree.set_leaf_value(waiting.pop(), 0, scale * float(words[0]))
        elif keyword == "split":
            node, above = waiting.pop(), math.nextafter(float(words[1].removeprefix("<=")), math.inf)
            tree.split(node, features.setdefault(words[0], len(features)), above)
            waiting += [tree.right(node), tree.left(node)]

    start = time.perf_counter()
    config = veritas.Config(veritas.HeuristicType.MAX_OUTPUT)
    config.focal_eps, config.max_memory = 1.0, 8 << 30
    search = config.get_search(forest)
    reason = search.step_for(limits.seconds, 20)
    seconds, bounds = time.perf_counter() - start, search.current_bounds()
    proved = reason in (veritas.StopReason.OPTIMAL, veritas.StopReason.NO_MORE_OPEN)
    value = bounds.atleast if search.num_solutions() else math.nan
    return Result(proved, -offset - value, -offset - (value if proved else bounds.top_of_open), seconds)


PROGRAMS: dict[str, Callable[[Path, Limits], Result]] = {"mopsolve": mopsolve, "cbc": cbc}
LIBRARIES: dict[str, Callable[[Path, Limits], Result]] = {"highs": highs, "scip": scip, "veritas": veritas}


def solve(solver: str, path: Path, limits: Limits) -> Result:
    """A library runs in a process of its own, to measure its memory. Python's start is not timed."""
    if solver in PROGRAMS:
        return PROGRAMS[solver](path, limits)
    command = [sys.executable, __file__, solver, str(path), *map(str, astuple(limits))]
    output, seconds, megabytes = watch(command, limits)
    if not output:
        return Result(seconds=seconds, megabytes=megabytes)
    proved, value, bound, seconds = map(float, output.splitlines()[-1].split())
    return Result(bool(proved), value, bound, seconds, megabytes)


def race(solver: str, paths: list[Path], limits: Limits) -> list[Result]:
    """Solves the files at once, each with its share of the threads, until one is proved."""
    share, results = replace(limits, threads=max(limits.threads // len(paths), 1)), []
    with ThreadPoolExecutor(len(paths)) as pool:
        try:
            runs = {pool.submit(solve, solver, path, share): path for path in paths}
            for run in as_completed(runs):
                results.append(replace(run.result(), file=runs[run].stem))
                if results[-1].proved:
                    break
        finally:
            stop_running()
    return results


def relaxation(path: Path, solver: str) -> float:
    """The value of an MPS file's linear relaxation. HiGHS's interior point method is far the faster."""
    if solver == "cbc":
        log = subprocess.check_output(["cbc", str(path), "initialSolve"], text=True)
        return float(re.findall(r"^Optimal objective (\S+)", log, re.MULTILINE)[-1])
    import highspy

    lp = highspy.Highs()
    lp.silent()
    lp.readModel(str(path))
    lp.setOptionValue("solve_relaxation", True)
    lp.setOptionValue("solver", "ipm")
    lp.run()
    return float(lp.getObjectiveValue())


def agree(a: float, b: float, gap: float = 1e-5) -> bool:
    return math.isclose(a, b, rel_tol=gap, abs_tol=gap)


def shown_time(result: Result, limits: Limits) -> str:
    return f"{result.seconds:.3g}" if result.proved else f">{limits.seconds:g}"


if __name__ == "__main__":
    name, file, most_seconds, most_threads, least_gap = sys.argv[1:]
    outcome = LIBRARIES[name](Path(file), Limits(float(most_seconds), int(most_threads), float(least_gap)))
    print(float(outcome.proved), outcome.value, outcome.bound, outcome.seconds)
