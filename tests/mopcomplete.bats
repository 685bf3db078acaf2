#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# Four faces that partition a triangle times a segment. The first takes a and c, which are not neighbours.
prism() {
    cat <<END
mop 1
var u category : a b c
var w category : p q
output f
minimize f
$1 f
face -3 : u a c & w p
face 2 : u b & w p
face 1 : u a & w q
face -1 : u b c & w q
end
END
}

@test "faces that already partition the space are their own completion" {
    prism faces | mopcomplete -q >m.mop
    [ "$(grep -c '^partition' m.mop),$(fact faces <m.mop),$(fact exact <m.mop)" = 1,4,yes ]
    [ "$(printf 'u,w\na,p\nb,p\nc,p\na,q\nb,q\nc,q\n' | mopeval m.mop | column _objective | xargs)" = '-3 2 -3 1 -1 -1' ]
}

@test "categories are reordered so that every side is a run, and the hull then needs no flows" {
    [ "$(prism partition | fact adjacent)" = no ]
    prism partition | mopcomplete -q >m.mop
    [ "$(fact adjacent <m.mop)" = yes ]
    grep -Eq '^var u category : (a c b|b c a)$' m.mop
    run -1 grep -q ' z[0-9]' <(mop2lp --formulation hull m.mop)
}

@test "a decomposition of five faces that no tree has is kept, and is its own hull" {
    {
        echo 'mop 1'
        printf 'var x%d integer >= 0 <= 1\n' 0 1 2
        printf '%s\n' 'output f' 'minimize f + 2 x0 - x1 + x2' 'faces f' 'face -4 : x0 >0 & x1 <=0' \
            'face 1 : x1 >0 & x2 <=0' 'face -3 : x2 >0 & x0 <=0' 'face -1 : x0 <=0 & x1 <=0 & x2 <=0' \
            'face -4 : x0 >0 & x1 >0 & x2 >0' end
    } >five.mop
    mopcomplete -q five.mop >m.mop
    [ "$(fact faces <m.mop)" = 5 ]
    close_to "$(relaxed <m.mop)" "$(least_over_binaries five.mop 3)"
    number_holds "$(relaxed <five.mop) < $(relaxed <m.mop) - 0.1"
}

@test "a polynomial's relaxation becomes its optimum, and the tool says so" {
    band 10 4 >p.mop
    run -0 --separate-stderr mopcomplete -o m.mop p.mop
    [[ $stderr == 'mopcomplete: '*'exact hull: '* && $stderr != *'not the exact'* ]]
    close_to "$(relaxed <m.mop)" "$(least_over_binaries p.mop 10)"
    number_holds "$(relaxed <p.mop) < $(relaxed <m.mop) - 0.5"
}

@test "where the completion is too large, groups of faces are tightened within the limit" {
    band 60 5 >p.mop
    run -0 --separate-stderr mopcomplete --max-faces 1500 -o m.mop p.mop
    [[ $stderr == *'not the exact hull'* ]]
    [ "$(fact exact <m.mop)" = no ]
    number_holds "$(fact faces <m.mop) <= $(fact faces <p.mop) + 1500"
    local optimum
    optimum=$(mopsolve p.mop | column _objective)
    number_holds "$(relaxed <p.mop) + 1 < $(relaxed <m.mop) && $(relaxed <m.mop) <= $optimum + 1e-6"
    [ "$(mopsolve m.mop | column _objective)" = "$optimum" ]
}

@test "--merge tightens a forest, and changes no prediction" {
    hard_forest 6 25 >f.mop
    awk 'BEGIN { print "x0,x1,x2,x3,x4,x5"; for (i = 1; i <= 1800; i++) printf "%d%s", 21 * rand(), i % 6 ? "," : "\n" }' >rows.csv
    mopcomplete -q --merge --max-faces 1500 f.mop >m.mop
    number_holds "$(fact trees <m.mop) < 25 && $(relaxed <m.mop) > $(relaxed <f.mop) + 0.001"
    paste -d, <(mopeval f.mop rows.csv | column _objective | sed '1i old') \
        <(mopeval m.mop rows.csv | column _objective | sed '1i new') | columns_agree old new
}
