# For each solver's column of times: how many are within the limit, and their geometric mean and greatest.
BEGIN { FS = OFS = "," }
NR == 1 { columns = split($0, names); next }
{
    for (i = 2; i <= NF; i++) {
        solved[i] += !sub(/^>/, "", $i)
        logs[i] += log($i)
        if ($i + 0 > most[i]) most[i] = $i + 0
    }
}
END {
    print "solver,programs,solved,mean_seconds,most_seconds"
    for (i = 2; i <= columns; i++) print names[i], NR - 1, solved[i] + 0, sprintf("%.3g", exp(logs[i] / (NR - 1))), most[i]
}
