#!/usr/bin/env bats
# The MOP format. fixtures/mop has a sample of each released version, and those never change.

load helpers

@test "a version 1 file opens, whole" {
    cat >points.csv <<'END'
dose,âge (years),weight,route,ward
5,70,80,oral,3
8,30,60,by drip,0
1,30,,unlisted,
END
    run -0 --separate-stderr mopeval --outputs "$FIXTURES/mop/version-1.mop" points.csv
    [ "$(column_of cost | xargs)" = '51 22 8' ]
    paste -d, <(column_of _objective) <(awk 'function effect(sum) { return 1 / (1 + exp(-0.5 * (sum / 2 + 0.25))) }
        BEGIN { OFMT = "%.17g"
            print effect(1.5) - 0.51 - 1.75; print effect(3.5) - 0.22 - 1.92; print effect(1) - 0.08 - 0.03 }') |
        sed '1i ours,expected' | columns_agree ours expected
}

@test "a version 2 file keeps its strict signs" {
    mopcat "$FIXTURES/mop/version-2.mop" | diff - "$FIXTURES/mop/version-2.mop"
    run -0 mopsolve --gap 0 "$FIXTURES/mop/version-2.mop"
    number_holds "$(column_of x) < 0.7312345678901234 && $(column_of x) > 0.73123456789"
    [ "$(column_of y)" = 0.30000000000000004 ]
}

@test "a model that is cut off at any line, or within one, is refused" {
    size=$(wc -c <"$FIXTURES/mop/version-1.mop")
    for ((bytes = 0; bytes < size - 1; bytes += 37)); do
        head -c $bytes "$FIXTURES/mop/version-1.mop" >cut.mop
        refuses 1 '^mopinfo: cut.mop.*(cut off|is empty)' mopinfo cut.mop
    done
}

@test "comments, CRLF and continued lines are read" {
    printf '# a note\r\nmop 1\r\nvar x real = 2 # fixed\r\n\r\nminimize x\r\n  + 3 x\r\n  - 1\r\nend' >m.mop
    [ "$(printf 'x\n2\n' | mopeval m.mop | column _objective)" = 7 ]
}

@test "each fault is named, with its line" {
    while IFS='|' read -r body message; do
        printf 'mop 1\nvar dose real\noutput f\n%b\nend\n' "$body" >m.mop
        refuses 1 "^mopinfo: m.mop:$message" mopinfo m.mop
    done <<'END'
maximize does|4: 'does' is not declared; did you mean 'dose'
var dose integer|4: the name 'dose' is used twice
var _bound real|4: the name '_bound' is kept
tree f\nsplit dose <=1\nleaf 1|7: the tree of line 4 is not finished
tree f\nleaf 1\nleaf 2|6: a leaf outside a tree
tree f\nleaf nan|5: expected a
partition f\nface 1 : dose <=2\nface 2 : dose >1|4: the faces of this partition overlap or leave a gap
var z category derived : a|5: no block sets the derived variable 'z'
end\nmop 1|5: text follows
END
}

@test "a later version, or another kind of file, is named" {
    printf 'mop 99\nend\n' >m.mop
    refuses 1 'version 99.*upgrade' mopinfo m.mop
    refuses 1 'not a MOP model.*ens2mop' mopinfo "$SAMPLES/concrete/strength.json"
}
