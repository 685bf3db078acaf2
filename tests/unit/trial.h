/* A model on its way through a formulation and CBC. */
#ifndef MOP_TESTS_TRIAL_H
#define MOP_TESTS_TRIAL_H

#include "backend/mip.h"
#include "check.h"
#include "milp/formulation/formulate.h"
#include "milp/formulation/hull_separation.h"

struct trial {
    struct program program;
    struct grid grid;
    struct milp milp;
    struct layout layout;
    struct mip_result result;
    struct error error;
};

void trial_start(struct trial *trial, const struct model *model, enum grid_reach reach,
                 struct formulate_options options);

/* The optimum; NaN if there is none. */
double trial_solve(struct trial *trial, const struct separator *separator);
void trial_free(struct trial *trial);

/* Solves the relaxation; with `random`, under random costs on the cells, coordinates and faces. */
double relax(const struct model *model, enum formulation formulation, struct random *random, bool *integral);

#endif
