# From measure.py's rows: each peer's time over mopsolve's, where the peer takes `shortest` seconds or more,
# which is 0.1 unless it is given. A time-out counts at its limit. `milp` is the better of HiGHS and SCIP. `alone`
# counts the cases that only the peer proves.
function compare(peer, name, time, done) {
    proofs[peer] += done
    alone[peer] += done && !proved[name]
    if (time < shortest) return
    if (!cases[peer]++ || time / ours[name] < least[peer]) least[peer] = time / ours[name]
    logs[peer] += log(time / ours[name])
}

BEGIN { FS = ","; if (shortest == "") shortest = 0.1 }
$1 == "case" { next }
{ done = !sub(/^>/, "", $3) }
$2 == "mopsolve" { ours[$1] = $3; proved[$1] = done; next }
{ compare($2, $1, $3 + 0, done) }
($2 == "highs" || $2 == "scip") && (!($1 in best) || $3 + 0 < best[$1]) { best[$1] = $3 + 0; best_done[$1] = done }

END {
    for (name in best) compare("milp", name, best[name], best_done[name])
    print "peer,cases,mean_ratio,least_ratio,proved,alone"
    for (peer in cases)
        printf "%s,%d,%.0f,%.1f,%d,%d\n", peer, cases[peer], exp(logs[peer] / cases[peer]), least[peer],
            proofs[peer], alone[peer] | "sort"
}
