#include "trial.h"

#include <stdio.h>

void trial_start(struct trial *trial, const struct model *model, enum grid_reach reach,
                 struct formulate_options options)
{
    *trial = (struct trial){0};
    grid_build(&trial->grid, model, reach);
    if (!program_build(&trial->program, model, &trial->error) ||
        !formulate(&trial->milp, &trial->layout, &trial->program, &trial->grid, &options, &DEFAULT_CONTEXT,
                   &trial->error)) {
        printf("Bail out! %s\n", trial->error.message);
        exit(EXIT_FAILURE);
    }
}

static void separate(const void *separator, const double *solution, struct milp *cuts)
{
    separator_cut(separator, solution, cuts);
}

double trial_solve(struct trial *trial, const struct separator *separator)
{
    struct mip_callbacks callbacks = {NULL, separator ? separate : NULL, separator};
    bool ok = mip_solve(&trial->milp, &callbacks, &DEFAULT_CONTEXT, &trial->result, &trial->error);
    CHECK(ok && trial->result.status != MIP_STOPPED, "CBC failed: %s", trial->error.message);
    return ok && trial->result.status == MIP_OPTIMAL ? trial->result.value : NAN;
}

void trial_free(struct trial *trial)
{
    free(trial->result.solution);
    layout_free(&trial->layout);
    milp_free(&trial->milp);
    grid_free(&trial->grid);
    program_free(&trial->program);
}

double relax(const struct model *model, enum formulation formulation, struct random *random, bool *integral)
{
    struct trial trial;
    trial_start(&trial, model, GRID_MISSING, (struct formulate_options){(int)formulation, 0.01});
    EACH (column, trial.milp.columns) {
        column->integer = false;
        if (random && strchr("bcy", column->name.letter))
            column->cost = random_unit(random) - 0.5;
    }
    double value = trial_solve(&trial, NULL);
    *integral = !isnan(value);
    for (size_t j = 0; *integral && j < trial.milp.columns.count; j++)
        *integral = fabs(trial.result.solution[j] - round(trial.result.solution[j])) < 1e-7;
    trial_free(&trial);
    return value;
}
