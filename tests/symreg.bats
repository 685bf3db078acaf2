#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# law ROWS NAMES EXPRESSION [NOISE]: a table of inputs between 1 and 5, and the awk expression's value as y,
# with uniform relative noise.
law() {
    local name draws=''
    for name in ${2//,/ }; do
        draws+="$name = 1 + 4 * draw(); printf \"%.17g,\", $name;"
    done
    awk "function draw() { state = (state * 16807) % 2147483647; return state / 2147483647 }
        BEGIN {
            state = 12345678; pi = atan2(0, -1); print \"$2,y\"
            for (row = 0; row < $1; row++) { $draws printf \"%.17g\\n\", ($3) * (1 + ${4:-0} * (2 * draw() - 1)) }
        }"
}

# first COLUMN: that cell of the recommendation in the output of the last `run`.
first() {
    column_of "$1" | sed -n 1p
}

@test "--eval agrees with awk, and keeps Python's precedence" {
    law 50 a,b '-(a^2) + 2^(-b) / (a - b) * sin(pi * b) - sqrt(log(a + b))' >t.csv
    symreg --eval '-a**2 + 2^-b/(a - b)*sin(pi*b) - sqrt(log(a + b))' t.csv | columns_agree y _prediction
}

@test "--eval leaves a row empty where any part of the formula is undefined" {
    run -0 --separate-stderr symreg --eval '1/(1/x)' <<<$'name,x\nnought,0\ntwo,2\ngap,'
    [ "$output" = $'name,x,_prediction\nnought,0,\ntwo,2,2\ngap,,' ]
    [[ $stderr == *':2: '*'2 such rows'* ]]
}

@test "--fit finds named constants, and keeps whole numbers" {
    law 40 t '7.5 * exp(-0.3 * t) + 0.3 * t^2' >t.csv
    run -0 symreg --fit 'a*exp(-k*t) + k*t**2' t.csv
    [[ $(first formula) == 7.[45]*'*t**2' ]]
    number_holds "$(first rmse) < 1e-12"
}

@test "a bad formula is refused with its place" {
    law 5 mass,g 'mass * g' >t.csv
    refuses 2 "expected an operator at 'g' .character 6" symreg --eval 'mass g' t.csv
    refuses 2 "ends where" symreg --fit 'sqrt(mass' t.csv
    refuses 2 "no function 'sqr'.*sqrt" symreg --eval 'sqr(mass)' t.csv
    refuses 1 "'mas'.*did you mean 'mass'" symreg --eval 'mas*g' t.csv
}
