#!/usr/bin/env bats
# With sums alone the program is linear, so cbc can check its rows. make check-solvers gives the rest to SCIP.

load helpers

# least_miss OPTION...: the least absolute error at the one row of t.csv; the solution is left in t.sol.
least_miss() {
    sr2minlp --format pip "$@" t.csv |
        sed '/\^2/s/.*/ miss/; s/^Subject To/&\n above: miss - d1 >= 0\n below: miss + d1 >= 0/' >t.lp
    cbc t.lp solve solution cbc.sol >/dev/null
    awk 'NR > 1 { print $2, $3 }' cbc.sol >t.sol
    sed -n 's/^Optimal - objective value //p' cbc.sol
}

@test "every variant has the optimum of the exact search, and its solution reads back" {
    printf 'a,b,y\n7,2.5,11.2\n' >t.csv
    space=(--ops 'add,sub' --no-constants)
    wanted=$(symreg --method exact "${space[@]}" t.csv | column rmse | sort -g | sed -n 1p)
    for variant in {imp,coz}-{f,r,s,n}; do
        close_to "$wanted" "$(least_miss --variant "$variant" "${space[@]}")" 1e-6
        run -0 sr2minlp --variant "$variant" "${space[@]}" --solution t.sol t.csv
        close_to "$wanted" "$(first rmse)"
    done
}

@test "the neighbourhood row, the fixing level and whole constants narrow the trees" {
    printf 'a,b,y\n7,2.5,11.2\n' >t.csv
    space=(--ops 'add,sub' --no-constants --variant imp-n --near 'a - b')
    close_to 6.7 "$(least_miss "${space[@]}" --distance 0)" 1e-6
    close_to 1.7 "$(least_miss "${space[@]}" --distance 1)" 1e-6
    close_to 6.7 "$(least_miss "${space[@]}" --distance 1 --fixing 1)" 1e-6
    close_to 0.2 "$(least_miss --ops add --depth 1 --integer-constants)" 1e-6
}

@test "implication cuts come from the data, and not from the signs alone" {
    printf 'a,b,c,y\n-1,-2,1,1\n1,2,3,2\n' >t.csv
    cuts() { sr2minlp --format pip --ops mul,sqrt --variant imp-n "$@" t.csv | grep -c '<= 3$'; }
    [ "$(cuts --implications)" = 4 ]
}

@test "an NL file's header counts what follows it, and AMPL's solution reads back" {
    law 3 a,b 'a * b' >t.csv
    sr2minlp --depth 1 --ops mul,exp --no-constants t.csv >t.nl
    read -r variables rows _ < <(sed -n 2p t.nl)
    [ "$(grep -c '^C' t.nl)" = "$rows" ]
    [ "$(awk '/^J/ { sum += $2 } END { print sum }' t.nl)" = "$(awk 'NR == 8 { print $1 }' t.nl)" ]
    # The last eight variables are the binaries: mul, exp, a and b at the root; then a and b at each child.
    { printf 'solved\n\nOptions\n3\n1\n1\n0\n%s\n0\n%s\n%s\n' "$rows" "$variables" "$variables" &&
        seq $((variables - 8)) && printf '%s\n' 1 0 0 0 0 1 1 0 'objno 0 0'; } >t.sol
    run -0 sr2minlp --depth 1 --ops mul,exp --no-constants --solution t.sol t.csv
    [ "$(first formula)" = 'b*a' ]
    run -0 sr2minlp --depth 1 --ops mul,exp --no-constants --solution <(iconv -t UTF-16 t.sol) t.csv
    [ "$(first formula)" = 'b*a' ]
    refuses 1 'other options' sr2minlp --solution t.sol t.csv
    refuses 1 'cut off' sr2minlp --depth 1 --ops mul,exp --no-constants --solution <(head -n -3 t.sol) t.csv
}

@test "what cannot be written or read is refused" {
    law 3 a 'a' >t.csv
    refuses 2 'PIP has no exp' sr2minlp --format pip --ops add,exp t.csv
    refuses 2 'only add' sr2minlp --ops sin t.csv
    refuses 2 'too deep' sr2minlp --depth 1 --near 'a*a*a' t.csv
    refuses 3 'found no formula' sr2minlp --solution <(echo 'solution status: infeasible') t.csv
    refuses 1 'no solution' sr2minlp --solution t.csv t.csv
    refuses 1 absent.sol sr2minlp --solution absent.sol t.csv
    refuses 1 'no tree' sr2minlp --solution <(echo 'y1_add 1') t.csv
}
