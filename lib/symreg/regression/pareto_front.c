#include "symreg/regression/pareto_front.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

double front_loss(const struct front *front, uint32_t size)
{
    double loss = INFINITY;
    EACH (finding, front->findings)
        if (finding->formula.count <= size)
            loss = finding->loss;
    return loss;
}

struct finding *front_offer(struct front *front, const struct formula *formula, double loss)
{
    if (!(loss < front_loss(front, formula->count)))
        return NULL;
    RESERVE(front->findings, front->findings.count + 1);
    struct finding *items = front->findings.items;
    size_t count = front->findings.count, place = 0;
    while (place < count && items[place].formula.count < formula->count)
        place++;
    size_t next = place;
    while (next < count && items[next].loss >= loss)
        next++;
    memmove(items + place + 1, items + next, (count - next) * sizeof *items);
    front->findings.count = place + 1 + count - next;
    formula_copy(&items[place].formula, formula);
    items[place].loss = loss;
    return &items[place];
}

void front_set_status(struct front *front, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(front->status, sizeof front->status, format, arguments);
    va_end(arguments);
}

void front_free(struct front *front)
{
    free(front->findings.items);
    *front = (struct front){0};
}
