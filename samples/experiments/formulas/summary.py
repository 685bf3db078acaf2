"""summary.py RESULTS...: a row for each file that measure.py wrote."""

import csv
import statistics
import sys
from pathlib import Path

print("set,searcher,laws,recovered,median_test_error,mean_seconds")
for path in map(Path, sys.argv[1:]):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    error = statistics.median(float(row["test_error"]) for row in rows)
    seconds = statistics.mean(float(row["seconds"]) for row in rows)
    recovered = sum(int(row["recovered"]) for row in rows)
    print(f"{path.parent.name},{path.stem},{len(rows)},{recovered},{error:.2g},{seconds:.2f}")
