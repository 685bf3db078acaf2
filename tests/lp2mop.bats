#!/usr/bin/env bats

load helpers

# converts FILE-TEXT MODEL-TEXT: the model, without its first and last lines, is exactly this.
converts() {
    diff <(printf '%b\n' "$1" | lp2mop | sed '1d;$d') <(printf '%b\n' "$2")
}

# refuses_text PATTERN FILE-TEXT
refuses_text() {
    printf '%b\n' "$2" >bad
    refuses 1 "^lp2mop: bad$1" lp2mop bad
}

@test "a file of constraints has no objective, and only stated bounds are firm" {
    converts 'Subject To\n budget: 2 a + b - c <= 7.5\nBounds\n 0 <= a <= 8\n b <= 3\nEnd' \
        'var a real >= 0 <= 8\nvar b real >= 0 <= 3 assumed\nvar c real >= 0 assumed
constraint budget : 2 a + b - c <= 7.5'
    converts 'Minimize\n obj: 0 a\nSubject To\n a >= 1\nEnd' 'var a real >= 0 assumed\nconstraint c1 : a >= 1'
}

@test "PIP has products and powers" {
    converts 'Minimize\n obj:\n +2 x y^2 x\n -1.5e1 x*y + 3 + y^0\nSubject To\nBinaries\n x\nEnd' \
        'var x integer >= 0 <= 1\nvar y real >= 0 assumed\nminimize 2 x^2 y^2 - 15 x y + 4'
}

@test "a bracket is halved in the objective, and not in a constraint" {
    converts 'max\n x - [ 4 x ^2 - 6 x * y ]/2\nst\n q: [ x^2 + 3 x*y ] + y <= 4\nend' \
        'var x real >= 0 assumed\nvar y real >= 0 assumed\nmaximize x - 2 x^2 + 3 x y
constraint q : x^2 + 3 x y + y <= 4'
    refuses_text ":2: .*'/ 2'" 'max\n [ x^2 ]\nst\nend'
}

@test "OPB's negated literals are multiplied out" {
    converts 'min: +2 x1 -3 x1 ~x2 +5 x2 ~x2 ;\n+1 ~x1 +1 x2 x2 >= 1;' \
        'var x1 integer >= 0 <= 1\nvar x2 integer >= 0 <= 1\nminimize 2 x1 - 3 x1 + 3 x1 x2
constraint c1 : - x1 + x2 + 1 >= 1'
}

@test "what a model cannot hold is refused by name" {
    refuses_text ':6: special ordered sets' 'min\n x + y\nst\n x + y >= 1\nSOS\n s: S1:: x:1 y:2\nend'
    refuses_text ':4: semi-continuous' 'min\n x\nsemi-continuous\n x\nend'
    refuses_text ':4: indicator' 'min\n x\nst\n c: b = 1 -> x >= 2\nend'
    refuses_text ':2: general constraints' 'General Constraints\n g: r = MAX ( x , y )\nend'
    refuses_text ':2: multiple objectives' 'Minimize multi-objectives\n a: Priority=1\n x\nend'
    refuses_text ":2: 'x' has the power 0.5" 'min\n x^0.5 + y\nend'
    refuses_text ':2: soft constraints' '* wbo\nsoft: 6 ;\n[2] +1 x1 >= 1 ;'
    refuses_text ': .*lp_solve' '/* objective */\nmax: 3 x;'
    refuses_text ':1: .*lp_solve' 'max: 3 x + 2 y;\nc1: x + y <= 4;'
}

@test "what MPS can say and a model cannot hold is refused by name" {
    start='ROWS\n N obj\n L r\nCOLUMNS\n x obj 1 r 1'
    refuses_text ':7: semi-continuous' "$start\nBOUNDS\n SC B x 4\nENDATA"
    refuses_text ':7: special ordered sets' "$start\nSOS\n S1 s\nENDATA"
    refuses_text ':6: special ordered sets' "$start\n S1 s 'MARKER' 'SOSORG'\nENDATA"
    refuses_text ':7: indicator' "$start\nINDICATORS\n IF r x 1\nENDATA"
    refuses_text ':8: several sets' "$start\nRHS\n A r 1\n B r 2\nENDATA"
    refuses_text ":6: 'BRANCH' is not a section" "$start\nBRANCH\nENDATA"
    refuses_text ':7: text follows ENDATA' "$start\nENDATA\nNAME q\nQSECTION"
}

@test "slips are named with their line" {
    refuses_text ":2: 'cement' follows the right-hand side" 'st\n water <= 0.5 cement\n x >= 1\nend'
    refuses_text ":2: .*all terms on the left, and found 'y'" 'st\n x <= y\nend'
    refuses_text ":2: .*must be a range" 'st\n 3 <= x + y\nend'
    refuses_text ":3: .*'Subject To'" 'min\n x\n c: x >= 1\nend'
    refuses_text ":3: .*after 'Binarys'" 'bounds\n x <= 1\nBinarys\n x\nend'
    refuses_text ":2: .*same way" 'bounds\n 1 <= x >= 0\nend'
    refuses_text ":2: .*'x' is infinite" 'bounds\n x >= inf\nend'
    refuses_text ":2: a coefficient is infinite" 'min\n 1e999 x + y\nend'
    refuses_text ":2: the name '_status'" 'min\n _status\nend'
    refuses_text ":4: the row 's' is not in ROWS" 'ROWS\n N obj\nCOLUMNS\n x s 1\nENDATA'
    refuses_text ":2: .*no blanks" 'ROWS\n N my cost\nENDATA'
    refuses_text ":1: .*2\^53" 'min: +9007199254740993 x1 ;'
    refuses_text ": not an LP" 'a,b\n1,2'
    refuses_text ": is empty" ''
}

@test "a file that is cut off at any line is refused" {
    for file in "$FIXTURES"/problems/mixed.{lp,mps} "$FIXTURES/problems/products.opb"; do
        for ((lines = $(wc -l <"$file") - 1; lines > 0; lines -= 2)); do
            if head -n "$lines" "$file" | lp2mop -q >/dev/null 2>&1; then echo "$file:$lines" && false; fi
        done
    done
}

@test "likely slips that are valid get a warning" {
    run -0 lp2mop <<<$'bounds\n x <= -2\nend'
    [[ $output == *"write -inf <= x <= -2"*"var x real >= 0 <= -2 assumed"* ]]
    run -0 lp2mop <<<$'min\n x\ngenerals\n X\nend'
    [[ $output == *":4: 'X' is in no term"* ]]
    run -0 lp2mop <<<$'st\n x + y\n z >= 1\nend'
    [[ $output == *":3: this multiplies the term on the line before"* ]]
}

@test "headings are not reserved, and names may be awkward" {
    converts 'MAXIMISE\n max: 2 end + st + flow[a,-1] + 3e + infl + é/s\ns.t.\n bin + st <= 4\n 1-a: end >= 1
Bound\n end <= 3\nGEN\n st end\nEND' \
        'var end integer >= 0 <= 3 assumed\nvar st integer >= 0 assumed\nvar "flow[a,-1]" real >= 0 assumed
var e real >= 0 assumed\nvar infl real >= 0 assumed\nvar "é/s" real >= 0 assumed\nvar bin real >= 0 assumed
maximize 2 end + st + "flow[a,-1]" + 3 e + infl + "é/s"\nconstraint c1 : bin + st <= 4\nconstraint "1-a" : end >= 1'
}

@test "ranges, free rows, empty sections and a problem on one line" {
    converts 'st\n a: 5 >= x - y >= -1\n b: x >= -1e30\n c: 0 x <= 2\nbounds\n -inf <= x\n y = 2\nsemi\nsos\nend' \
        'var x real\nvar y real = 2\nconstraint a : x - y >= -1 <= 5\nconstraint c : 0 <= 2'
    converts 'max x st 2x<=7.5 end' 'var x real >= 0 assumed\nmaximize x\nconstraint c1 : 2 x <= 7.5'
}

@test "LP and MPS files have the optimum that cbc and glpsol find in them" {
    for file in "$FIXTURES"/problems/mixed.{lp,mps}; do
        lp2mop -q "$file" | mop2lp -o "again.${file##*.}"
        found=$(solved_by cbc "again.${file##*.}")
        close_to "$found" "$(solved_by cbc "$file")" 1e-7
        close_to "$found" "$(solved_by glpsol "$file")" 1e-7
    done
}

@test "the files that glpsol and lp_solve write mean the same" {
    file=$FIXTURES/problems/mixed.mps
    glpsol --freemps "$file" --check --wlp a.lp --wmps b.mps --wfreemps c.mps >/dev/null
    lp_solve -S1 -fmps "$file" -wfmps d.mps
    optimum=$(solved_by glpsol "$file")
    for written in a.lp b.mps c.mps d.mps; do
        lp2mop -q "$written" | mop2lp >again.mps
        close_to "$(solved_by glpsol again.mps)" "$optimum" 1e-7
    done
}

@test "MPS: the sense, the constant, and bounds on which solvers disagree" {
    body="ROWS\n N idle\n N cost\nCOLUMNS\n M 'MARKER' 'INTORG'\n a cost 1 idle 5\n b cost 2\n M 'MARKER' 'INTEND'
 c cost 3 \$ a comment\nRHS\n cost -7\nBOUNDS\n LO b 1\n UP c -2\nENDATA"
    variables='var a integer >= 0 <= 1\nvar b integer >= 1\nvar c real <= -2'
    for sense in 'OBJSENSE\n MAX' 'OBJSENSE MAXIMIZE' 'OBJSENSE\nMAX' '*SENSE:Maximize'; do
        converts "NAME\n$sense\nOBJNAME cost\n$body" "$variables\nmaximize a + 2 b + 3 c + 7"
    done
    converts "$body" "$variables\nminimize 5 a"
    printf '%b\n' "$body" | lp2mop --maximize | grep -x 'maximize 5 a'
}

@test "MPS: a binary that is fixed stays fixed" {
    converts 'ROWS\n N obj\nCOLUMNS\n x obj 1\nBOUNDS\n FX B x 1\n BV B x\nENDATA' 'var x integer = 1\nminimize x'
}

@test "MPS: the quadratic sections" {
    start='ROWS\n N obj\n L r\nCOLUMNS\n x r 1\n y r 0'
    variables='var x real >= 0 assumed\nvar y real >= 0 assumed'
    converts "$start\nQUADOBJ\n x x 4\n x y 3\nENDATA" "$variables\nminimize 2 x^2 + 3 x y\nconstraint r : x <= 0"
    converts "$start\nQMATRIX\n x x 4\n x y 3\n y x 3\nQCMATRIX r\n x y 1\n y x 1\n y y 5\nENDATA" \
        "$variables\nminimize 2 x^2 + 1.5 x y + 1.5 x y\nconstraint r : x + x y + x y + 5 y^2 <= 0"
}

@test "an OPB objective has the right value at every point, however many literals are negated" {
    lp2mop "$FIXTURES/problems/products.opb" >m.mop
    grep -q '^faces' m.mop
    awk 'BEGIN {
        print "x1,x2,x3,x4,x5,x6,expected"
        for (n = 0; n < 64; n++) {
            for (i = 1; i <= 6; i++) printf "%d,", x[i] = int(n / 2 ^ (i - 1)) % 2
            print 2 * x[1] - 3 * !x[2] * x[3] * !x[4] - 7 * !x[1] * !x[2] * !x[3] * !x[4] * !x[5] * x[6]
        }
    }' | mopeval m.mop | columns_agree expected _objective
}

@test "a product of very many negated literals stays small" {
    echo "min: -1 $(seq -f '~x%g' -s ' ' 2000) ;" | lp2mop >m.mop
    [ "$(wc -c <m.mop)" -lt 100000 ]
}

@test "files saved on Windows, and long leading comments" {
    file=$FIXTURES/problems/mixed.lp
    lp2mop "$file" >expected.mop
    sed 's/$/\r/' "$file" | iconv -t UTF-16 | lp2mop | cmp - expected.mop
    { seq -f '\ comment %g' 20000 && cat "$file"; } | lp2mop | cmp - expected.mop
}
