#!/usr/bin/env bats
# Largest changes, large hulls and many rules, from mopcat to the answer. unit/regions.c has the random models.
# shellcheck disable=SC2154

load helpers

# A point for each of x > 3, x > 6, y > 2 and y > 7.
stairs() {
    printf '%s\n' 'mop 1' 'var x real >= 0 <= 10' 'var y real >= 0 <= 10' 'output f' 'maximize f'
    printf 'tree f\nsplit %s\nleaf 0\nleaf 1\n' 'x <=3' 'x <=6' 'y <=2' 'y <=7'
    echo end
}

@test "a largest change is found on its radius, with a trace and a debug solution" {
    printf 'x,y\n1,1\n' >row.csv
    stairs | mopcat --row row.csv --weight y=0.5 --nearest linf -e 'f >= 3' >q.mop
    printf 'x,y\n3.5,7.5\n' >known.csv
    run -0 --separate-stderr mopsolve -v --format csv --trace trace.csv --debug-solution known.csv q.mop
    [[ $stderr == *'search on the radius'* ]]
    close_to "$(column_of _objective)" 3 1e-5
    awk -F, 'NR > 1 && $3 > 3.00001 { exit 1 }' trace.csv
}

@test "a limit on the radius that only touches a strict threshold leaves no point" {
    printf 'x,y\n1,1\n' >row.csv
    stairs | mopcat --row row.csv --nearest linf -e 'f >= 2' -e '_linf <= 2' >q.mop
    refuses 3 infeasible mopsolve q.mop
}

@test "a hull of thousands of rows binds, and the debug solution gets its weights" {
    awk 'BEGIN { print "x,y"; for (i = 0; i <= 90; i++) for (j = 0; i + j <= 90; j++) print i / 10 "," j / 10 }' >rows.csv
    stairs | mopcat --hull rows.csv --maximize 'f + 0.01 y' >q.mop
    printf 'x,y\n6.5,2.5\n' >known.csv
    run -0 --separate-stderr mopsolve --format csv --debug-solution known.csv q.mop
    [ -z "$stderr" ]
    close_to "$(column_of _objective)" 3.03 1e-5
}

@test "thousands of rules that share a condition all hold" {
    awk 'BEGIN { for (i = 0; i < 3000; i++) print "if x > 3 then y <= " 2 + i / 1000 }' >rules.txt
    stairs | mopcat -f rules.txt --maximize 'f + 0.01 y' >q.mop
    run -0 mopsolve --format csv q.mop
    close_to "$(column_of _objective)" 2.1 1e-5
}
