# gnuplot -c performance.gp PICTURE TIMES, where TIMES has the columns case, solver and seconds, and ">" marks a
# time-out. A performance profile: for each factor, the share of a solver's cases that it proves within that
# factor of the fastest solver's time.
call "style.gp" ARG1
table = "'" . ARG2 . "'"
solvers = system("awk -F, 'NR > 1 && !seen[$2]++ { print $2 }' " . table)
best = "NR == FNR { if ($3 + 0 > 0 && (!($1 in best) || $3 < best[$1])) best[$1] = $3; cases += $2 == solver; next }"
own = "$2 == solver && $3 + 0 > 0 { print $3 / best[$1] \",\" 1 / cases }"
steps(solver) = sprintf("< awk -F, -v solver=%s '%s %s END { print \"1,0\\n1e5,0\" }' %s %s", solver, best, own, table, table)

set title "Performance profile"
set xlabel "time, as a multiple of the fastest solver's"
set ylabel "share of cases proved"
set logscale x
set xrange [0.9:1e4]
set yrange [0:1.05]
set key left center
plot for [solver in solvers] steps(solver) using 1:2 smooth cumulative with steps title solver
