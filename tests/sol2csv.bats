#!/usr/bin/env bats

load helpers

# By hand: the second tree wants dose > 2, and the budget then leaves 3 days; 5 + 1 + 0.3 beats 1 + 4 + 0.8.
model() {
    cat >m.mop <<'END'
mop 1
var dose real >= 0 <= 10
var days integer >= 0 <= 9
var route category : oral "by drip"
output f
maximize f + 0.1 days
constraint budget : 3 dose + days <= 10
tree f
split days <=5
leaf 1
leaf 4
tree f
split dose <=2
leaf 1
split route oral
leaf 2
leaf 5
end
END
}

is_the_optimum() {
    run -0 --separate-stderr sol2csv m.mop "$1"
    [ -z "$stderr" ]
    [ "$(column_of _status),$(column_of days),$(column_of route)" = "feasible,3,by drip" ]
    close_to "$(column_of _objective)" 6.3
    number_holds "$(column_of dose) > 2 && 3 * $(column_of dose) + 3 <= 10"
}

# The name and the value of each column of CBC's solution.
pairs() {
    mop2lp --epsilon 0.01 m.mop >m.mps
    cbc m.mps solve solution cbc.sol >/dev/null
    awk 'NR > 1 { print $2, $3 }' cbc.sol
}

@test "each formulation comes back from cbc, glpsol and lp_solve as the same point" {
    model
    for formulation in hull flow split mc dcc dlog; do
        mop2lp --epsilon 0.01 --formulation $formulation m.mop >m.mps
        cbc m.mps solve solution cbc.sol >/dev/null
        glpsol --freemps m.mps -o glpk.sol >/dev/null
        lp_solve -S3 -fmps m.mps >lp_solve.sol
        for solver in cbc glpk lp_solve; do
            echo "$formulation, $solver"
            is_the_optimum $solver.sol
        done
    done
}

@test "the layouts of Gurobi, CPLEX, SCIP and HiGHS are read" {
    model
    pairs >pairs.txt
    { echo '# Objective value = -6.3' && cat pairs.txt; } >gurobi.sol
    jq -R 'split(" ") | {VarName: .[0], X: .[1]}' pairs.txt |
        jq -s '{SolutionInfo: {Status: 2, ObjVal: -6.3, SolCount: 1}, Vars: .}' >gurobi.json
    {
        printf '%s\n' '<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>' '<CPLEXSolution version="1.2">' \
            ' <header' '   objectiveValue="-6.3"' '   solutionStatusString="integer optimal solution"/>' ' <variables>'
        awk '{ print "  <variable name=\"" $1 "\" index=\"" NR - 1 "\" value=\"" $2 "\"/>" }' pairs.txt
        printf '%s\n' ' </variables>' '</CPLEXSolution>'
    } >cplex.sol
    { printf '%s\n' 'solution status: optimal solution found' 'objective value:   -6.3' &&
        sed 's/$/ \t(obj:0)/' pairs.txt; } >scip.sol
    { printf '%s\n' 'Model status' Optimal '' '# Primal solution values' Feasible 'Objective -6.3' \
        "# Columns $(wc -l <pairs.txt)" && cat pairs.txt; } >highs.sol
    for file in gurobi.sol gurobi.json cplex.sol scip.sol highs.sol; do
        echo $file
        is_the_optimum $file
        sed 's/$/\r/' $file >windows.sol
        is_the_optimum windows.sol
    done
}

@test "a point that breaks a constraint is printed with a warning" {
    model
    pairs >/dev/null
    sed -i 's/days <= 10/days <= 8/' m.mop
    run -0 --separate-stderr sol2csv m.mop cbc.sol
    [[ $stderr == *"breaks the constraint 'budget'"* ]]
    [ "$(column_of days)" = 3 ]
}

@test "a solver that found the model infeasible gives status 3" {
    model
    mopcat -e 'f >= 8' m.mop >greedy.mop
    mop2lp greedy.mop >m.mps
    cbc m.mps solve solution cbc.sol >/dev/null
    refuses 3 'cbc.sol.*infeasible' sol2csv greedy.mop cbc.sol
}

@test "a file that is no solution of this model is refused" {
    model
    : >empty.sol
    refuses 1 'empty.sol: is empty' sol2csv m.mop empty.sol
    refuses 1 'not a solution in a known format' sol2csv m.mop m.mop
    printf 'k 1\nb9_1 1\n' >other.sol
    refuses 1 'b9_1 does not fit this model' sol2csv m.mop other.sol
    refuses 2 'cannot both be standard input' sol2csv -
}

@test "lp_solve does not stop early where a real column with a cost is in no row" {
    model
    sed -i 's/^maximize.*/maximize f + 0.1 days + bonus/; s/^output f/var bonus real >= 0 <= 1\n&/' m.mop
    mop2lp --epsilon 0.01 m.mop >m.mps
    close_to "$(solved_by lp_solve m.mps)" -7.3 1e-6
}
