#include "search/spatial/branch.h"

/* Of a variable's size: no narrower range is divided. */
static const double LEAST_WIDTH = 1e-12;

/* A broken row counts as if it had at least this price, where rows and costs are scaled alike. */
static const double BROKEN_PRICE = 0.3;

/* How far a division moves from the middle towards the relaxation's solution. */
static const double PULL = 0.5;

static bool is_divisible(const struct scout *scout, const struct region *region, uint32_t v)
{
    struct interval side = region->bounds[v];
    double size = fmax(fmax(-side.lower, side.upper), LEAST_WIDTH * scout->ground->units[v]);
    return scout->ground->traits[v].curved && interval_width(side) > LEAST_WIDTH * size;
}

/* Blames the factors of each product for the distance between its column and its value. */
static void blame_products(struct scout *scout, const struct framed *framed, double weight)
{
    const struct relaxation *relaxation = &scout->relaxation;
    const struct frame *frame = &relaxation->frame;
    EACH (entry, framed->entries) {
        if (!frame_is_product(frame, entry->index))
            continue;
        struct powers powers = monomials_powers(frame->monomials, entry->index);
        double product = 1;
        EACH (power, powers)
            product *=
                whole_power(relaxation_slot_value(relaxation, frame_variable_slot(frame, power->variable)),
                            power->exponent);
        double error =
            weight * fabs(entry->value * (relaxation_slot_value(relaxation, entry->index) - product));
        EACH (power, powers) {
            double t = relaxation_slot_value(relaxation, frame_variable_slot(frame, power->variable));
            scout->blame[power->variable] += error * (0.01 + 4 * t * (1 - t));
        }
    }
}

/* Returns the blame of the open trees. */
static double blame_form(struct scout *scout, const struct form *form, const struct framed *framed,
                         double weight)
{
    double trees = 0;
    blame_products(scout, framed, weight);
    EACH (entry, form->sums) {
        const struct sum_bounds *sum = &scout->canopy.sums[entry->index];
        double factor = weight / framed->scale * fabs(entry->value);
        EACH (bend, sum->bends)
            scout->blame[bend->index] += factor * bend->value;
        trees += factor * sum->open_width;
    }
    return trees;
}

/* Also adds the broken rows to the weights of the outputs. */
static double assign_blame(struct scout *scout)
{
    const struct relaxation *relaxation = &scout->relaxation;
    const struct program *program = scout->ground->program;
    memset(scout->blame, 0, scout->ground->count * sizeof *scout->blame);
    double trees = blame_form(scout, &program->objective, &relaxation->costs, relaxation->costs.scale);
    EACH (number, relaxation->loaded) {
        const struct form *form = &program->rows.items[*number].form;
        double excess = specimen_excess(&scout->specimen, *number);
        double extra = excess == 0 ? 0 : BROKEN_PRICE * relaxation->costs.scale;
        double weight = fabs(relaxation->prices[*number]) + extra;
        if (weight > 0)
            trees += blame_form(scout, form, &relaxation->rows[*number], weight);
        EACH (sum, form->sums)
            scout->weights[sum->index] -=
                copysign(extra, excess) * sum->value / relaxation->rows[*number].scale;
    }
    return trees;
}

uint32_t region_fractional(const struct scout *scout, const struct region *region)
{
    uint32_t chosen = NONE;
    double most = 0;
    for (uint32_t v = 0; v < scout->ground->count; v++) {
        const struct traits *traits = &scout->ground->traits[v];
        if (!traits->whole || !traits->valued ||
            scout->relaxation.columns[frame_variable_slot(&scout->relaxation.frame, v)] == NONE)
            continue;
        double value = interval_clamp(region->bounds[v], relaxation_value(&scout->relaxation, v));
        double distance = fabs(value - round(value));
        double merit = scout->blame[v] + 1e-3 * distance * scout->relaxation.costs.scale;
        if (distance > fmin(SIMPLEX_TOLERANCE / 10 * fmax(1, fabs(value)), 1e-4) && merit > most)
            chosen = v, most = merit;
    }
    return chosen;
}

/* Where nothing is to blame but tolerances, the widest range goes first. */
static uint32_t choose_curved(struct scout *scout, const struct region *region)
{
    uint32_t chosen = NONE;
    for (uint32_t v = 0; v < scout->ground->count; v++) {
        if (!is_divisible(scout, region, v))
            continue;
        scout->blame[v] += 1e-9 * scout->relaxation.costs.scale * interval_width(region->bounds[v]) /
                           interval_width(scout->ground->task->bounds[v]);
        chosen = chosen == NONE || scout->blame[v] > scout->blame[chosen] ? v : chosen;
    }
    return chosen;
}

static struct region *split_cells(struct scout *scout, struct region *region)
{
    uint32_t v = 0, cell = 0;
    if (scout->ground->program->rows.count)
        losses_measure(&scout->losses, region, scout->weights, INFINITY);
    losses_best_cut(&scout->losses, region, &v, &cell);
    size_t at = scout->ground->traits[v].first_cell + (size_t)cell;
    bool low_first = scout->losses.below[at] <= scout->losses.above[at + 1];
    struct region *other = region_copy(scout->ground, region);
    (low_first ? region : other)->runs[v].last = cell;
    (low_first ? other : region)->runs[v].first = cell + 1;
    return other;
}

static struct region *split_values(const struct scout *scout, struct region *region, uint32_t v,
                                   bool fractional)
{
    const struct traits *traits = &scout->ground->traits[v];
    struct interval side = region->bounds[v];
    double value = interval_clamp(side, relaxation_value(&scout->relaxation, v));
    double at = fractional ? value : PULL * value + (1 - PULL) * interval_middle(side);
    struct interval gap = {at, at}; /* what lies between the parts */
    if (traits->cornered && !scout->canopy.tested[v])
        gap = side;
    else if (traits->whole)
        gap = (struct interval){floor(at), floor(at) + 1};
    bool low_first = value <= interval_middle(gap);
    struct region *other = region_copy(scout->ground, region);
    (low_first ? region : other)->bounds[v].upper = gap.lower;
    (low_first ? other : region)->bounds[v].lower = gap.upper;
    return other;
}

/* Whether only the rounding of large terms keeps the bound up, which no smaller region would have less of. */
static bool is_lost_in_rounding(const struct scout *scout, const struct region *region)
{
    const struct framed *costs = &scout->relaxation.costs;
    return !scout->canopy.open.count && region->bound - 2 * costs->rounding <= scout->record.score &&
           (!costs->entries.count || costs->scale <= 1e-3 * costs->size);
}

struct region *region_split(struct scout *scout, struct region *region)
{
    if (is_lost_in_rounding(scout, region) && region_fractional(scout, region) == NONE)
        return NULL;
    double trees = assign_blame(scout);
    uint32_t fractional = region_fractional(scout, region), curved = choose_curved(scout, region);
    bool unbounded = scout->relaxation.status == LP_UNBOUNDED;
    double worst = curved == NONE ? 0 : scout->blame[curved];
    if (scout->canopy.open.count &&
        (unbounded || trees >= worst || worst <= 2e-9 * scout->relaxation.costs.scale))
        return split_cells(scout, region);
    if (fractional != NONE)
        return split_values(scout, region, fractional, true);
    return curved == NONE ? NULL : split_values(scout, region, curved, false);
}
