#include "symreg/exact/loss_enclosure.h"

#include "symreg/least_squares/cholesky.h"

/* A row at which the tree is smooth throughout the box. */
struct smooth_row {
    double residual; /* at the middle */
    struct interval slopes[BOX_SIDES];
};

bool loss_enclosure_load(struct loss_enclosure *enclosure, const struct formula *tree)
{
    enclosure->tree = tree;
    enclosure->count = 0;
    for (uint32_t k = 0; k < tree->count; k++) {
        unsigned arity = OPERATORS[tree->nodes[k].op].arity;
        uint32_t left = arity == 2 ? formula_left(tree, k) : k - 1;
        enclosure->varies[k] =
            arity ? enclosure->varies[left] || enclosure->varies[k - 1] : tree->nodes[k].free;
        if (arity)
            enclosure->lefts[k] = (uint8_t)left,
            enclosure->parents[left] = enclosure->parents[k - 1] = (uint8_t)k;
        else if (tree->nodes[k].free && enclosure->count == BOX_SIDES)
            return false;
        else if (tree->nodes[k].free)
            enclosure->lefts[k] = (uint8_t)enclosure->count,
            enclosure->nodes[enclosure->count++] = (uint8_t)k;
    }
    return true;
}

/*
 * Sets the intervals of the nodes from k on, and returns how far the root's is from the target. That is
 * infinite if the tree is nowhere allowed. A divisor that may be 0 is taken in two halves, as the quotient
 * has a gap between.
 */
static double enclose_row(const struct loss_enclosure *enclosure, size_t row, struct interval *spans,
                          uint32_t k)
{
    const struct formula *tree = enclosure->tree;
    double other_half = INFINITY;
    for (; k < tree->count; k++) {
        const struct formula_node *node = &tree->nodes[k];
        if (node->op == OP_DIV && spans[k - 1].lower < 0 && spans[k - 1].upper > 0) {
            struct interval divisor = spans[k - 1];
            spans[k - 1].upper = 0;
            other_half = fmin(other_half, enclose_row(enclosure, row, spans, k));
            spans[k - 1] = (struct interval){0, divisor.upper};
        }
        if (node->op == OP_VARIABLE)
            spans[k] = INTERVAL_OF(enclosure->data->x[node->index][row]);
        else if (node->op == OP_CONSTANT)
            spans[k] = enclosure->box->sides[enclosure->lefts[k]];
        else if (enclosure->varies[k])
            spans[k] = interval_op_apply(node->op, spans[enclosure->lefts[k]], spans[k - 1]);
        else
            spans[k].lower = spans[k].upper =
                op_apply(node->op, spans[enclosure->lefts[k]].lower, spans[k - 1].lower);
        if (interval_is_empty(spans[k]) || spans[k].lower > enclosure->values.upper ||
            spans[k].upper < enclosure->values.lower) {
            spans[tree->count - 1] = WHOLE_LINE;
            return other_half;
        }
    }
    double target = enclosure->data->y[row];
    return fmin(other_half, MAX(MAX(spans[k - 1].lower - target, target - spans[k - 1].upper), 0));
}

static bool linearise_row(const struct loss_enclosure *enclosure, const struct interval *spans, size_t row,
                          struct smooth_row *smooth)
{
    const struct formula *tree = enclosure->tree;
    struct interval by[FORMULA_CAPACITY], slopes[2];
    double values[FORMULA_CAPACITY], scale = enclosure->data->scale[row];
    if (!isfinite(spans[tree->count - 1].upper - spans[tree->count - 1].lower))
        return false;
    by[tree->count - 1] = INTERVAL_OF(scale);
    for (uint32_t k = tree->count; k--;) {
        uint32_t left = enclosure->lefts[k];
        if (!enclosure->varies[k] || tree->nodes[k].free)
            continue;
        if (!interval_op_slopes(tree->nodes[k].op, spans[left], spans[k - 1], spans[k], slopes))
            return false;
        by[left] = interval_multiply(by[k], slopes[0]);
        by[k - 1] = interval_multiply(by[k], slopes[1]);
    }
    double value = 0, width = 0;
    for (uint32_t k = 0; k < tree->count; k++)
        value = values[k] = enclosure->varies[k] && !tree->nodes[k].free
                                ? op_apply(tree->nodes[k].op, values[enclosure->lefts[k]], values[k - 1])
                                : interval_middle(spans[k]);
    for (size_t p = 0; p < enclosure->count; p++) {
        smooth->slopes[p] = by[enclosure->nodes[p]];
        width += smooth->slopes[p].upper - smooth->slopes[p].lower;
    }
    smooth->residual = scale * (value - enclosure->data->y[row]);
    return isfinite(smooth->residual + width);
}

/* About the least-squares step within the half-widths: the free one if it fits, and else by coordinates. */
static void find_step(const struct loss_enclosure *enclosure, const double *widths, double *step)
{
    size_t count = enclosure->count;
    double normal[BOX_SIDES * BOX_SIDES] = {0}, factor[BOX_SIDES * BOX_SIDES], gradient[BOX_SIDES] = {0};
    EACH (row, enclosure->rows)
        for (size_t p = 0; p < count; p++) {
            gradient[p] += interval_middle(row->slopes[p]) * row->residual;
            for (size_t q = 0; q < count; q++)
                normal[p * count + q] += interval_middle(row->slopes[p]) * interval_middle(row->slopes[q]);
        }
    memcpy(factor, normal, sizeof factor);
    for (size_t p = 0; p < count; p++)
        step[p] = -gradient[p];
    if (cholesky_factor(factor, count))
        cholesky_solve(factor, count, step);
    for (size_t p = 0; p < count; p++)
        step[p] = fmin(fmax(step[p], -widths[p]), widths[p]);
    for (size_t turn = 0; turn < 3 * count * count; turn++) {
        size_t p = turn % count;
        double slope = gradient[p];
        for (size_t q = 0; q < count; q++)
            slope += normal[p * count + q] * step[q];
        step[p] = fmin(fmax(step[p] - slope / normal[p * count + p], -widths[p]), widths[p]);
    }
}

/* The mean-value bound on the sum of squares of the smooth rows. */
static double bound_smooth_rows(struct loss_enclosure *enclosure, const struct constant_box *box)
{
    double widths[BOX_SIDES] = {0}, step[BOX_SIDES] = {0}, length = 0, along = 0, rounding = 0;
    struct interval slopes[BOX_SIDES] = {{0}};
    for (size_t p = 0; p < enclosure->count; p++)
        widths[p] = box->sides[p].upper / 2 - box->sides[p].lower / 2;
    find_step(enclosure, widths, step);
    EACH (row, enclosure->rows) {
        double u = row->residual;
        for (size_t p = 0; p < enclosure->count; p++)
            u += interval_middle(row->slopes[p]) * step[p];
        for (size_t p = 0; p < enclosure->count; p++)
            slopes[p] = interval_sum(slopes[p], interval_multiply(INTERVAL_OF(u), row->slopes[p]));
        length += u * u;
        along += u * row->residual;
        rounding += 1e-14 * fabs(u * row->residual);
    }
    for (size_t p = 0; p < enclosure->count; p++) {
        along -= widths[p] * fmax(-slopes[p].lower, slopes[p].upper);
        enclosure->best[p] =
            fmin(fmax(interval_middle(box->sides[p]) + step[p], box->sides[p].lower), box->sides[p].upper);
    }
    along -= rounding;
    return along > 0 && isnormal(length) ? along / length * along : 0;
}

/*
 * The side that moves the residuals most. If a row has no slopes, it is the widest for its distance from 0.
 */
static size_t choose_side(const struct loss_enclosure *enclosure, const struct constant_box *box)
{
    size_t chosen = 0;
    double most = -1;
    for (size_t p = 0; p < enclosure->count; p++) {
        struct interval side = box->sides[p];
        double width = side.upper - side.lower, sensitivity = 0;
        EACH (row, enclosure->rows)
            sensitivity += fmax(-row->slopes[p].lower, row->slopes[p].upper);
        if (enclosure->rows.count < enclosure->data->rows)
            sensitivity = side.lower < 0 && side.upper > 0
                              ? INFINITY
                              : 1 / (fmin(fabs(side.lower), fabs(side.upper)) + 1e-3);
        if (width > 0 && !(width * sensitivity <= most))
            most = width * sensitivity, chosen = p;
    }
    return chosen;
}

double loss_enclosure_bound(struct loss_enclosure *enclosure, const struct constant_box *box, double cutoff)
{
    const struct observations *data = enclosure->data;
    struct interval spans[FORMULA_CAPACITY];
    memset(spans, 0, enclosure->tree->count * sizeof *spans);
    double rows = (double)data->rows, all = 0, rough = 0;
    bool finite = true;
    for (size_t p = 0; p < enclosure->count; p++) {
        finite &= isfinite(box->sides[p].upper - box->sides[p].lower);
        enclosure->best[p] = fmin(fmax(1, box->sides[p].lower), box->sides[p].upper);
    }
    enclosure->box = box;
    enclosure->rows.count = 0;
    RESERVE(enclosure->rows, data->rows);
    for (size_t i = 0; i < data->rows; i++) {
        double miss = data->scale[i] * enclose_row(enclosure, i, spans, 0);
        all += miss * miss;
        if (all >= cutoff * rows)
            return fmax(all / rows, cutoff);
        if (finite && linearise_row(enclosure, spans, i, &enclosure->rows.items[enclosure->rows.count]))
            enclosure->rows.count++;
        else
            rough += miss * miss;
    }
    enclosure->widest = choose_side(enclosure, box);
    return fmax(all, enclosure->rows.count ? rough + bound_smooth_rows(enclosure, box) : 0) / rows;
}
