/* What the readers of LP, PIP, OPB and MPS files share: building a model by the conventions of solvers. */
#ifndef MOP_FORMATS_PROBLEM_PROBLEM_BUILDER_H
#define MOP_FORMATS_PROBLEM_PROBLEM_BUILDER_H

#include "io/input.h"
#include "model/model.h"

/* A model that is being read. */
struct problem_builder {
    struct input *input;
    struct model *model;
    size_t line; /* of the word last taken, which is behind the input's if the reader looks ahead */
    index_list last_factor; /* by variable: where it last stood among some polynomial's factors */
};

#define problem_fail(problem, ...) \
    fail_at((problem)->input->error, (problem)->input->name, (problem)->line, __VA_ARGS__)

/* Finds a variable, or adds it as a real number that is assumed not to be negative. */
MUST_CHECK bool problem_variable(struct problem_builder *problem, const char *name, uint32_t *index);

static inline struct variable *problem_at(const struct problem_builder *problem, uint32_t index)
{
    return &problem->model->variables.items[index];
}

/* Bounds and limits of size 1e20 or more are infinite, as solvers take them. */
MUST_CHECK bool problem_set_lower(struct problem_builder *problem, uint32_t variable, double lower);
MUST_CHECK bool problem_set_upper(struct problem_builder *problem, uint32_t variable, double upper);
MUST_CHECK bool problem_set_limits(struct problem_builder *problem, struct constraint *constraint,
                                   double lower, double upper);

/* Makes a variable an integer, and narrows it to 0 and 1. */
void problem_make_binary(struct problem_builder *problem, uint32_t variable);

/* Appends a constraint. Without a name it is called c1, c2, ... by its place. */
struct constraint *problem_add_constraint(struct problem_builder *problem, const char *name);

/* Multiplies the last term by a power of a variable, which it may have already. */
MUST_CHECK bool problem_multiply(struct problem_builder *problem, struct polynomial *polynomial,
                                 uint32_t variable, double power);

/* Drops the last term if it is 0, and moves it to the constant if it has no factors. */
MUST_CHECK bool problem_end_term(struct problem_builder *problem, struct polynomial *polynomial);

/* Refuses a feature that a model cannot hold. `what` is a plural. */
#define problem_refuse(problem, what) \
    input_fail((problem)->input, "%s are not supported; state them with binaries and constraints", what)

#endif
