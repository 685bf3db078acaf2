/* The readers of solution files, one file for each solver, and what they share. */
#ifndef MOP_MILP_SOLUTION_SOLUTION_READER_H
#define MOP_MILP_SOLUTION_SOLUTION_READER_H

#include "milp/solution/solution.h"

enum { MOST_WORDS = 10 };

struct reading {
    struct input *input;
    struct solution *solution;
    const char *solver;
    char *words[MOST_WORDS]; /* of the line that was last split; those beyond the count are empty */
    size_t word_count;
};

struct solution_reader {
    const char *solver;

    /* Looks at the start of the input, from its first word up to a NUL. */
    bool (*recognises)(const char *start);
    bool (*read)(struct reading *reading);

    double resolution; /* as in struct solution */
};

extern const struct solution_reader CBC_SOLUTION, CPLEX_SOLUTION, GLPK_RAW_SOLUTION, GLPK_SOLUTION,
    GUROBI_JSON_SOLUTION, GUROBI_SOLUTION, HIGHS_PRETTY_SOLUTION, HIGHS_SOLUTION, LP_SOLVE_SOLUTION,
    SCIP_SOLUTION;

/* The next line that is not blank, without its leading blanks. NULL at the end. */
char *reading_line(struct reading *reading);

/* Cuts a line into reading->words. */
void reading_split(struct reading *reading, char *line);

/* Adds a column's value. The name must be one that mop2lp could have given, or NULL. */
MUST_CHECK bool reading_add(struct reading *reading, const char *name, double value);
MUST_CHECK bool reading_add_text(struct reading *reading, const char *name, const char *value);

/* If `line` has `label`, takes the number after it for the objective. */
bool reading_objective(struct reading *reading, const char *line, const char *label);

enum verdict {
    VERDICT_POINT,
    VERDICT_INFEASIBLE,
    VERDICT_UNBOUNDED,
    VERDICT_INFEASIBLE_OR_UNBOUNDED,
    VERDICT_NO_POINT
};

/* What a solver's words for its status amount to. */
enum verdict verdict_of(const char *status);

/* Fails with FAULT_NO_POINT unless there is a point. */
MUST_CHECK bool reading_verdict(struct reading *reading, enum verdict verdict);

#define reading_cut_off(reading) \
    input_fail((reading)->input, "the solution stops short; is the file cut off?")

#endif
