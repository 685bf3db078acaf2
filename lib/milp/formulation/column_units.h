/*
 * The units of an exported file. A solver's tolerances are absolute, so a variable whose range is tiny, vast
 * or far from zero gets a column for (value - origin) / unit. Units are powers of two, which round nothing.
 *
 * A solution is read back by choosing the units again. To change the choice is to change the file's format.
 */
#ifndef MOP_MILP_FORMULATION_COLUMN_UNITS_H
#define MOP_MILP_FORMULATION_COLUMN_UNITS_H

#include "base/interval.h"
#include "model/linear/program.h"

struct column_units {
    double origin, unit;
};

#define OWN_UNITS ((struct column_units){0, 1})

static inline bool units_are_own(struct column_units units)
{
    return units.origin == 0 && units.unit == 1;
}

static inline double units_to_column(struct column_units units, double value)
{
    return (value - units.origin) / units.unit;
}

static inline double units_to_value(struct column_units units, double column)
{
    return units.origin + units.unit * column;
}

/* What the choice depends on. */
struct value_sizes {
    struct interval bounds;
    double
        detail; /* the size of what the trees tell apart: see margin_detail. 0 if no block has the variable */
    double cost;
    bool whole;
};

/*
 * A faint cost reaches further through the rows. A variable that has one and is unbounded, as a distance is,
 * takes a range from its rows, and passes the cost on to their other variables. `values` is by variable.
 */
void units_follow_rows(const struct program *program, struct value_sizes *values);

/* A whole number stays whole, with a unit of 1, unless its range is too vast for a solver to count. */
struct column_units units_choose(struct value_sizes values);

#endif
