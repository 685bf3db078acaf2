# What the pictures share. The first argument is the file to draw, whose ending gives its kind.
# The caller may set `width` and `height`, in pixels.
if (!exists("width")) { width = 800 }
if (!exists("height")) { height = 500 }
kind = ARG1[strlen(ARG1) - 2:]
if (kind eq "png") { set terminal pngcairo size width, height noenhanced font "sans,10" }
if (kind eq "pdf") { set terminal pdfcairo size width / 100.0, height / 100.0 noenhanced font "sans,10" }
if (kind ne "png" && kind ne "pdf") { set terminal svg size width, height noenhanced background "white" }
set output ARG1
set datafile separator comma

# Colours that stay apart under colour blindness.
colours = "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9"
do for [i = 1:words(colours)] { set linetype i linecolor rgb word(colours, i) linewidth 2 pointtype 7 }
set border 3
set tics nomirror out
set grid linecolor rgb "#dddddd" linetype 1 linewidth 0.5
