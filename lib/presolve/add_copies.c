#include "presolve/add_copies.h"

#include "presolve/copies/implied_rows.h"
#include "presolve/replace.h"

static bool has_two_forests(struct presolver *presolver)
{
    size_t forests = 0;
    for (size_t k = 0; presolver->model->outputs.count > 1 && k < presolver->model->outputs.count; k++)
        forests +=
            presolver_uses(presolver)->sums[k].blocks && use_is_read(&presolver_uses(presolver)->outputs[k]);
    return forests > 1;
}

/* A row that always holds and reads the copies, so that their leaves still tell points apart. */
static struct constraint row_of_members(const struct forest_terms *terms, const struct copies *copies)
{
    struct constraint row = {.lower = 0};
    EACH (sum, terms->sums) {
        EACH (member, sum->members) {
            const struct output_sum *output = &copies->model->outputs.items[member->index];
            polynomial_add_linear(&row.body, 1, (struct symbol){SYMBOL_OUTPUT, member->index});
            polynomial_add(&row.body, -1, &output->terms);
            row.lower -= 2 * copies_size(copies, member->index) / fabs(output->divisor);
        }
    }
    return row;
}

static void replace_objective(struct model *model, struct forest_terms *terms, struct constraint members)
{
    polynomial_free(&model->objective);
    model->objective = forest_terms_install(terms, model);
    if (!members.body.terms.count)
        return;
    struct constraint *row = model_add_constraint(model, "copies");
    row->body = members.body;
    row->lower = members.lower;
}

static implied_row_list find_rows(struct presolver *presolver, struct copies *copies)
{
    if (presolver->has_implied_rows)
        return (implied_row_list){0};
    bool *lone = rows_mark_lone_forests(presolver);
    implied_row_list rows = implied_rows_find(copies, lone, presolver->options.several_points);
    free(lone);
    return rows;
}

size_t presolve_add_copies(struct presolver *presolver)
{
    bool several = presolver->options.several_points;
    if (!has_two_forests(presolver) || (several && presolver->has_implied_rows))
        return 0;
    struct copies copies;
    struct forest_terms objective = {0};
    copies_init(&copies, presolver->model, presolver->context->tuning);
    forest_terms_expand(&objective, &copies, &presolver->model->objective);
    forest_terms_add_up(&objective, &copies, several);
    struct constraint members = several ? row_of_members(&objective, &copies) : (struct constraint){0};
    implied_row_list rows = find_rows(presolver, &copies);
    copies_free(&copies);

    size_t count = objective.sums.count + rows.count;
    presolver->has_implied_rows |= rows.count || members.body.terms.count;
    if (objective.sums.count)
        replace_objective(presolver_edit(presolver), &objective, members);
    if (rows.count)
        implied_rows_install(&rows, presolver_edit(presolver));
    forest_terms_free(&objective);
    return count;
}
