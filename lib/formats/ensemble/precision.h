/*
 * Each library's comparison, as the cut c for which it holds of a double x exactly when x <= c.
 * A threshold at the end of the single-precision range gives an infinite cut: libraries use those to set
 * missing values apart, and the numbers beyond them are no input. NaN gives NaN.
 */
#ifndef MOP_FORMATS_ENSEMBLE_PRECISION_H
#define MOP_FORMATS_ENSEMBLE_PRECISION_H

/* x < threshold */
double cut_below(double threshold);

/* (float)x <= threshold */
double cut_single_at_most(double threshold);

/* (float)x < threshold */
double cut_single_below(double threshold);

#endif
