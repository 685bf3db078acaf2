#include "search/box/bound_knapsack.h"

/* The Lagrangian at one choice of cells, as a line in the price. */
struct line {
    double height, slope;
};

/* The objective. Its losses come to `credit` less than its shares. */
struct knapsack {
    const struct loss_profile *profiles;
    double gap, credit;
};

/* The choice with the least own * s + price * k; among equals, that with the least k. */
static struct line lowest_line(const struct knapsack *objective, const struct bounder *other, double own,
                               double price)
{
    const struct box *box = other->box;
    struct line line = {-objective->credit, -other->gap};
    for (size_t d = 0; d < box->forest->dimensions.count; d++) {
        const struct loss *s = objective->profiles[d].losses, *k = other->profiles[d].losses;
        double least = INFINITY, s_there = 0, k_there = 0;
        EACH_BOX_CELL (cell, box, d) {
            double cost = own * s[cell].share + price * k[cell].share;
            if (cost < least || (cost == least && k[cell].share < k_there))
                least = cost, s_there = s[cell].share, k_there = k[cell].share;
        }
        line = (struct line){line.height + s_there, line.slope + k_there};
    }
    return line;
}

/*
 * Kelley's method: the top lies where a rising and a falling line cross, until a lower line says otherwise.
 */
static double best_price(const struct knapsack *objective, const struct bounder *other)
{
    struct line rising = lowest_line(objective, other, 1, 0);
    if (rising.slope <= 0)
        return 0;
    struct line falling = lowest_line(objective, other, 0, 1);
    double best = 0, top = rising.height;
    for (size_t step = 0; step < other->tuning->knapsack_steps && falling.slope < rising.slope; step++) {
        double price = (falling.height - rising.height) / (rising.slope - falling.slope);
        price = fmin(price, 1e6 * objective->gap / other->gap);
        if (!(price > 0))
            break;
        struct line line = lowest_line(objective, other, 1, price);
        double value = line.height + price * line.slope, hope = rising.height + price * rising.slope;
        if (value > top)
            top = value, best = price;
        if (top >= objective->gap || hope - top < 0.01 * objective->gap)
            break;
        *(line.slope > 0 ? &rising : &falling) = line;
    }
    return best;
}

double knapsack_price(const struct loss_profile *profiles, double gap, const struct bounder *other)
{
    return best_price(&(struct knapsack){profiles, gap}, other);
}

double bound_knapsack(struct bounder *objective, const struct bounder *other)
{
    double price =
        best_price(&(struct knapsack){objective->profiles, objective->gap, objective->credit}, other);
    for (size_t d = 0; price > 0 && d < objective->box->forest->dimensions.count; d++)
        EACH_BOX_CELL (cell, objective->box, d)
            objective->profiles[d].losses[cell].share += price * other->profiles[d].losses[cell].share;
    objective->credit += price * other->gap;
    return price;
}
