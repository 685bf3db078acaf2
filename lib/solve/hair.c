#include "solve/hair.h"

double hair_scale(const struct axis *axis)
{
    number_list sizes = {0};
    EACH (cut, axis->cuts)
        if (fabs(*cut) > 1e-30 && fabs(*cut) < 1e30)
            PUSH(sizes, fabs(*cut));
    number_sort_distinct(&sizes);
    double size = sizes.count ? sizes.items[sizes.count / 2] : 0;
    free(sizes.items);
    return size;
}

/* "x < 3" is stored as "x <= 2.9999999999999996", and is open at 3. */
static bool stands_for_open_end(double cut)
{
    char text[NUMBER_SIZE];
    return number_format(nextafter(cut, INFINITY), text) + 2 < number_format(cut, text);
}

/* A power of ten, so that a short threshold stays short. */
static double step_from(double cut, double scale, double margin)
{
    return pow(10, ceil(log10(margin * fmax(fabs(cut), scale))));
}

struct interval hair_interval(const struct grid *grid, uint32_t variable, struct run run, double scale,
                              double margin)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    const number_list *cuts = &grid->axes[variable].cuts;
    double least = grid_least(grid, variable, run.first);
    double greatest = grid_greatest(grid, variable, run.last);
    struct interval values = {run.first == 0 && isinf(declared->lower) ? -INFINITY : least,
                              run.last == cuts->count && isinf(declared->upper) ? INFINITY : greatest};
    if (declared->kind == VARIABLE_INTEGER)
        return values;
    if (run.last < cuts->count && stands_for_open_end(greatest))
        values.upper = fmax(nextafter(greatest, INFINITY) - step_from(greatest, scale, margin), least);
    if (run.first > 0)
        values.lower = fmin(cuts->items[run.first - 1] + step_from(least, scale, margin), values.upper);
    return values;
}
