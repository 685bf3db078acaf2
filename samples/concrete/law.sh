#!/bin/sh
# Fits a formula for the strength, and then finds the mix with the least cement that it rates at 50 MPa after 28
# days, among blends of the mixes in the table.
# Usage: law.sh [OPTION for symreg...]
set -eu
cd "$(dirname "$0")"
question=$(mktemp)
trap 'rm -f "$question"' EXIT

[ $# -gt 0 ] || set -- --time-limit 5
symreg --ops add,sub,mul,div,sqrt --max-size 20 --format mop "$@" mixes.csv |
    mopcat --fix age=28 --hull mixes.csv -e 'strength >= 50' --minimize cement --quiet -o "$question"
mopsolve --gap 1e-4 "$question" | mopeval --outputs "$question"
