#include "symreg/exact/constants_exact.h"

#include "base/heap.h"
#include "symreg/exact/affine_bound.h"
#include "symreg/exact/loss_enclosure.h"

struct constants_exact {
    const struct constants_exact_settings *settings;
    struct constant_fitter *fitter;
    struct loss_enclosure enclosure;
    struct formula trial;
    struct formula_tape tape;
    double lower_bound; /* the trial has no lower loss */
    VECTOR(struct constant_box) boxes;
    binary_heap queue;
};

double constants_exact_cutoff(const struct constants_exact_settings *settings, double loss)
{
    double error = fmax(sqrt(loss) * (1 - settings->gap) - settings->absolute_gap, 0);
    return error * error;
}

struct constants_exact *constants_exact_new(const struct constants_exact_settings *settings)
{
    struct constants_exact *solver = NEW(struct constants_exact, 1);
    solver->settings = settings;
    solver->fitter = constant_fitter_new();
    solver->enclosure.data = settings->data;
    return solver;
}

void constants_exact_free(struct constants_exact *solver)
{
    if (!solver)
        return;
    free(solver->fitter);
    free(solver->enclosure.rows.items);
    free(solver->boxes.items);
    free(solver->queue.items);
    free(solver);
}

/* The loss of the trial, if it is below `most` and keeps to the bounds on values. */
static double trial_loss(struct constants_exact *solver, double most)
{
    const struct constants_exact_settings *settings = solver->settings;
    double loss = constant_fitter_loss_below(solver->fitter, &solver->trial, settings->data, most);
    return loss < most &&
                   constant_fitter_keeps_within(solver->fitter, &solver->trial, settings->data,
                                                settings->space->values.lower, settings->space->values.upper)
               ? loss
               : INFINITY;
}

static void take_if_better(struct constants_exact *solver, struct formula *tree, double *loss)
{
    double found = trial_loss(solver, constants_exact_cutoff(solver->settings, *loss));
    if (found < INFINITY) {
        formula_copy(tree, &solver->trial);
        *loss = found;
    }
}

/* Fits the trial's constants from where they are. */
static void fit_locally(struct constants_exact *solver, struct formula *tree, double *loss)
{
    const struct tree_space *space = solver->settings->space;
    struct fit_limits limits = {
        .steps = 50, .tolerance = 1e-12, .lower = space->constants.lower, .upper = space->constants.upper};
    constant_fitter_fit(solver->fitter, &solver->trial, solver->settings->data, &limits);
    for (uint32_t k = 0; space->integer_constants && k < solver->trial.count; k++)
        solver->trial.nodes[k].value = round(solver->trial.nodes[k].value);
    take_if_better(solver, tree, loss);
}

/* Constants matter by their order of magnitude, so a wide interval is cut at about its geometric mean. */
static double branching_point(struct interval span)
{
    if (span.lower < 0 && span.upper > 0)
        return 0;
    double near = fmin(fabs(span.lower), fabs(span.upper)), far = fmax(fabs(span.lower), fabs(span.upper));
    double size = far == INFINITY  ? fmax(near * fmax(near, 16), 1)
                  : near == 0      ? fmin(far / 16, 1)
                  : far > 4 * near ? sqrt(near) * sqrt(far)
                                   : near + (far - near) / 2;
    return span.upper > 0 ? size : -size;
}

static void push_box(struct constants_exact *solver, const struct constant_box *box, double bound)
{
    heap_push(&solver->queue, (struct heap_item){bound, (uint32_t)solver->boxes.count});
    PUSH(solver->boxes, *box);
}

static bool branch(struct constants_exact *solver, struct constant_box box, size_t p, double bound,
                   bool whole)
{
    struct interval span = box.sides[p];
    double cut = whole ? floor(branching_point(span)) : branching_point(span);
    if (!(cut < span.upper && (whole ? cut + 1 > cut : cut > span.lower)))
        return false;
    box.sides[p] = (struct interval){span.lower, cut};
    push_box(solver, &box, bound);
    box.sides[p] = (struct interval){cut + whole, span.upper};
    push_box(solver, &box, bound);
    return true;
}

/* Under `relaxed` a point of the box need not be allowed, so a better one ends the attempt. */
static bool branch_and_bound(struct constants_exact *solver, struct formula *tree, double *loss,
                             const struct constant_box *root, bool relaxed)
{
    const struct constants_exact_settings *settings = solver->settings;
    struct loss_enclosure *enclosure = &solver->enclosure;
    bool whole = settings->space->integer_constants && !relaxed, proved = true;
    enclosure->values = relaxed ? WHOLE_LINE : settings->space->values;
    solver->boxes.count = solver->queue.count = 0;
    push_box(solver, root, 0);
    for (unsigned seen = 1; solver->queue.count; seen++) {
        struct heap_item next = heap_pop(&solver->queue);
        struct constant_box box = solver->boxes.items[next.first];
        double cutoff = constants_exact_cutoff(settings, *loss), bound = next.key;
        if (solver->lower_bound >= cutoff)
            return true;
        if (bound >= cutoff || (bound = loss_enclosure_bound(enclosure, &box, cutoff)) >= cutoff)
            continue;
        if (seen > settings->boxes || (seen % 64 == 0 && context_expired(settings->context)))
            return false;
        bool is_point = true;
        for (size_t p = 0; p < enclosure->count; p++) {
            solver->trial.nodes[enclosure->nodes[p]].value =
                whole ? round(enclosure->best[p]) : enclosure->best[p];
            is_point &= box.sides[p].lower == box.sides[p].upper;
        }
        double before = *loss;
        if (relaxed &&
            constant_fitter_loss_below(solver->fitter, &solver->trial, settings->data, cutoff) < cutoff)
            return false;
        if (!relaxed)
            take_if_better(solver, tree, loss);
        if (!relaxed && (*loss < before || seen % 16 == 0))
            fit_locally(solver, tree, loss);
        proved &= is_point || branch(solver, box, enclosure->widest, bound, whole);
    }
    return proved;
}

/* The top of the run of sums, or of products, that node k is an operand in; or k. */
static uint32_t chain_top(const struct formula *tree, const uint8_t *parents, uint32_t k, op_set chain)
{
    while (k + 1 < tree->count && op_in(chain, tree->nodes[parents[k]].op))
        k = parents[k];
    return k;
}

/*
 * Constants in one run of sums or of products act as one, so their optima form a curve, which boxes cover
 * badly. Lets the first stand for all of them, without bounds. False if there are none such.
 */
static bool merge_constants(const struct loss_enclosure *enclosure, const struct formula *tree,
                            struct constant_box *box)
{
    static const op_set CHAINS[] = {OP_BIT(OP_ADD) | OP_BIT(OP_SUB), OP_BIT(OP_MUL) | OP_BIT(OP_DIV)};
    bool merged = false;
    for (size_t kind = 0; kind < COUNT_OF(CHAINS); kind++)
        for (size_t q = 1; q < enclosure->count; q++)
            for (size_t p = 0; p < q; p++)
                if (chain_top(tree, enclosure->parents, enclosure->nodes[p], CHAINS[kind]) ==
                    chain_top(tree, enclosure->parents, enclosure->nodes[q], CHAINS[kind])) {
                    box->sides[p] = WHOLE_LINE;
                    box->sides[q] = INTERVAL_OF((double)kind);
                    merged = true;
                    break;
                }
    return merged;
}

bool constants_exact_solve(struct constants_exact *solver, struct formula *tree, double *loss)
{
    const struct constants_exact_settings *settings = solver->settings;
    formula_copy(&solver->trial, tree);
    if (!formula_free_count(tree)) {
        take_if_better(solver, tree, loss);
        return true;
    }
    solver->lower_bound = affine_bound(tree, settings->data, &solver->tape);
    if (solver->lower_bound >= constants_exact_cutoff(settings, *loss))
        return true;
    bool fits = loss_enclosure_load(&solver->enclosure, &solver->trial);
    if (!fits || settings->from_own_values)
        fit_locally(solver, tree, loss);
    if (!fits)
        return false;
    struct constant_box root, merged;
    for (size_t p = 0; p < solver->enclosure.count; p++)
        root.sides[p] = merged.sides[p] = settings->space->constants;
    bool can_merge =
        !settings->space->integer_constants && merge_constants(&solver->enclosure, tree, &merged);
    double before = *loss;
    return (can_merge && branch_and_bound(solver, tree, loss, &merged, true)) ||
           branch_and_bound(solver, tree, loss, &root, false) ||
           (can_merge && *loss < before && branch_and_bound(solver, tree, loss, &merged, true));
}
