#!/usr/bin/env bash
# measure.sh NAME MODEL LIMIT METHOD...: a row of name,method,relaxation,optimum,seconds for each method.
# A method is a formulation, `separate` or `mopsolve`. The optimum is empty if it was not proved in time.
set -euo pipefail
export LC_ALL=C

name=$1 model=$2 limit=$3
work=$(dirname "$model")
TIMEFORMAT='%U %S'

# Thresholds are multiples of 0.5 and the network's numbers are whole. A set of leaves with any room to spare
# therefore has 0.5, which is enough for ten arcs at this epsilon.
epsilon=0.04

optimum_in() {
    sed -n 's/^Optimal - objective value //p' "$1"
}

solve() {
    case $1 in
    mopsolve)
        mopsolve --threads 1 --time-limit "$limit" "$model" | awk -F, '$1 == "optimal" { print $2 }'
        return
        ;;
    separate) mop2lp --epsilon $epsilon --separate -o "$work/$1.mps" "$model" ;;
    *) mop2lp --epsilon $epsilon --formulation "$1" -o "$work/$1.mps" "$model" ;;
    esac
    cbc "$work/$1.mps" seconds "$limit" solve solution "$work/$1.sol" >"$work/$1.log"
    optimum_in "$work/$1.sol"
}

for method in "${@:4}"; do
    { time solve "$method" >"$work/optimum" 2>&3; } 3>&2 2>"$work/time"
    relaxation=
    if [ "$method" != mopsolve ]; then
        cbc "$work/$method.mps" initialSolve solution "$work/relaxed.sol" >/dev/null
        relaxation=$(optimum_in "$work/relaxed.sol")
    fi
    echo "$name,$method,$relaxation,$(cat "$work/optimum"),$(awk '{ print $1 + $2 }' "$work/time")"
done
