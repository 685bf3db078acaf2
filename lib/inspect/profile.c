#include "inspect/profile.h"

#include <float.h>

#include "model/hidden_variables.h"

enum { BATCH = 256 };

static void add_cuts(number_list *cuts, const struct block *block, const struct condition *condition)
{
    for (uint32_t i = 0; i < condition->span_count; i++) {
        PUSH(*cuts, block->spans.items[condition->first_span + i].low);
        PUSH(*cuts, block->spans.items[condition->first_span + i].high);
    }
}

/* The line goes both ways at a split on its own variable, or on one that may change with it. */
static void add_reachable_cuts(number_list *cuts, const struct model *model, const struct block *block,
                               const double *point, uint32_t v)
{
    index_list waiting = {0};
    for (uint32_t at = 0;;) {
        const struct tree_node *node = &block->nodes.items[at];
        uint32_t tested = node->condition.variable;
        if (node_is_leaf(node)) {
            if (!waiting.count)
                break;
            at = waiting.items[--waiting.count];
        } else if (tested == v || !variable_is_shown(&model->variables.items[tested])) {
            if (tested == v)
                add_cuts(cuts, block, &node->condition);
            PUSH(waiting, node->next);
            at++;
        } else {
            at = condition_holds(block, &node->condition, point[tested]) ? at + 1 : node->next;
        }
    }
    free(waiting.items);
}

static void cut_number(struct profile *profile, const struct model *model, const double *point, uint32_t v)
{
    number_list cuts = {0};
    EACH (block, model->blocks)
        if (block->kind == BLOCK_TREE)
            add_reachable_cuts(&cuts, model, block, point, v);
        else
            EACH (condition, block->conditions)
                if (condition->variable == v)
                    add_cuts(&cuts, block, condition);
    PUSH(cuts, INFINITY);
    number_sort_distinct(&cuts);

    const struct variable *variable = &model->variables.items[v];
    bool whole = variable->kind == VARIABLE_INTEGER;
    double least = whole ? ceil(variable->lower) : variable->lower;
    EACH (cut, cuts) {
        double greatest = whole ? floor(fmin(*cut, variable->upper)) : fmin(*cut, variable->upper);
        if (greatest < least || greatest == -INFINITY || least == INFINITY)
            continue;
        PUSH(profile->pieces, (struct profile_piece){least, greatest});
        least = nextafter(greatest, INFINITY);
        least = whole ? ceil(least) : least;
    }
    free(cuts.items);
}

/* Appends the outputs and the objective at each of the variable's `count` values. */
static void evaluate_at(struct profile *profile, const struct model *model, const double *point, uint32_t v,
                        const double *values, size_t count, bool algebraic)
{
    size_t width = model->variables.count, output_count = model->outputs.count;
    double *points = NEW(double, (count * width)), *outputs = NEW(double, (count * output_count));
    for (size_t i = 0; i < count; i++) {
        memcpy(points + i * width, point, width * sizeof *point);
        points[i * width + v] = isinf(values[i]) ? copysign(DBL_MAX, values[i]) : values[i];
    }
    hidden_evaluate_many(model, count, points, outputs);
    for (size_t i = 0; i < count; i++) {
        const double *own = outputs + i * output_count;
        double objective = polynomial_value(&model->objective, points + i * width, own);
        for (int copies = algebraic ? 1 : 2; copies > 0; copies--)
            for (size_t k = 0; k <= output_count; k++)
                PUSH(profile->values, algebraic && isinf(values[i]) ? (double)NAN
                                      : k < output_count            ? own[k]
                                                                    : objective);
    }
    free(points);
    free(outputs);
}

void profile_trace(struct profile *profile, const struct model *model, const double *point, uint32_t variable,
                   bool algebraic)
{
    const struct variable *declared = &model->variables.items[variable];
    profile->pieces.count = profile->values.count = 0;
    profile->width = model->outputs.count + 1;
    for (uint32_t k = 0; k < declared->labels.count; k++)
        PUSH(profile->pieces, (struct profile_piece){k, k});
    if (declared->kind != VARIABLE_CATEGORY)
        cut_number(profile, model, point, variable);
    double own = point[variable];
    if (isnan(own) || (declared->kind == VARIABLE_CATEGORY && own == OTHER_CATEGORY))
        PUSH(profile->pieces, (struct profile_piece){own, own});

    number_list ends = {0};
    EACH (piece, profile->pieces) {
        if (algebraic)
            PUSH(ends, piece->least);
        PUSH(ends, piece->greatest);
    }
    for (size_t done = 0; done < ends.count; done += BATCH)
        evaluate_at(profile, model, point, variable, ends.items + done, MIN(BATCH, ends.count - done),
                    algebraic);
    free(ends.items);
}

void profile_free(struct profile *profile)
{
    free(profile->pieces.items);
    free(profile->values.items);
}
