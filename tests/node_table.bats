#!/usr/bin/env bats

load helpers

# scores TABLE POINTS [OPTION...]: the predictions at some rows, which are given with spaces between them.
scores() {
    ens2mop "${@:3}" "$1" >scored.mop || return
    tr ' ' '\n' <<<"$2" | mopeval scored.mop | column _objective | paste -sd ' '
}

two_trees() {
    node_table <<'END'
1,1,2,3,3,1.5,0
1,2,0,0,0,0,10
1,3,4,5,1,-2,0
1,4,0,0,0,0,20
1,5,0,0,0,0,30
2,1,2,3,1,0,0
2,2,0,0,0,0,2
2,3,0,0,0,0,4
END
}

# described PROPERTY,VALUE... < rows of tree,node,left,right,missing,variable,point,categories,prediction
described() {
    echo "property,value,tree,node,left daughter,right daughter,missing daughter,split var,split point,left categories,prediction"
    printf '%s,,,,,,,,,\n' "$@"
    sed 's/^/,,/'
}

# stump TREE VARIABLE POINT CATEGORIES LEFT RIGHT: rows for `described`. Missing values go right.
stump() {
    printf '%s\n' "$1,1,2,3,3,$2,$3,$4," "$1,2,0,0,0,,,,$5" "$1,3,0,0,0,,,,$6"
}

@test "trees are averaged, and a value on the split point goes left" {
    two_trees >t.csv
    [ "$(scores t.csv 'x1,x3 0,1.5 -2,1.5000000000000002 1e-300,2')" = "6 11 17" ]
}

@test "--sum, --offset and --trees" {
    two_trees >t.csv
    [ "$(scores t.csv 'x1,x3 1,2' --sum --offset 0.5)" = 34.5 ]
    [ "$(scores t.csv 'x1,x3 1,2' --trees 1)" = 30 ]
}

@test "numbered features include those that no split uses" {
    [ "$(two_trees | ens2mop | awk '$1 == "var" { print $2 }' | paste -sd ' ')" = "x1 x2 x3" ]
}

@test "the order of the rows does not matter, with numbers or with names" {
    two_trees >numbers.csv
    sed 's/,3,1.5/,water,1.5/; s/,1,-2/,age,-2/; s/^2,1,2,3,1/2,1,2,3,age/' numbers.csv >names.csv
    [ "$(scores names.csv 'water,age 2,-2')" = 11 ]
    for table in numbers.csv names.csv; do
        sed 1d $table | sort -r | node_table | ens2mop | cmp - <(ens2mop $table)
    done
}

@test "node numbers may have gaps, and the columns tree and node may be absent" {
    printf '%s\n' 7,1,40,9,1,0,0 7,9,0,0,0,0,2 7,40,0,0,0,0,1 | node_table >gaps.csv
    printf '%s\n' left.daughter,right.daughter,split.var,split.point,prediction 2,3,1,0, ,,,,1 ,,,,2 >bare.csv
    [ "$(scores gaps.csv 'x1 0 1')" = "1 2" ]
    [ "$(scores bare.csv 'x1 0 1')" = "1 2" ]
}

@test "a tree may be one leaf" {
    { two_trees && echo 3,1,0,0,0,0,100; } >t.csv
    [ "$(scores t.csv 'x1,x3 1,2' --sum)" = 134 ]
}

@test "a tree may be deeper than the call stack" {
    awk 'BEGIN { for (i = 1; i < 200000; i += 2) print "1," i "," i + 1 "," i + 2 ",1," i ",0\n1," i + 1 ",0,0,0,0," i
                 print "1," i ",0,0,0,0,-1" }' | node_table >t.csv
    [ "$(scores t.csv 'x1 199998 200000')" = "199999 -1" ]
}

@test "a split point of 19 digits is read exactly" {
    printf '%s\n' 1,1,2,3,1,9300000000000000000,0 1,2,0,0,0,0,1 1,3,0,0,0,0,2 | node_table >t.csv
    [ "$(scores t.csv 'x1 9.3e18 9.300000000000002e18')" = "1 2" ]
}

@test "in single precision, 0.671 is above the double 0.671 and on the float" {
    stump 1 x 0.671 '' 1 2 | described trees,1 feature,x >double.csv
    stump 1 x 0.671 '' 1 2 | described trees,1 feature,x precision,single >single.csv
    stump 1 x 0.671000003814697265625 '' 1 2 | described trees,1 feature,x precision,single >float.csv
    [ "$(scores double.csv 'x 0.671')" = 1 ]
    [ "$(scores single.csv 'x 0.671')" = 2 ]
    [ "$(scores float.csv 'x 0.671 0.67100003 0.67100004')" = "1 1 2" ]
}

@test "the link applies to the intercept and the scaled sum" {
    { stump 1 x 0 '' 2 4 && stump 2 x 1 '' 6 8; } |
        described trees,2 feature,x combine,sum scale,0.5 intercept,3 link,exp >t.csv
    close_to "$(scores t.csv 'x 1')" "$(awk 'BEGIN { printf "%.17g", exp(8) }')"
}

@test "rounds after the best are left out, unless --trees asks for them" {
    { stump 1 x 0 '' 2 4 && stump 2 x 1 '' 6 8; } | described trees,2 feature,x combine,sum best,1 >t.csv
    [ "$(scores t.csv 'x 1')" = 4 ]
    [ "$(scores t.csv 'x 1' --trees 2)" = 10 ]
}

@test "categories go by their labels, and missing and unlisted ones go together" {
    stump 1 c '' '1|3' 1 2 | described trees,1 feature,c category.c,{red,green,blue} >t.csv
    [ "$(scores t.csv 'c red green blue NA pink')" = "1 2 1 2 2" ]
    sed -i 's/,1,1,2,3,3,/,1,1,2,3,2,/' t.csv
    [ "$(scores t.csv 'c red green blue NA pink')" = "1 2 1 1 1" ]
}

@test "categories without labels are their numbers" {
    stump 1 1 '' '0|3' 1 2 | described trees,1 >t.csv
    [ "$(scores t.csv 'x1 0 1 2 3')" = "1 2 2 1" ]
}

@test "a missing value may have a child of its own" {
    printf '%s\n' 1,1,2,3,4,x,0,, 1,2,0,0,0,,,,2 1,3,0,0,0,,,,3 1,4,0,0,0,,,,4 |
        described trees,1 feature,x >t.csv
    [ "$(scores t.csv 'x 0 1 NA')" = "2 3 4" ]
}

@test "four classes vote, or take turns under a softmax" {
    { stump 1 x 0 '' a d && stump 2 x 1 '' d b; } | described trees,2 feature,x class,{a,b,c,d} >votes.csv
    [ "$(scores votes.csv 'x 0 1 2' --class d)" = "0.5 1 0.5" ]
    refuses 2 "4 classes.*--class" ens2mop votes.csv
    for tree in 1 2 3 4 5 6 7 8; do stump $tree x 0 '' 0 $tree; done |
        described trees,8 feature,x class,{a,b,c,d} link,softmax combine,sum intercept,{10,20,30,40} >turns.csv
    [ "$(scores turns.csv 'x 1' --class c --margin)" = 40 ]
    [ "$(scores turns.csv 'x 1' --class c --margin --trees 1)" = 33 ]
}

@test "leaves that the bounds rule out are dropped" {
    [ "$(two_trees | ens2mop --fix x3=2 --bound x1=1:5 | grep -c leaf)" = 2 ]
}

@test "an optimum on the open side of a threshold stays on that side" {
    two_trees | ens2mop --bound x3=0:1.5000000000000002 >t.mop
    run -0 mopsolve t.mop
    [ "$(column_of _objective)" = 17 ]
    [ "$(column_of x3)" = 1.5000000000000002 ]
}

# spoilt SED-SCRIPT PATTERN: the change makes t.csv an error that matches the pattern.
spoilt() {
    sed "$1" t.csv >bad.csv
    refuses 1 "^ens2mop: bad.csv:$2" ens2mop bad.csv -o bad.mop
    [ ! -e bad.mop ]
}

@test "cycles, shared children and stray nodes are refused at their line" {
    two_trees >t.csv
    spoilt 's/^1,3,4,5/1,3,4,1/' '4: tree 1, node 3: .*cycles'
    spoilt 's/^1,3,4,5/1,3,3,5/' '4: tree 1, node 3: .*cycles'
    spoilt 's/^1,3,4,5/1,3,2,5/' '4: tree 1, node 3: .*shares'
    spoilt 's/^1,3,4,5/1,3,4,6/' '4: tree 1, node 3: .*does not exist'
    spoilt 's/^1,3,4,5/1,3,0,0/' '5: tree 1, node 4: no path'
    spoilt '9a 2,4,5,5,1,0,0\n2,5,4,4,1,0,0' '10: tree 2, node 4: no path'
    spoilt 's/^1,5/1,4/' '6: tree 1 has two nodes 4; .*line 5'
    spoilt '/^2,1/d' '7: tree 2 has no root'
    spoilt 's/^[^,]*,[^,]*,//' "7: .*need a column 'tree'"
}

@test "malformed cells are refused at their line" {
    two_trees >t.csv
    spoilt 's/,1.5,/,high,/' "2: 'high' in column 'split point' is not a number"
    spoilt 's/,1.5,/,NA,/' '2: .*threshold is not a number'
    spoilt 's/,20$/,many/' "5: 'many' in column 'prediction' is not a number"
    spoilt 's/,20$/,inf/' '5: .*not a finite number'
    spoilt 's/,20$/,/' '5: .*not a finite number'
    spoilt 's/^1,3,4/1,3,4.5/' "4: '4.5' in column 'left daughter' is not a whole number"
    spoilt 's/^1,3,4/1,3,0/' '4: .*no left one'
    spoilt 's/^1,3,/1,99999999999,/' '4: .*out of range'
    spoilt 's/,1,-2/,0,-2/' '4: .*out of range'
    spoilt 's/,1,-2/,2000000000,-2/' '4: .*out of range'
    spoilt 's/,1,-2/,age,-2/' '4: .*mixes names with numbers'
    spoilt 's/split point/cut/' "1: .*no column 'split point'"
    spoilt '1!d' '1: .*no nodes'
}

@test "properties that are wrong, or that the nodes contradict, are refused" {
    stump 1 c '' 2 a b | described trees,1 feature,c category.c,{x,y} class,{a,b} precision,double >t.csv
    [ "$(scores t.csv 'c x y')" = "1 0" ]
    spoilt 's/^precision/precison/' "8: .*did you mean 'precision'"
    spoilt 's/double/half/' "8: .*must be 'single' or 'double'"
    spoilt 's/precision,double/link,cubic/' "8: the property 'link'"
    spoilt 's/precision,double/scale,inf/' '8: .*finite'
    spoilt 's/precision,double/feature,c/' "8: two features are called 'c'"
    spoilt 's/precision,double/class,a/' "8: two classes or targets are called 'a'"
    spoilt 's/precision,double/steepness,2/' '9: .*needs a link'
    spoilt 's/category.c,x/category.d,x/' "4: no 'feature' above is called 'd'"
    spoilt '/^trees/d' "8: the property 'trees'"
    spoilt 's/^trees,1/trees,2000000000/' '11: the table has 1 trees'
    spoilt 's/,c,,2,/,c,,3,/' "9: '3' in column 'left categories'"
    spoilt 's/,c,,2,/,d,,2,/' "9: 'd' .*none of the model's features"
    spoilt 's/,3,3,c/,3,,c/' '9: .*where a missing value goes'
    spoilt 's/,b$/,z/' "11: 'z' .*none of the model's classes"
    spoilt '11a scale,2,,,,,,,,,' '12: .*properties come first'
}

@test "a table with properties is an error wherever it is cut off" {
    { stump 1 x 0 '' 2 4 && stump 2 x 1 '' 6 8.25; } | described trees,2 feature,x >t.csv
    count=$(($(wc -c <t.csv) - 1))
    # shellcheck disable=SC2016
    seq $count | sh -c 'while read -r kept; do head -c "$kept" t.csv | ens2mop; echo $?; done' >statuses 2>errors
    [ "$(grep -cx 1 statuses)" = $count ]
    [ "$(wc -l <errors)" = $count ]
}

@test "a bare table that is cut off in a tree is an error, and in its last number a warning" {
    two_trees >t.csv
    spoilt 9d '7: .*cut off'
    run -0 --separate-stderr ens2mop <(two_trees | head -6 | head -c -2)
    # shellcheck disable=SC2154
    [[ $stderr == *":6: the last line has no end"* ]]
}

@test "classes whose names round to the same double are told apart" {
    local even=9007199254740992 odd=9007199254740993
    stump 1 x 0 '' $even $odd | described trees,1 feature,x class,{7,$even,$odd} >votes.csv
    [ "$(scores votes.csv 'x 0 1' --class $even)" = "1 0" ]
    [ "$(scores votes.csv 'x 0 1' --class $odd)" = "0 1" ]
}
