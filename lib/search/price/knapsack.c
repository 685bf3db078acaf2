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
static class_list order_classes(const struct knapsack_problem *problem, double gap, struct rates *all)
{
    const struct knapsack_item *items = problem->items.items;
    class_list classes = {0};
    for (size_t i = 0; i < problem->items.count; i++) {
        if (items[i].loss >= gap)
            continue;
        if (!classes.count || items[i].class != items[LAST(classes).first].class)
            PUSH(classes, (struct item_class){i, i, {INFINITY, INFINITY}});
        LAST(classes).own = least_rates(LAST(classes).own, item_rates(&items[i]));
        LAST(classes).end = i + 1;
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

static bool is_better(const struct dynamic_program *program, struct state state)
{
    return final_loss(program, state) < MIN(program->best_loss, program->problem->gap) &&
           compensated_value(state.room) >= 0;
}

static void note_solution(struct dynamic_program *program, struct state state)
{
    program->result.found = true;
    program->result.room = compensated_value(state.room);
    program->best_loss = final_loss(program, state), program->best_step = state.step;
    program->gap = MIN(program->gap, program->best_loss - program->problem->allowance);
}

static double room_beyond(struct state a, struct state b)
{
    return (a.room.high - b.room.high) + (a.room.low - b.room.low);
}

/* Appends a state, which an item led to or NONE, unless it is dominated or outside the gap. */
static void keep(struct dynamic_program *program, state_list *list, struct state state, uint32_t item)
{
    if (list->count && final_loss(program, state) >= final_loss(program, LAST(*list)))
        return;
    if (list->count && room_beyond(LAST(*list), state) <= program->problem->resolution) {
        state.loss -= program->problem->price * room_beyond(LAST(*list), state);
        state.room = list->items[--list->count].room;
    }
    bool open = least_loss(program, state) < program->gap, better = is_better(program, state);
    if (item != NONE && (open || better)) {
        PUSH(program->steps, (struct step){item, state.step});
        state.step = (uint32_t)program->steps.count - 1;
    }
    if (better)
        note_solution(program, state);
    if (open)
        PUSH(*list, state);
}

static struct state take_item(struct state state, const struct knapsack_item *item)
{
    compensated_add(&state.room, -item->weight.high);
    state.room.low -= item->weight.low;
    state.loss += item->loss;
    return state;
}

/* Merges the states from before the class, with this item, into those that it has so far. */
static void merge_item(struct dynamic_program *program, uint32_t item)
{
    state_list result = program->scratch;
    size_t next = 0;
    result.count = 0;
    EACH (before, program->states) {
        struct state state = take_item(*before, &program->problem->items.items[item]);
        for (; next < program->merged.count && room_beyond(state, program->merged.items[next]) <= 0; next++)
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

static bool has_work_left(const struct dynamic_program *program)
{
    return program->result.work < program->problem->work_limit;
}

/* Finds the best solution within a gap, or proves that there is none, unless the work runs out. */
static void search_gap(struct dynamic_program *program, double gap)
{
    program->gap = gap;
    class_list classes = order_classes(program->problem, gap, &program->rates);
    program->states.count = 0;
    keep(program, &program->states, (struct state){program->problem->room, 0, NONE}, NONE);
    for (size_t k = 0; k < classes.count && program->states.count && has_work_left(program); k++)
        add_class(program, &classes.items[k]);
    free(classes.items);
    double least = program->gap;
    EACH (state, program->states)
        least = MIN(least, least_loss(program, *state));
    program->result.least_loss = MAX(program->result.least_loss, least);
}

static double open_gap(const struct dynamic_program *program)
{
    return MIN(program->problem->gap, program->best_loss - program->problem->allowance);
}

/* The first gap is this many halvings below the one that is given. */
enum { HALVINGS = 12 };

struct knapsack_result knapsack_solve(const struct knapsack_problem *problem)
{
    struct dynamic_program program = {problem, .best_loss = INFINITY, NONE};
    for (int i = HALVINGS;
         i >= 0 && program.result.least_loss < open_gap(&program) && has_work_left(&program); i--)
        search_gap(&program, MIN(ldexp(problem->gap, -i), open_gap(&program)));
    for (uint32_t step = program.best_step; step != NONE; step = program.steps.items[step].before)
        PUSH(program.result.changes, program.steps.items[step].item);
    void *arrays[] = {program.states.items, program.merged.items, program.scratch.items, program.steps.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return program.result;
}
