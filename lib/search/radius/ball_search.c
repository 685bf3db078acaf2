#include "search/radius/ball_search.h"

#include "model/feasibility.h"
#include "model/linear/block_usage.h"
#include "search/box/box_search.h"

/* The trees of a row. */
struct guide {
    uint32_t row;
    size_t leaves;
    double size; /* the sum of the largest leaves */
};

static struct guide measure_row(const struct program *program, uint32_t row, const index_list *blocks)
{
    struct guide guide = {row};
    EACH (b, *blocks) {
        const struct block *block = &program->model->blocks.items[*b];
        double largest = 0;
        for (uint32_t face = 0; face < block->face_count; face++) {
            double size = fabs(form_face_value(&program->rows.items[row].form, block, face));
            largest = block->kind == BLOCK_FACES ? largest + size : MAX(largest, size);
        }
        guide.leaves += block->face_count;
        guide.size += largest;
    }
    return guide;
}

/* Of the rows of trees alone, the one with the most leaves. Its row is NONE if there is none. */
static struct guide choose_guide(const struct program *program)
{
    struct lists by_output = model_blocks_by_output(program->model);
    index_list blocks = {0};
    struct guide best = {NONE};
    for (uint32_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        if (row->form.variables.count || !(isfinite(row->lower) || isfinite(row->upper)))
            continue;
        form_list_blocks(&row->form, &by_output, &blocks);
        struct guide guide = measure_row(program, i, &blocks);
        best = guide.leaves > best.leaves ? guide : best;
    }
    free(blocks.items);
    lists_free(&by_output);
    return best;
}

/* The box search on the ball's program, which tells the user nothing. */
static bool search_ball(const struct ball *ball, struct engine_options options, double cutoff,
                        struct outcome *outcome, struct error *error)
{
    struct context context = *ball->floors->task->context;
    context.listener = NULL;
    options.cutoff = &cutoff;
    options.progress = NULL;
    options.debug = NULL;
    incumbents_free(&outcome->incumbents);
    *outcome = (struct outcome){.bound = INFINITY, .nodes = outcome->nodes};
    return box_search(
        &(struct task){&ball->program, &ball->grid, &options, &context, ball->program.maximize ? 1 : -1},
        outcome, error);
}

static void set_objective(struct ball *ball, struct form form, bool maximize)
{
    ball->program.objective = form;
    ball->program.envelope = (struct envelope){LINK_OF(LINK_IDENTITY), 1, 0};
    ball->program.maximize = ball->model.maximize = maximize;
}

/* Makes the guide's row the last, and its trees the objective. Returns a score below all that meet it. */
static double follow_guide(struct ball *ball, struct guide guide)
{
    ball_move_row_last(ball, guide.row);
    struct interval limits = row_outer_limits(&LAST(ball->program.rows));
    set_objective(ball, LAST(ball->program.rows).form, isfinite(limits.lower));
    double need = isfinite(limits.lower) ? limits.lower : -limits.upper;
    return need - PROPAGATION_SLACK * (guide.size + fabs(need)) - UNDERFLOW_MARGIN;
}

static bool search_without_last_row(struct ball *ball, struct engine_options options, double cutoff,
                                    struct outcome *outcome, struct error *error)
{
    ball->program.rows.count--, ball->model.constraints.count--;
    bool ok = search_ball(ball, options, cutoff, outcome, error);
    ball->program.rows.count++, ball->model.constraints.count++;
    return ok;
}

/*
 * Every point is within an infinite gap. One that beats the cutoff can still break the guide's row, by a tie
 * or on its other side, and then the search is made again with that row.
 */
bool ball_find_point(struct ball *ball, size_t work_limit, struct outcome *outcome, struct error *error)
{
    struct engine_options options = *ball->floors->task->options;
    options.gap = INFINITY;
    options.work_limit = work_limit;
    struct guide guide = choose_guide(&ball->program);
    set_objective(ball, (struct form){0}, true);
    double cutoff = guide.row == NONE ? -INFINITY : follow_guide(ball, guide);
    if (guide.row != NONE && !search_without_last_row(ball, options, cutoff, outcome, error))
        return false;
    bool again = guide.row == NONE ||
                 (outcome->incumbents.count && !model_admits(&ball->model, outcome->incumbents.items->point));
    return !again || search_ball(ball, options, cutoff, outcome, error);
}

bool ball_find_best(const struct ball *ball, double cutoff, struct outcome *outcome, struct error *error)
{
    return search_ball(ball, *ball->floors->task->options, cutoff, outcome, error);
}
