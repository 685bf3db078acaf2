#include "solve/answer.h"

#include "backend/lp.h"
#include "model/evaluate.h"
#include "model/linear/auxiliary.h"
#include "presolve/binary_products.h"
#include "search/fixed_leaves/ranging.h"
#include "solve/representative.h"
#include "solve/shorten_numbers.h"

bool answer_load_backend(const struct program *program, struct error *error)
{
    return !(program_has_terms(program) || model_is_spatial(program->model)) || lp_load_backend(error);
}

void answer_mark_tied(const struct program *program, const struct model *model, bool *tied)
{
    if (!program || model_has_inner_links(model) || model_is_spatial(model))
        model_mark_algebraic(model, tied);
    else
        program_mark_read(program, tied);
}

void answer_find_ranges(struct answer *answer, const struct grid *grid)
{
    model_evaluate(grid->model, answer->point, NULL);
    answer->ranges = ranging_find(grid, answer->point);
    for (uint32_t v = 0; v < grid->count; v++)
        if (!answer->tied[v])
            answer->point[v] = representative_value(grid, v, answer->ranges[v].items[0]);
}

struct answer answer_from_point(const struct program *program, const struct grid *grid, const double *point,
                                double most_loss, const struct context *context)
{
    struct answer answer = {STATUS_FEASIBLE, .bound = NAN,
                            .point = memory_copy(point, grid->count, sizeof *point),
                            .tied = NEW(bool, grid->count)};
    bool linked = model_has_inner_links(grid->model);
    answer_mark_tied(program, grid->model, answer.tied);
    answer_find_ranges(&answer, grid);
    if (linked || model_has_products(grid->model) || model_leaves(grid->model) == LEAVES_CURVED)
        shorten_point(grid, answer.ranges, answer.tied, context->tuning, answer.point);
    else if (model_leaves(grid->model) == LEAVES_LINEAR)
        polish_in_leaves(grid, answer.ranges, most_loss, context, answer.point);
    else if (program_has_terms(program))
        polish_point(program, grid, answer.ranges, most_loss, context, answer.point);
    answer.objective = model_evaluate(grid->model, answer.point, NULL);
    return answer;
}

void answer_free(const struct grid *grid, struct answer *answer)
{
    free(answer->point);
    free(answer->tied);
    ranging_free(grid, answer->ranges);
}
