"""Checks that a file which a library really writes, and ens2mop cannot read, is called by its name."""

from pathlib import Path

from harness import run


def expect_refusal(path: Path, cause: str) -> None:
    try:
        run(["ens2mop", path])
    except RuntimeError as fault:
        if cause in str(fault):
            return
        raise
    raise RuntimeError(f"ens2mop reads a file that it should refuse for '{cause}'")
