#include "search/price/knapsack.h"

#include <math.h>
#include <stdlib.h>

/* The least losses for each unit of weight that is added, and taken off. */
struct rates {
    double up, down;
};

struct item_class {
    size_t first, end;
    struct rates own, later; /* the second is of the classes that come after it */
};

struct state {
    struct compensated room;
    double loss;
    uint32_t step; /* the last on the way here; NONE for none */
};

struct step {
    uint32_t item, before;
};

/* By decreasing room. */
typedef VECTOR(struct state) state_list;

struct dynamic_program {
    const struct knapsack_problem *problem;
    state_list states, merged, scratch;
    VECTOR(struct step) steps;
    struct rates rates; /* of the classes that are still to come */
    double gap;
    double best_loss;
    uint32_t best_step;
    struct knapsack_result result;
};

static struct rates least_rates(struct rates a, struct rates b)
{
    return (struct rates){MIN(a.up, b.up), MIN(a.down, b.down)};
}

static struct rates item_rates(const struct knapsack_item *item)
{
    double weight = compensated_value(item->weight);
    return (struct rates){weight > 0 ? item->loss / weight : INFINITY,
                          weight < 0 ? item->loss / -weight : INFINITY};
}

static int compare_classes(const void *a, const void *b)
{
    const struct item_class *x = a, *y = b;
    int order = COMPARE(MIN(x->own.up, x->own.down), MIN(y->own.up, y->own.down));
    return order ? order : COMPARE(x->first, y->first);
}

typedef VECTOR(struct item_class) class_list;

/* Leaving the room empty is always possible, at the price. */
static class_list order_classes(const struct knapsack_problem *problem, struct rates *all)
{
    class_list classes = {0};
    for (size_t i = 0; i < problem->items.count; i++) {
        if (!i || problem->items.items[i].class != problem->items.items[i - 1].class)
            PUSH(classes, (struct item_class){i, i, {INFINITY, INFINITY}});
        LAST(classes).own = least_rates(LAST(classes).own, item_rates(&problem->items.items[i]));
        LAST(classes).end++;
    }
    SORT(classes, compare_classes);
    *all = (struct rates){problem->price, INFINITY};
    for (size_t k = classes.count; k-- > 0;) {
        classes.items[k].later = *all;
        *all = least_rates(*all, classes.items[k].own);
    }
    return classes;
}

static double least_loss(const struct dynamic_program *program, struct state state)
{
    double room = compensated_value(state.room);
    return state.loss + (room >= 0 ? room * program->rates.up : -room * program->rates.down);
}

static double final_loss(const struct dynamic_program *program, struct state state)
{
    return state.loss + program->problem->price * compensated_value(state.room);
}

static void note_solution(struct dynamic_program *program, struct state state)
{
    double loss = final_loss(program, state);
    if (compensated_value(state.room) < 0 || loss >= MIN(program->best_loss, program->problem->gap))
        return;
    program->result.found = true;
    program->best_loss = loss, program->best_step = state.step;
    program->gap = MIN(program->gap, loss - program->problem->allowance);
}

/* Appends a state, which an item led to or NONE, unless it is dominated or outside the gap. */
static void keep(struct dynamic_program *program, state_list *list, struct state state, uint32_t item)
{
    if (list->count && final_loss(program, state) >= final_loss(program, LAST(*list)))
        return;
    double loss = least_loss(program, state);
    if (item != NONE && loss < MIN(program->best_loss, program->problem->gap)) {
        PUSH(program->steps, (struct step){item, state.step});
        state.step = (uint32_t)program->steps.count - 1;
        note_solution(program, state);
    }
    if (loss < program->gap)
        PUSH(*list, state);
}

static struct state take_item(struct state state, const struct knapsack_item *item)
{
    compensated_add(&state.room, -item->weight.high);
    state.room.low -= item->weight.low;
    state.loss += item->loss;
    return state;
}

static bool has_more_room(struct state a, struct state b)
{
    return (a.room.high - b.room.high) + (a.room.low - b.room.low) > 0;
}

/* Merges the states from before the class, with this item, into those that it has so far. */
static void merge_item(struct dynamic_program *program, uint32_t item)
{
    state_list result = program->scratch;
    size_t next = 0;
    result.count = 0;
    EACH (before, program->states) {
        struct state state = take_item(*before, &program->problem->items.items[item]);
        for (; next < program->merged.count && !has_more_room(state, program->merged.items[next]); next++)
            keep(program, &result, program->merged.items[next], NONE);
        keep(program, &result, state, item);
    }
    for (; next < program->merged.count; next++)
        keep(program, &result, program->merged.items[next], NONE);
    program->result.work += 4 * (program->states.count + next);
    program->scratch = program->merged;
    program->merged = result;
}

static void add_class(struct dynamic_program *program, const struct item_class *class)
{
    program->rates = class->later;
    program->merged.count = 0;
    EACH (state, program->states)
        keep(program, &program->merged, *state, NONE);
    for (size_t item = class->first; item < class->end; item++)
        if (program->problem->items.items[item].loss < program->gap)
            merge_item(program, (uint32_t)item);
    state_list before = program->states;
    program->states = program->merged;
    program->merged = before;
}

static void conclude(struct dynamic_program *program)
{
    struct knapsack_result *result = &program->result;
    result->least_loss = MAX(program->gap, 0);
    EACH (state, program->states)
        result->least_loss = MIN(result->least_loss, least_loss(program, *state));
    for (uint32_t step = program->best_step; step != NONE; step = program->steps.items[step].before)
        PUSH(result->changes, program->steps.items[step].item);
}

struct knapsack_result knapsack_solve(const struct knapsack_problem *problem)
{
    struct dynamic_program program = {problem, .gap = problem->gap, INFINITY, NONE};
    class_list classes = order_classes(problem, &program.rates);
    PUSH(program.states, (struct state){problem->room, 0, NONE});
    note_solution(&program, LAST(program.states));
    for (size_t k = 0; k < classes.count && program.states.count && program.result.work < problem->work_limit;
         k++)
        add_class(&program, &classes.items[k]);
    conclude(&program);
    void *arrays[] = {classes.items, program.states.items, program.merged.items, program.scratch.items,
                      program.steps.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return program.result;
}
