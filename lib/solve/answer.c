#include "solve/answer.h"

#include "model/evaluate.h"
#include "solve/leeway.h"
#include "solve/place.h"

struct answer answer_from_cells(const struct grid *grid, const uint32_t *cells)
{
    const struct model *model = grid->model;
    struct answer answer = {STATUS_FEASIBLE, .bound = NAN, .point = NEW(double, grid->count)};
    for (uint32_t v = 0; v < grid->count; v++)
        answer.point[v] = place_value(grid, v, (struct run){cells[v], cells[v]});
    model_evaluate(model, answer.point, NULL);

    answer.leeway = leeway_find(grid, answer.point);
    for (uint32_t v = 0; v < grid->count; v++)
        answer.point[v] = place_value(grid, v, answer.leeway[v].items[0]);
    answer.objective = model_evaluate(model, answer.point, NULL);
    return answer;
}

void answer_free(const struct grid *grid, struct answer *answer)
{
    free(answer->point);
    leeway_free(grid, answer->leeway);
}
