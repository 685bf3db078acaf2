#include "symreg/regression/pareto_front.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

double pareto_front_loss(const struct pareto_front *front, uint32_t size)
{
    double loss = INFINITY;
    EACH (member, front->members)
        if (member->formula.count <= size)
            loss = member->loss;
    return loss;
}

struct fitted_formula *pareto_front_offer(struct pareto_front *front, const struct formula *formula,
                                          double loss)
{
    if (!(loss < pareto_front_loss(front, formula->count)))
        return NULL;
    RESERVE(front->members, front->members.count + 1);
    struct fitted_formula *items = front->members.items;
    size_t count = front->members.count, place = 0;
    while (place < count && items[place].formula.count < formula->count)
        place++;
    size_t next = place;
    while (next < count && items[next].loss >= loss)
        next++;
    memmove(items + place + 1, items + next, (count - next) * sizeof *items);
    front->members.count = place + 1 + count - next;
    formula_copy(&items[place].formula, formula);
    items[place].loss = loss;
    return &items[place];
}

void pareto_front_set_status(struct pareto_front *front, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(front->status, sizeof front->status, format, arguments);
    va_end(arguments);
}

void pareto_front_free(struct pareto_front *front)
{
    free(front->members.items);
    *front = (struct pareto_front){0};
}
