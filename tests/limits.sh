#!/usr/bin/env bash
# Shows that input past each large limit of mop(7) is refused, and at what cost. It takes up to 5 GB, so
# `make check` leaves it to `make check-limits`. It also shows how soon large searches stop when told to.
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

# stops MODEL OPTION...: at its time limit and on SIGINT, mopsolve says honestly where it stands. The delay is only
# shown, but a run that has to be killed fails.
stops() {
    for how in 'timeout -s KILL 10 mopsolve --time-limit 1' 'timeout -s INT -k 9 1 mopsolve'; do
        # shellcheck disable=SC2086
        (ulimit -v $((5 << 20)) && exec time -q -f '%e s' -o "$work/cost" $how --threads 2 "${@:2}" "$work/$1") >"$work/said" 2>&1
        if grep -Eq '^(optimal|limit|interrupted),|time given' "$work/said"; then echo -n ok; else echo -n FAILED && failed=1; fi
        echo " in $(cat "$work/cost"), told to stop at 1 s: $how $*"
    done
}

six_features() {
    awk 'function grow(depth) {
            if (!depth) { print "leaf", rand(); return }
            print "split x" int(6 * rand()), "<=" int(100 * rand()); grow(depth - 1); grow(depth - 1)
        }
        BEGIN {
            print "mop 1\noutput f\nmaximize f"
            for (i = 0; i < 6; i++) print "var x" i, "real >= 0 <= 100"
            for (t = 0; t < 50; t++) { print "tree f"; grow(4) }
            print "end"
        }'
}

many_rules() {
    awk 'BEGIN { for (i = 0; i < 30000; i++)
        printf "if x%d >= %.2f and x%d <= %.2f then x%d <= %.2f\n", i % 6, 30 + 70 * rand(), (i + 1) % 6, 50 * rand(), (i + 3) % 6, 50 + 50 * rand() }'
}

many_rows() {
    awk 'BEGIN { print "x0,x1,x2,x3,x4,x5"; for (i = 1; i <= 600000; i++) printf "%.2f%s", 100 * rand(), i % 6 ? "," : "\n" }'
}

# As large as the local solver takes.
many_quadratics() {
    awk 'BEGIN {
        print "mop 1"
        for (i = 0; i < 300; i++) print "var x" i, "real >= -2 <= 2"
        printf "maximize x0"
        for (i = 1; i < 300; i++) printf " + %.3f x%d - %.3f x%d x%d", rand(), i, rand(), i, i - 1
        for (k = 0; k < 1990; k++) {
            printf "\nconstraint c%d : x%d x%d", k, k % 300, k % 300
            for (j = 0; j < 8; j++) printf " %s %.3f x%d", j % 2 ? "+" : "-", rand(), 300 * rand()
            printf " >= -1 <= %.3f", 0.5 + rand()
        }
        print "\nend"
    }'
}

mopcat <(six_features) -f <(many_rules) >"$work/rules.mop"
mopcat <(six_features) --hull <(many_rows) >"$work/hull.mop"
many_quadratics >"$work/quadratics.mop"
for engine in auto spatial cbc; do
    stops rules.mop --engine "$engine"
    stops hull.mop --engine "$engine"
done
stops quadratics.mop

refused 'longer than 1 GiB' mopinfo < <(echo 'mop 1' && tr '\0' x </dev/zero)
refused 'over 2 GiB' lp2mop < <(yes '\ a comment that is followed by another, and by another, and so on for ever')
refused 'variables' mopinfo < <(echo 'mop 1' && seq -f 'var x%.0f real' 1e9)
refused 'variables' lp2mop < <(echo 'Minimize' && seq -f ' + x%.0f' 1e9)
refused 'coefficients' mop2lp --formulation hull < <(overlapping_trees)
exit "$failed"
