"""growth.py MODEL THREADS: the least seconds of three runs of mopsolve, and its peak memory."""

import sys
from pathlib import Path

import peers

model, limits = Path(sys.argv[1]), peers.Limits(300, int(sys.argv[2]))
best = min((peers.solve("mopsolve", model, limits) for _ in range(3)), key=lambda run: run.seconds)
print("case,seconds,megabytes")
print(model.stem, peers.shown_time(best, limits), f"{best.megabytes:.0f}", sep=",")
