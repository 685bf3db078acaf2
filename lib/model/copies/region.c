#include "model/copies/region.h"

#include "base/tolerance.h"

/* A variable that is tied to thousands of others must not cost that much at each split. */
enum { MOST_DOUBLETONS = 8 };

static void add_doubleton(doubleton_list *doubletons, const struct polynomial *body, double sign,
                          double limit)
{
    const struct term *terms = body->terms.items;
    for (int i = 0; i < 2 && isfinite(limit); i++) {
        doubleton_list *list = &doubletons[body->factors.items[terms[i].first_factor].symbol.index];
        if (list->count < MOST_DOUBLETONS)
            PUSH(*list,
                 (struct doubleton){body->factors.items[terms[!i].first_factor].symbol.index,
                                    sign * terms[i].coefficient, sign * terms[!i].coefficient,
                                    sign * (limit - body->constant), fabs(limit) + fabs(body->constant)});
    }
}

static bool is_doubleton(const struct polynomial *body, const bool *tested)
{
    if (body->terms.count != 2)
        return false;
    uint32_t last = NONE;
    EACH (term, body->terms) {
        struct symbol symbol = body->factors.items[term->first_factor].symbol;
        if (!term_is_linear(body, term) || term->coefficient == 0 || symbol.kind != SYMBOL_VARIABLE ||
            !tested[symbol.index] || symbol.index == last)
            return false;
        last = symbol.index;
    }
    return true;
}

/* A strict limit is taken as closed, so that one of 0 is still known for an order. */
static double closed_limit(double limit, bool strict, double outwards)
{
    return strict ? nextafter(limit, outwards) : limit;
}

doubleton_list *doubletons_find(const struct model *model, const bool *tested)
{
    doubleton_list *doubletons = NEW(doubleton_list, model->variables.count);
    EACH (row, model->constraints) {
        if (!is_doubleton(&row->body, tested))
            continue;
        add_doubleton(doubletons, &row->body, 1, closed_limit(row->upper, row->strict.upper, INFINITY));
        add_doubleton(doubletons, &row->body, -1, closed_limit(row->lower, row->strict.lower, -INFINITY));
    }
    return doubletons;
}

void doubletons_free(doubleton_list *doubletons, size_t count)
{
    for (size_t v = 0; doubletons && v < count; v++)
        free(doubletons[v].items);
    free(doubletons);
}

void region_init(struct region *region, const struct grid *grid, const doubleton_list *doubletons)
{
    *region = (struct region){grid, doubletons, NEW(struct region_side, grid->count)};
    for (uint32_t v = 0; v < grid->count; v++)
        region->sides[v].variable = v;
}

void region_free(struct region *region)
{
    free(region->sides);
    free(region->trail.items);
    free(region->runs.items);
    free(region->tested.items);
    free(region->kept.items);
}

/* The view lasts until the next call. */
static struct cells cells_in(struct region *region, uint32_t variable)
{
    struct region_side side = region->sides[variable];
    if (side.run_count)
        return (struct cells){region->runs.items + side.first_run, side.run_count};
    uint32_t count = region->grid->axes[variable].cells;
    region->whole = (struct run){0, count - 1};
    return (struct cells){&region->whole, count > 0};
}

static struct cells cells_tested(struct region *region, const struct block *block,
                                 const struct condition *condition)
{
    region->tested.count = 0;
    grid_cells(region->grid, block, condition, &region->tested);
    return cells_of(&region->tested);
}

enum overlap region_overlap(struct region *region, const struct block *block,
                            const struct condition *condition)
{
    struct cells own = cells_in(region, condition->variable), tested = cells_tested(region, block, condition);
    return own.count && tested.count ? cells_overlap(own, tested) : OVERLAP_NONE;
}

/* Gives a variable the cells that are in `kept`, unless there are none. */
static void keep(struct region *region, uint32_t variable)
{
    if (!region->kept.count)
        return;
    PUSH(region->trail, region->sides[variable]);
    region->sides[variable] =
        (struct region_side){variable, (uint32_t)region->runs.count, (uint32_t)region->kept.count};
    runs_copy(&region->runs, cells_of(&region->kept));
}

/* The furthest that a row lets its other variable go, when its own is at `value`. */
static double furthest(const struct doubleton *row, double value)
{
    if (row->size == 0 && row->own == -row->other)
        return value;
    double term = row->own * value;
    return (row->limit - term + THRESHOLD_NEARNESS * (row->size + fabs(term)) + UNDERFLOW_MARGIN) /
           row->other;
}

static void follow_row(struct region *region, uint32_t variable, const struct doubleton *row)
{
    const struct grid *grid = region->grid;
    struct run own = cells_hull(cells_in(region, variable)),
               allowed = {0, grid->axes[row->variable].cells - 1};
    double end = furthest(row, row->own > 0 ? grid_least(grid, variable, own.first)
                                            : grid_greatest(grid, variable, own.last));
    if (!isfinite(end) || !grid->axes[row->variable].cells)
        return;
    if (grid->model->variables.items[row->variable].kind == VARIABLE_INTEGER)
        end = row->other > 0 ? floor(end) : ceil(end);
    *(row->other > 0 ? &allowed.last : &allowed.first) = grid_locate(grid, row->variable, end);
    region->kept.count = 0;
    runs_intersect(&region->kept, cells_in(region, row->variable), (struct cells){&allowed, 1});
    keep(region, row->variable);
}

void region_narrow(struct region *region, const struct block *block, const struct condition *condition,
                   bool holds)
{
    struct cells tested = cells_tested(region, block, condition);
    region->kept.count = 0;
    (holds ? runs_intersect : runs_subtract)(&region->kept, cells_in(region, condition->variable), tested);
    keep(region, condition->variable);
    EACH (row, region->doubletons[condition->variable])
        follow_row(region, condition->variable, row);
}

void region_undo(struct region *region, size_t count)
{
    for (; region->trail.count > count; region->trail.count--) {
        struct region_side *side = &region->sides[LAST(region->trail).variable];
        region->runs.count = side->first_run;
        *side = LAST(region->trail);
    }
}
