# gnuplot -c formula.gp PICTURE FRONT FIT TARGET, where FRONT is from symreg, FIT from `symreg --eval` with its
# recommendation, and TARGET names the column that it explains.
width = 1000
call "style.gp" ARG1
set multiplot layout 1, 2 title system("sed -n '2s/,.*//p' '" . ARG2 . "' | fold -s -w 110")

set xlabel "size of the formula"
set ylabel "root mean square error"
set offsets 1, 1, graph 0.05, graph 0.05
plot ARG2 using "size":"rmse" smooth unique with steps linetype 1 notitle, \
    "" using "size":"rmse" with points linetype 1 title "front", \
    "" using "size":(column(0) == 0 ? column("rmse") : NaN) with points linetype 2 pointsize 2 title "recommended"

unset offsets
set xlabel ARG4
set ylabel "the formula's value"
plot ARG3 using ARG4:"_prediction" with points linetype 1 pointsize 0.4 notitle, \
    x with lines linecolor rgb "#888888" linewidth 1 notitle
unset multiplot
