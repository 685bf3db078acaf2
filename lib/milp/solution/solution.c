#include "milp/solution/solution.h"

#include "milp/solution/solution_reader.h"

enum { SAMPLE_SIZE = 1 << 16 };

/* In the order in which they are tried. */
static const struct solution_reader *const READERS[] = {
    &CPLEX_SOLUTION, &GUROBI_JSON_SOLUTION,  &GUROBI_SOLUTION, &GLPK_RAW_SOLUTION, &GLPK_SOLUTION,
    &HIGHS_SOLUTION, &HIGHS_PRETTY_SOLUTION, &SCIP_SOLUTION,   &CBC_SOLUTION,      &LP_SOLVE_SOLUTION,
};

static bool read_any(struct solution *solution, struct input *input)
{
    input_skip_mark(input);
    input_fill(input, SAMPLE_SIZE);
    const char *start = input->at + strspn(input->at, " \t\r\n");
    if (start == input->end)
        return input_fail(input, "is empty, where a solution is expected; did the solver find one?");
    for (size_t i = 0; i < COUNT_OF(READERS); i++) {
        if (READERS[i]->recognises(start)) {
            notice(input->context, NOTICE_DETAIL, "%s: reading a solution from %s", input->name,
                   READERS[i]->solver);
            solution->resolution = READERS[i]->resolution;
            return READERS[i]->read(&(struct reading){input, solution, READERS[i]->solver});
        }
    }
    return input_fail(input, "not a solution in a known format; sol2csv(1) says how each solver saves one");
}

bool solution_read(struct solution *solution, const char *path, const struct context *context,
                   struct error *error)
{
    struct input input;
    solution->objective = NAN;
    bool ok = input_open(&input, path, context, error) && read_any(solution, &input);
    solution->file = input.name;
    return input_close(&input) && ok;
}

void solution_free(struct solution *solution)
{
    free(solution->values.items);
}
