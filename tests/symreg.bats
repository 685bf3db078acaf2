#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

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

# fits FORMULA [OPTION...]: it explains t.csv to rounding.
fits() {
    run -0 --separate-stderr symreg --fit "$@" t.csv
    number_holds "$(first rmse) < 1e-9"
}

# headed HEADER < CSV: the table under another header.
headed() {
    sed "1s|.*|$1|"
}

@test "a formula finds a column in another case or Unicode form, or with dots" {
    law 20 p,q '3 * p / q + 2' >law.csv
    while IFS='|' read -r header formula; do
        echo "case $header"
        headed "$header,y" <law.csv >t.csv
        fits "a*$formula + b"
        [ -z "$stderr" ]
        symreg --eval "3*$formula + 2" t.csv | columns_agree y _prediction
    done <<END
Load,Span|load/SPAN
Wheel Load,free.span|wheel.load/Free_Span
Größe,Température|GRÖSSE/$(printf 'tempe\xcc\x81rature')
lambda,µ|Lambda/µ
P,Q|p/q
X1,X2|x1/x2
Load,LOAD|Load/LOAD
END
    refuses 1 "'load' may be the column 'Load' or 'LOAD'" symreg --fit 'a*load' t.csv
    refuses 1 "'load' may be the column 'Load' or 'LOAD'" symreg --eval load t.csv
    refuses 1 "no input column is called 'k.1'" symreg --fit 'k.1*Load' t.csv
}

@test "--fit refuses a constant that is named nearly like a column" {
    law 20 p,q,r,s 'p * q' | headed 'Pressure,area,flow (m/s),x1,force' >t.csv
    refuses 1 "'presure'.*'Pressure'" symreg --fit 'presure*area' t.csv
    refuses 1 "'aera'.*'area'" symreg --fit 'k*area + aera' t.csv
    refuses 1 "'pres'.*'Pressure'" symreg --fit 'k*pres*area' t.csv
    refuses 1 "'flow'.*'flow_m_s'" symreg --fit 'flow*area' t.csv
    refuses 1 "'x2'.*'x1'" symreg --fit 'a*area + b*x2' t.csv
    refuses 1 "'froce'.*'force'" symreg --fit 'froce*area' t.csv
    run -0 --separate-stderr symreg --fit 'a*exp(-k*t)' t.csv
    [[ $stderr == *"none of the formula's names is a column"* ]]
}

@test "--fit refuses a constant that is named like a column that is no input, and says why it is none" {
    printf '%s\n' Grade,depth,w,u,age,y 2,,1,5,1,3 n.d.,,2,6,2,5 4,8,1,9,3,7 >t.csv
    refuses 1 "'grade'.*'Grade', which is not a column of numbers" symreg -q --fit 'age + grade' t.csv
    refuses 1 "'depth'.*'depth', which is missing in most rows" symreg -q --fit 'age*depth' t.csv
    refuses 1 "'u'.*'u', which is ignored" symreg -q --ignore u --fit 'a*age + b*u' t.csv
    refuses 1 "'W'.*'w', which holds the weights" symreg -q --weights w --fit 'a*age*W' t.csv
    refuses 1 "'y'.*'y', which is the target" symreg -q --fit 'a*age + y' t.csv
}

@test "--fit keeps a short constant that is like a column by chance" {
    law 20 p,q,r '3 * p + 2' >law.csv
    for header in x,A,B,y X,A,B,Y X,K1,k2,b; do
        headed $header <law.csv >t.csv
        fits 'a*x + b'
        [[ $stderr == *"'b' is fitted as a constant, and is not the column"* ]]
        fits 'k1*x + c'
    done
    fits 'a*X + k2' --ignore k2
    headed A,B,C,y <law.csv >t.csv
    fits 'a*A + b*B + c*C + d'
    [ -z "$stderr" ]
    fits 'k1*a + k2'
    law 20 x,A,B '3 * 0.5 * x / (1 + 0.5 * x)' >t.csv
    fits 'a*b*x/(1 + b*x)'
    law 20 r '6 / r^2' | headed r,g >t.csv
    fits 'G*M/r**2'
    fits 'G/r**2'
    [[ $stderr == *"'G' is fitted as a constant, and is not the column 'g'" ]]
}

@test "--fit reads a short name as a column where it cannot be a constant" {
    law 20 x,T 'x + 2 * exp(-0.5 * T) + 3' | headed x,T,C >t.csv
    fits 'x + a*exp(-k*t) + c'
    [[ $stderr == *"'t' is read as the column 'T'"*"'c' is fitted as a constant"* ]]
    law 20 U,V,B 'U + 2 * V + 3' >t.csv
    fits 'u + k*v + b'
}

@test "--fit keeps constants that are named after their columns" {
    law 20 temp '2 * exp(0.5 * temp) + 3 * (temp - 1)' | headed temp,yield >t.csv
    fits 'yield0*exp(k_temp*temp) + slope*(temp - temp0)'
    [ -z "$stderr" ]
    law 20 Load '4 * Load' >t.csv
    fits 'load*Load'
}

@test "a bad formula is refused with its place" {
    law 5 mass,g 'mass * g' >t.csv
    refuses 2 "expected an operator at 'g' .character 6" symreg --eval 'mass g' t.csv
    refuses 2 "ends where" symreg --fit 'sqrt(mass' t.csv
    refuses 2 "no function 'sqr'.*sqrt" symreg --eval 'sqr(mass)' t.csv
    refuses 1 "'mas'.*did you mean 'mass'" symreg --eval 'mas*g' t.csv
}

@test "a product of powers is found, with its constant as a person writes it" {
    law 30 q,idle,r 'q / (4 * pi * r^2)' >t.csv
    run -0 symreg t.csv
    [ "$(first formula)" = "q/(4*pi*r**2)" ]
    [ "$(first size),$(first status)" = 9,explained ]
}

@test "laws with roots, exponentials, logarithms and waves are found, and hold at other rows" {
    for truth in 'a / sqrt(1 - b^2 / 30)' '2.5 * a * exp(-b / a)' 'a * log(1 + b)' '1.7 * sin(2.3 * a + 0.4) + b' 'a^1.37'; do
        law 140 a,b "$truth" >all.csv
        run -0 symreg <(head -n 41 all.csv)
        number_holds "$(first size) <= 13"
        symreg --eval "$(first formula)" all.csv | columns_agree y _prediction
    done
}

@test "with noise the search stops at the law, and does not depend on the threads" {
    law 40 a,b 'a / (1 + b)' 0.01 >t.csv
    # Under the sanitizers the whole search would take a minute.
    run -0 symreg ${MOP_TEST_EFFORT:+--max-size=7} --threads 3 t.csv
    [ "$(first formula)" = "a/(1 + b)" ]
    [ "$(symreg ${MOP_TEST_EFFORT:+--max-size=7} --threads 1 t.csv)" = "$output" ]
}

@test "the front falls in error as it grows, and each size and error is that of the printed formula" {
    law 25 a,b 'a * b + 3 / b' >t.csv
    symreg t.csv >front.csv
    tail -n +3 front.csv | sort -c -t, -k2,2n -u
    tail -n +3 front.csv | sort -c -t, -k3,3gr
    while IFS=, read -r formula size rmse _; do
        formula=${formula//\"/}
        [ "$(sed -E 's/(^|\()-([0-9])/\2/g' <<<"$formula" | grep -oE '[0-9.]+(e-?[0-9]+)?|[a-z]+|\*\*|[-+*/]' | wc -l)" = "$size" ]
        close_to "$rmse" "$(symreg --eval "$formula" t.csv | awk -F, 'NR > 1 { s += ($3 - $4)^2 } END { printf "%.15g", sqrt(s / 25) }')"
    done < <(tail -n +2 front.csv)
}

@test "a large table is searched on a sample, and fitted on every row" {
    law 6000 a '1.234567 * a^2' >t.csv
    run -0 symreg t.csv
    [ "$(first formula)" = "1.234567*a**2" ]
}

@test "--ops and --max-size are kept to, and --time-limit gives the best so far" {
    law 40 a,b 'exp(a) * sin(3 * b)' >t.csv
    run -0 symreg --ops add,mul --max-size 7 --time-limit 0.3 t.csv
    [ "$(first status)" = limit ]
    [ "$(column_of size | sort -n | tail -n 1)" -le 7 ]
    [ "$(column_of formula | grep -cE '/|exp|sin| - ')" = 0 ]
    run -0 interrupted INT symreg --ops add,mul t.csv
    [ "$(first status)" = interrupted ]
}

@test "--units tell apart what the data cannot" {
    law 12 l,t 'l / t' | awk -F, -v OFS=, '{ print NR == 1 ? "m" : $1, $0 }' >t.csv
    for method in auto exact strech; do
        run -0 symreg --method $method --units 'm=kg,l=m,t=s' --units 'y=J*Hz/N' t.csv
        [ "$(first formula)" = l/t ]
    done
    refuses 2 "'t' has none" symreg --units m=kg,l=m,y=m/s t.csv
    refuses 2 'no unit' symreg --units 'm=kg+s' t.csv
}

@test "awkward tables get a sensible answer" {
    printf 'a,y\n1,7\n2,7\n3,7\n' >constant.csv
    printf 'a,y\n1,0\n2,0\n3,0\n' >zero.csv
    printf 'a,y\n3,7\n' >one.csv
    printf 'name,a,same,fixed,y\nu,-2,-2,1,-6\nv,0,0,1,0\nw,,,1,5\nx,1,1,1,3\nz,4,4,1,12\nq,5,5,1,15\n' >mixed.csv
    law 12 a,b 'a * b' | awk -F, 'NR == 1 { print; next } { print $1 "e-30," $2 "e30," $3 "e30" }' >huge.csv
    for case in constant:7 zero:0 one:7 'mixed:3*a' 'huge:1e30*a*b'; do
        run -0 --separate-stderr symreg "${case%:*}.csv"
        [ "$(first formula | sed 's/"//g; s/\.0$//')" = "${case#*:}" ]
    done
    for table in constant zero one mixed huge; do
        symreg -q --method exact $table.csv | column rmse | sed -n 1p | grep -q '[0-9]'
    done
    printf 'a,y\n1,u\n2,v\n' >text.csv
    refuses 1 text.csv symreg -q --target y text.csv
}

@test "remarks and empty columns after the target are passed over, but a slip in it is not" {
    printf 'a,y,remarks,\n1,3,checked,\n2,6,,\n4,12,redone,\n5,15,,\n' >t.csv
    run -0 --separate-stderr symreg t.csv
    [ "$(first formula)" = '3*a' ]
    [[ $stderr == *"'remarks' is not a column of numbers"* ]]
    printf 'a,b,y\n1,2,3\n2,4,6\n4,8,l2\n5,10,15\n' >slip.csv
    refuses 1 "slip.csv:4: 'l2' in column 'y'" symreg slip.csv
}

@test "a formula is defined at a row that the sample lacks" {
    { law 3000 a,b 'sqrt(a - b + 4)' && echo 1.5,4.9,0.77 && echo 1.01,5.02,0; } >t.csv
    run -0 symreg --time-limit 0.5 t.csv
    while read -r formula; do
        [ "$(symreg --eval "${formula//\"/}" t.csv | column _prediction | grep -c '[0-9]')" = 3002 ]
    done < <(column_of formula)
}

@test "--weights and --target say what to explain" {
    { law 12 a,y0 'a * y0' | sed '1s/.*/a,b,c,w/; 2,$s/$/,1/' && echo 2,2,100,0; } >t.csv
    run -0 symreg -q --weights w --target b t.csv
    [ "$(first formula)" = c/a ]
}

@test "the C form compiles to the same values, and the other forms hold the formula" {
    law 20 a,b 'sqrt(a) / (2 * b)' >t.csv
    { symreg --format c t.csv && echo 'int main(void) { return fabs(predict_y(9, 3) - 0.5) > 1e-12; }'; } >law.c
    cc law.c -lm -o law
    ./law
    [ "$(symreg --format json t.csv | jq -r '.[0].formula')" = 'sqrt(a)/(2*b)' ]
    [[ $(symreg --format latex t.csv) == '\frac{\sqrt{a}}{2'*'b}' ]]
    [ "$(symreg --format dot t.csv | grep -c -- '->')" = 5 ]
}

@test "exact proves the best tree and its constants, within the bounds given" {
    law 10 a,b '(a + 1.5) / (b - 0.25)' 0.0001 >t.csv
    run -0 symreg --method exact t.csv
    [ "$(first status)" = optimal ]
    close_to "$(first rmse)" "$(symreg --fit '(a + c)/(b - d)' t.csv | column rmse)" 1e-8
    law 10 a '2.6 * a' >t.csv
    run -0 symreg --method exact --depth 1 --ops mul --integer-constants t.csv
    [ "$(first formula)" = '3*a' ]
    run -0 symreg --method exact --depth 1 --ops mul --constants 2.5 t.csv
    [ "$(first formula)" = '2.5*a' ]
    run -0 symreg --method exact --depth 1 --ops mul --values 10 t.csv
    close_to 10 "$(symreg --eval "$(first formula)" t.csv | column _prediction | sort -g | tail -n 1)" 1e-4
}

@test "exact says how far it got when it is cut short" {
    law 10 a,b,c 'sin(a * b * c)' >t.csv
    run -0 symreg --method exact --depth 5 --time-limit 0.5 t.csv
    [[ $(first status) == exhausted-*size-[0-9]* ]]
    refuses 2 'need --method exact' symreg --depth 2 t.csv
    refuses 2 'lower first' symreg --method exact --constants 3:1 t.csv
}

@test "strech builds a deep tree step by step, and traces the steps" {
    law 12 h,e,d 'h / (e * d * d) * h' >t.csv
    run -0 --separate-stderr symreg --verbose --method strech --ops mul,div --start 'h/(e*d)' t.csv
    [[ $stderr == *'step 1: h/(e*d) | start'*'step 2: '*' -> '* ]]
    number_holds "$(first rmse) < 1e-12"
    [ "$(first status)" = local ]
    run -0 symreg --method strech --ops mul,div --start 'h/(e*d)' --distance 2 t.csv
    [ "$(column_of size | sort -n | tail -n 1)" = 5 ]
}

@test "a formula becomes a polynomial program with the same values" {
    law 8 a,b 'a + b' >t.csv
    for formula in 'a*b - 2*b/3 + pi' 'a/(b + a**2) - sqrt(a*b)' 'abs(a - b)*(a + 1)**-2' '-(a + b)**(3/2) + exp(1)*b**(-1/3)' \
        '(a + b + 1)*(a - b + 2)*(a*b - 3)*(b - 4)'; do
        symreg --fit="$formula" --format mop t.csv >law.mop
        symreg --eval="$formula" t.csv | sed 1d | while IFS=, read -r a b _ value; do
            close_to "$(mopcat --bound "a=$a:$a" --bound "b=$b:$b" law.mop | mopsolve | column _objective)" "$value" 1e-5
        done
    done
    refuses 1 'has exp.*--ops' symreg --fit 'exp(a)' --format mop t.csv
    refuses 1 'no simple fraction' symreg --fit 'a**b' --format mop t.csv
    refuses 1 'may be unbounded' symreg --fit '1/(a - 3)' --format mop t.csv
}
