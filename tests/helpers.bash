# Loaded by every bats file. Each test runs in an empty folder of its own, with the tools on the path.
# shellcheck shell=bash disable=SC2154,SC2034

bats_require_minimum_version 1.5.0

TESTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
FIXTURES=$TESTS/fixtures
SAMPLES=$TESTS/../samples

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# column NAME < CSV: that column's cells, for tables without quoted commas.
column() {
    awk -F, -v name="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; if (!at) exit 1; next }
        { print $at }'
}

# column_of NAME: the column in the output of the last `run`.
column_of() {
    column "$1" <<<"$output"
}

# number_holds '3.5 > 1'
number_holds() {
    awk "BEGIN { exit !($1) }" || {
        echo "false: $1" >&2
        return 1
    }
}

# close_to A B [TOLERANCE]: equal to a tolerance that is relative for numbers above 1.
close_to() {
    printf 'a,b\n%s,%s\n' "$1" "$2" | columns_agree a b "${3:-1e-9}"
}

# columns_agree A B [TOLERANCE] < CSV: two columns hold the same numbers, in at least one row.
columns_agree() {
    awk -F, -v a="$1" -v b="$2" -v tolerance="${3:-1e-9}" '
        function size(x) { return x < 0 ? -x : x }
        NR == 1 { for (i = 1; i <= NF; i++) { if ($i == a) left = i; if ($i == b) right = i }; next }
        !left || !right || $left !~ /[0-9]/ || $right !~ /[0-9]/ ||
        size($left - $right) > tolerance * (size($left) > 1 ? size($left) : 1) {
            print "line " NR ": " a " differs from " b ": " $0 > "/dev/stderr"
            bad = 1
        }
        END { exit bad || NR < 2 }'
}

# refuses STATUS PATTERN COMMAND...: the command prints nothing but one line of error that matches the
# extended regular expression, and exits with that status.
refuses() {
    local expected=$1 pattern=$2
    shift 2
    run --separate-stderr "$@"
    if [ "$status" != "$expected" ] || [ -n "$output" ] || [ "${#stderr_lines[@]}" != 1 ] ||
        ! [[ $stderr =~ $pattern ]]; then
        echo "wanted status $expected and /$pattern/; got $status and: $stderr" >&2
        return 1
    fi
}

# node_table: puts the header before rows of tree,node,left,right,variable,point,prediction.
node_table() {
    echo "tree,node,left daughter,right daughter,split var,split point,prediction"
    cat
}

# fixtures_agree FOLDER: every model in FOLDER/cases.tsv evaluates as its library predicted.
fixtures_agree() {
    local name model tolerance options count=0
    while IFS=$'\t' read -r name model tolerance options; do
        echo "case $name"
        # shellcheck disable=SC2086
        ens2mop $options "$FIXTURES/$1/$model" >case.mop || return
        mopeval --format json case.mop "$FIXTURES/$1/$name.csv.gz" |
            jq -r '"expected,_objective", (.[] | "\(.expected),\(._objective)")' |
            columns_agree expected _objective "$tolerance" || return
        count=$((count + 1))
    done <"$FIXTURES/$1/cases.tsv"
    [ "$count" -gt 0 ]
}

# hard_forest [VARIABLES TREES]: a model of pure noise. At its default size, no engine can finish it.
hard_forest() {
    awk -v variables="${1:-60}" -v trees="${2:-400}" '
        function draw(count) { state = (state * 16807) % 2147483647; return state % count }
        function grow(depth) {
            if (!depth) { print "leaf", draw(2001) / 1000 - 1; return }
            print "split x" draw(variables), "<=" draw(20)
            grow(depth - 1); grow(depth - 1)
        }
        BEGIN {
            state = 1; print "mop 1"
            for (v = 0; v < variables; v++) print "var x" v, "real"
            print "output f\nmaximize f"
            for (t = 0; t < trees; t++) { print "tree f"; grow(4) }
            print "end"
        }'
}

# interrupted SIGNAL COMMAND...: runs a tool, and signals it once it has used a third of a second, itself or
# by waiting for a child.
interrupted() {
    "${@:2}" &
    local tool=$! stat
    while read -ra stat <"/proc/$tool/stat" && ((stat[13] + stat[14] < 33)) &&
        ! grep -qs "^PPid:[[:space:]]*$tool\$" /proc/[0-9]*/status; do
        sleep 0.05
    done
    kill -s "$1" "$tool"
    wait "$tool"
}

# solved_by SOLVER FILE: the optimum that cbc, glpsol or lp_solve finds for an MPS or LP file.
solved_by() {
    case $1:$2 in
    cbc:*) cbc "$2" solve solution solved.txt >/dev/null && sed -n 's/^Optimal - objective value //p' solved.txt ;;
    glpsol:*.lp) glpsol --lp "$2" -o solved.txt >/dev/null && glpsol_optimum ;;
    glpsol:*) glpsol --freemps "$2" -o solved.txt >/dev/null && glpsol_optimum ;;
    lp_solve:*) lp_solve -S3 -fmps "$2" | sed -n 's/^Value of objective function: //p' ;;
    esac
}

glpsol_optimum() {
    grep -q 'Status:.* OPTIMAL' solved.txt && sed -n 's/^Objective: *obj = \([^ ]*\).*/\1/p' solved.txt
}

# band N WIDTH: a polynomial in N binaries, each product within WIDTH + 1 neighbours, as a model.
band() {
    awk -v n="$1" -v width="$2" 'function weight() { state = (state * 16807) % 2147483647; return state % 19 - 9 }
        BEGIN {
            state = 7; print "Minimize\n obj:"
            for (i = 0; i < n; i++) {
                printf " %+d x%d", weight(), i
                for (k = 1; k <= width && i + k < n; k++) printf " %+d x%d x%d", weight(), i, i + k
                if (i + width < n) printf " %+d x%d x%d x%d", weight(), i, i + 1, i + width
                print ""
            }
            print "Subject To\nBinaries"
            for (i = 0; i < n; i++) print " x" i
            print "End"
        }' | lp2mop
}

# relaxed [OPTION...] < MODEL: the value of its relaxation in MPS's sense, by glpsol.
relaxed() {
    mop2lp --relax "$@" >relaxed.mps && solved_by glpsol relaxed.mps
}

# least_over_binaries MODEL N: the least objective at any point of x0, ..., xN-1.
least_over_binaries() {
    awk -v n="$2" 'BEGIN {
        for (i = 0; i < n; i++) printf "x%d%s", i, i < n - 1 ? "," : "\n"
        for (p = 0; p < 2 ^ n; p++) for (i = 0; i < n; i++) printf "%d%s", int(p / 2 ^ i) % 2, i < n - 1 ? "," : "\n"
    }' | mopeval "$1" | column _objective | sort -g | sed -n 1p
}

# fact NAME < MODEL: one line of mopinfo.
fact() {
    mopinfo --format json | jq -r ".[0].$1"
}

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
