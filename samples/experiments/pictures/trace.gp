# gnuplot -c trace.gp PICTURE TRACE, where TRACE is from `mopsolve --trace`.
call "style.gp" ARG1
set title "The bound meets the best point"
set xlabel "seconds"
set ylabel "objective"
set logscale x
set offsets 0, 0, graph 0.05, graph 0.05
plot ARG2 using "seconds":"bound" with steps linetype 2 title "bound", \
    "" using "seconds":"objective" with steps linetype 1 title "best point"
