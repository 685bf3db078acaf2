# Checks the rows of measure.sh, and sums them up by shape.

function complain(instance, what) {
    print instance ": " what >"/dev/stderr"
    failed = 1
}

function below(a, b) {
    return a < b - 1e-6 * (b < 0 ? -b : b)
}

function append(list, item) {
    if (!((list, item) in listed))
        items[list, ++count[list]] = item
    listed[list, item]
}

# No relaxation beats the hull's. Some equal it, and those by boxes do where an arc has one tree.
function check_relaxation(instance, method,    hull, own, same) {
    hull = relaxation[instance, "hull"]
    own = relaxation[instance, method]
    same = method ~ /^(flow|separate)$/ || (method ~ /^(mc|dcc|dlog)$/ && shape_of[instance] ~ /-1$/)
    if (below(hull, own) || (same && below(own, hull)) || below(optimum[instance], own))
        complain(instance, "the relaxation of " method " is " own ", and the hull's is " hull)
}

function gap_cell(shape, method) {
    if (!gap[shape, "hull"] || !((shape, method) in gap))
        return "-"
    return sprintf("%.2f", gap[shape, method] / gap[shape, "hull"])
}

function time_cell(shape, method,    late) {
    late = unfinished[shape, method]
    return sprintf("%.2f%s", seconds[shape, method] / runs[shape, method], late ? "(" late ")" : "")
}

function print_table(title, timed,    s, m, shape, method) {
    printf "%s\n%-6s", title, "C-D-T"
    for (m = 1; m <= count["methods"]; m++)
        printf " %9s", items["methods", m]
    for (s = 1; s <= count["shapes"]; s++) {
        printf "\n%-6s", shape = items["shapes", s]
        for (m = 1; m <= count["methods"]; m++) {
            method = items["methods", m]
            printf " %9s", timed ? time_cell(shape, method) : gap_cell(shape, method)
        }
    }
    print ""
}

{
    shape = $1
    sub(/-[0-9]+$/, "", shape)
    shape_of[$1] = shape
    append("shapes", shape)
    append("methods", $2)
    runs[shape, $2]++
    seconds[shape, $2] += $5
    unfinished[shape, $2] += $4 == ""
}

$3 != "" { relaxation[$1, $2] = $3 }
$4 != "" && !($1 in optimum) { optimum[$1] = $4 }
$4 != "" && (below($4, optimum[$1]) || below(optimum[$1], $4)) {
    complain($1, $2 " finds " $4 ", and another method " optimum[$1])
}

END {
    for (pair in relaxation) {
        split(pair, key, SUBSEP)
        if (!(key[1] in optimum)) {
            unsolved[key[1]]
            continue
        }
        check_relaxation(key[1], key[2])
        gap[shape_of[key[1]], key[2]] += optimum[key[1]] - relaxation[pair]
    }
    for (instance in unsolved)
        complain(instance, "no method proved the optimum; raise LIMIT")
    print_table("Mean gap of the relaxation, over the hull's", 0)
    print ""
    print_table("Mean CPU seconds (runs that reached the limit)", 1)
    exit failed
}
