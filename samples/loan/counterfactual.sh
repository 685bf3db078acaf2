#!/bin/sh
# What is the least that an applicant must change for the model to approve the loan, with odds of 3 to 1?
# Usage: counterfactual.sh [ROW [NORM]], for a row of applicants.csv and l0, l1 or linf.
set -eu
cd "$(dirname "$0")"
question=$(mktemp)
trap 'rm -f "$question"' EXIT

# Years in a job cannot be changed at will. A raise is harder to get than the same share off the debt or the
# amount, and offering other security counts as half of a range.
ens2mop --name approval --bounds-from applicants.csv approval.txt |
    mopcat --row applicants.csv --row-number "${1:-3}" --scale-from applicants.csv \
        --keep employed --weight security=0.5 --weight income=3 \
        -e 'approval >= 0.75' --nearest "${2:-l1}" -o "$question"
mopsolve "$question" | mopeval --outputs "$question"
