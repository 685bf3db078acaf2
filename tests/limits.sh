#!/usr/bin/env bash
# Shows that input past each large limit of mop(7) is refused, and at what cost. It takes up to 5 GB, so
# `make check` leaves it to `make check-limits`.
set -u
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
failed=0

# refused PATTERN COMMAND...: the command, reading standard input under ulimit, fails with that message.
refused() {
    (ulimit -v $((5 << 20)) -t 120 && exec time -q -f '%e s, %M KB' -o "$work/cost" "${@:2}") >/dev/null 2>"$work/said"
    if [ $? = 1 ] && grep -q "$1" "$work/said"; then echo -n ok; else echo -n FAILED && failed=1; fi
    echo " in $(cat "$work/cost"): $(cat "$work/said")"
}

# Runs that all overlap, whose hull grows with the square of their number.
overlapping_trees() {
    awk 'function grow(low, high, depth,   cut) {
            if (depth == 12) { print "leaf", int(100 * rand()); return }
            if (depth % 2 || high - low < 2) { print "split y" depth, "<=0"; grow(low, high, depth + 1); grow(low, high, depth + 1); return }
            cut = low + 1 + int((high - low - 1) * rand())
            print "split x <=" cut; grow(low, cut, depth + 1); grow(cut, high, depth + 1)
        }
        BEGIN {
            print "mop 1\nvar x real\noutput f\nmaximize f"
            for (d = 0; d < 12; d++) print "var y" d, "real"
            for (t = 0; t < 200; t++) { print "tree f"; grow(0, 1000000, 0) }
            print "end"
        }'
}

refused 'longer than 1 GiB' mopinfo < <(echo 'mop 1' && tr '\0' x </dev/zero)
refused 'over 2 GiB' lp2mop < <(yes '\ a comment that is followed by another, and by another, and so on for ever')
refused 'variables' mopinfo < <(echo 'mop 1' && seq -f 'var x%.0f real' 1e9)
refused 'variables' lp2mop < <(echo 'Minimize' && seq -f ' + x%.0f' 1e9)
refused 'coefficients' mop2lp --formulation hull < <(overlapping_trees)
exit "$failed"
