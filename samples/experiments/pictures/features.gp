# gnuplot -c features.gp PICTURE SWEEP, where SWEEP is from `mopsolve MODEL | mopeval --sweep MODEL`.
# A panel for each bounded number: the objective as it alone moves, and the range of the optimum.
set datafile separator comma
names = ""
last = ""
set table "/dev/null"
plot ARG2 using (name = strcol("_variable"), name ne last && strcol("_label") eq "" ? \
    names = names . " \"" . (last = name) . "\"" : 0, 0) with table
unset table
across = words(names) < 3 ? words(names) : 3
down = (words(names) + across - 1) / across
width = 330 * across
height = 240 * down + 30
call "style.gp" ARG1

stats ARG2 using "_objective" nooutput
low = STATS_min - 0.05 * (STATS_max - STATS_min)
high = STATS_max + 0.05 * (STATS_max - STATS_min)
set autoscale xfix
unset key
set multiplot layout down, across title "The objective as one feature leaves the optimum"
do for [i = 1:words(names)] {
    own(value) = strcol("_variable") eq word(names, i) ? value : NaN
    set xlabel word(names, i)
    stats ARG2 using (own(column("_upper"))):(own(column("_lower"))) nooutput
    step = 10 ** floor(log10((STATS_max_x - STATS_min_y) / 2.5 + 1e-300))
    set xtics step * ceil((STATS_max_x - STATS_min_y) / 5 / step + 1e-9)
    plot [][low:high] ARG2 using (own(column("_lower"))):"_objective" with steps linetype 1, \
        "" using (own(column("_upper"))):"_objective" with fsteps linetype 1, \
        "" using (column("_here") == 1 ? own((column("_lower") + column("_upper")) / 2) : NaN):"_objective" \
            with points linetype 2 pointsize 1.2
}
unset multiplot
