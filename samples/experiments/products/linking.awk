# By kind and degree: how often each relaxation is within 1e-4 of the optimum, and the mean share of the gap that
# linking closes where there is one.
function add(group) {
    if (!(group in count)) order[++groups] = group
    count[group]++
    linked[group] += $2 - $4 <= slack
    unlinked[group] += $2 - $3 <= slack
    if ($2 - $3 > slack) closed[group] += 100 * ($4 - $3) / ($2 - $3)
}
function show(group, open) {
    open = count[group] - unlinked[group]
    print group, count[group], linked[group], unlinked[group], open ? sprintf("%.1f", closed[group] / open) : ""
}
BEGIN { FS = OFS = "," }
NR > 1 {
    slack = 1e-4 * ($2 < 0 ? -$2 : $2)
    split($1, name, "_")
    add("all")
    add(name[1] name[3])
}
END {
    print "group,programs,exact_linked,exact_unlinked,gap_closed_percent"
    for (g = 2; g <= groups; g++) show(order[g])
    show("all")
}
