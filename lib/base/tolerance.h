/*
 * The tolerances that a status or a printed point depends on. Unless it says otherwise, each is a share of
 * the size of the terms that it is applied to, so that a change of units changes no answer.
 */
#ifndef MOP_BASE_TOLERANCE_H
#define MOP_BASE_TOLERANCE_H

/*
 * A few units in the last place. Decimal data are rounded when they are read, so 0.1 + 0.2 <= 0.3 is false in
 * doubles. A row that fails by no more than this share of its terms has not been shown to fail.
 */
#define DATA_ROUNDING 0x1p-50

/* What rounding adds up to in a long sum, or in the solution of an LP. Scores this close count as equal. */
#define SUM_ROUNDING 0x1p-44

/*
 * How far a printed point may break a row, as a share of the row's terms that have a real variable. An
 * equation seldom has a solution in doubles, and the local solver gets no nearer than this.
 */
#define FEASIBILITY_TOLERANCE 1e-12

/* Propagation widens each row by this, so that neither its own rounding nor the data's loses a point. */
#define PROPAGATION_SLACK 1e-12

/*
 * The box search adds up many losses as large as a box's gap, and its Lagrangian bound many multipliers as
 * large as the forest's range. These shares of them are far more than the rounding, and are given back to the
 * bound.
 */
#define LOSS_ROUNDING 1e-9
#define MULTIPLIER_ROUNDING 1e-12

/*
 * A value this near to a threshold that it must not touch could owe its place to the rounding in a row. That
 * only decides when rationals are consulted, and never what is feasible.
 */
#define THRESHOLD_NEARNESS 1e-9

/* A printed value keeps this far from such a threshold, if that costs less than the gap. */
#define THRESHOLD_CLEARANCE 1e-6

/* The next double after 0 vanishes in any product, so a value that must pass 0 does so by this much. */
#define UNDERFLOW_MARGIN 1e-270

/* The share of the objective that a point with products may give up for the sake of short numbers. */
#define SHORTENING_LOSS 1e-10

/*
 * What the LP back end is asked for on a scaled LP. Its answers are checked, so this affects only the speed.
 */
#define SIMPLEX_TOLERANCE 1e-10

/* The same for the master LP of branch and price, whose rows are scaled too. */
#define MASTER_TOLERANCE 1e-9

/* The relative gap that "optimal" promises by default; and the least that the spatial engine aims for. */
#define DEFAULT_GAP 1e-6
#define LEAST_GAP 1e-9

/*
 * No relative gap can be closed around 0. The spatial engine takes an objective and a bound for 0 within this
 * share of the objective's smallest term, or of 1 if that is less.
 */
#define ZERO_GAP 1e-9

/*
 * The MIP back end's tolerances are 1e-7, on rows and on costs that are scaled to 1e4. Its verdict counts
 * where each term of a row is at least this share of the largest, and the gap at least this share of the
 * largest cost.
 */
#define MIP_RESOLUTION 1e-5
#define MIP_COST_RESOLUTION 1e-10

/*
 * What outside solvers allow, at the loosest of their defaults. Unlike the rest, these are absolute, and an
 * exported file is scaled to suit them. A row or a bound may be off by the first (HiGHS, SCIP, Gurobi). A
 * binary may be off by the second (GLPK, Gurobi, CPLEX), which moves a value by that share of its range.
 */
#define SOLVER_FEASIBILITY 1e-6
#define SOLVER_INTEGRALITY 1e-5

/* A margin in a file is this many times what those let a value stray by, as a row adds up several. */
#define SAFETY_FACTOR 10

/* The margin, as a share of the range, where straying gains a solver nothing. It costs less than the gap. */
#define TOKEN_MARGIN 1e-7

/* What the margins may cost the objective, as a share of its terms, before that is worth a warning. */
#define MARGINS_COST 1e-3

/* Solvers print values with as few as six digits, and the objective with as few as ten. */
#define PRINTED_TOLERANCE 1e-5
#define PRINTED_OBJECTIVE 1e-9

#endif
