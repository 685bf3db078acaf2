/* Symbolic regression: the exact search against plain enumeration, and the algebra against evaluation. */
#include "check.h"
#include "symreg/exact/exact.h"
#include "symreg/exact/loss_enclosure.h"
#include "symreg/formula/formula_tape.h"
#include "symreg/formula/print.h"
#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/least_squares/simd.h"
#include "symreg/normal_form/simplify.h"
#include "symreg/normal_form/to_formula.h"
#include "symreg/strech/neighbours.h"

enum { ROWS = 8, INPUTS = 2 };

static double between(struct random *random, double low, double high)
{
    return low + (high - low) * random_unit(random);
}

/* The first input is positive, and the second has both signs. */
static struct observations random_table(struct random *random)
{
    struct observations data = {ROWS, .x = NEW(double *, INPUTS), .y = NEW(double, ROWS),
                                .weight = NEW(double, ROWS)};
    for (size_t j = 0; j < INPUTS; j++) {
        PUSH(data.names, text_format("x%zu", j));
        data.x[j] = NEW(double, ROWS);
        for (size_t i = 0; i < ROWS; i++)
            data.x[j][i] = between(random, j ? -2 : 0.5, 3);
    }
    double a = between(random, -2, 2), b = between(random, -2, 2), noise = between(random, 0.01, 2);
    for (size_t i = 0; i < ROWS; i++) {
        data.y[i] =
            (a + data.x[1][i]) / (data.x[0][i] + 1) + b * data.x[0][i] + between(random, -noise, noise);
        data.weight[i] = 1;
    }
    observations_measure(&data, false);
    return data;
}

typedef VECTOR(struct formula) formula_list;

static bool is_constant(const struct formula *tree)
{
    return tree->count == 1 && tree->nodes[0].op == OP_CONSTANT;
}

/* Every tree of a space, with no pruning, and with each constant 1. */
static formula_list all_trees(const struct tree_space *space, uint32_t depth)
{
    formula_list trees = {0}, lower = depth ? all_trees(space, depth - 1) : (formula_list){0};
    for (uint32_t j = 0; j < INPUTS; j++)
        PUSH(trees, (struct formula){1, {{OP_VARIABLE, .index = j}}});
    if (space->has_constants)
        PUSH(trees, (struct formula){1, {{OP_CONSTANT, true, .value = 1}}});
    for (enum op op = OP_ADD; op < OP_COUNT; op++)
        for (size_t k = 0; op_in(space->ops, op) && k < lower.count * lower.count; k++) {
            const struct formula *left = &lower.items[k / lower.count],
                                 *right = &lower.items[k % lower.count];
            bool unary = OPERATORS[op].arity == 1;
            struct formula tree = *left;
            if (!unary)
                for (uint32_t n = 0; n < right->count; n++)
                    formula_push_node(&tree, right->nodes[n]);
            formula_push(&tree, op);
            if ((!unary || left == right) && !(is_constant(left) && is_constant(right)) &&
                tree.count <= space->max_size)
                PUSH(trees, tree);
        }
    free(lower.items);
    return trees;
}

/* The least loss over a grid of the constants from node k on; real ones are then fitted. */
static double least_over_grid(struct constant_fitter *fitter, struct formula tree, uint32_t k,
                              const struct regression *task)
{
    const struct tree_space *space = &task->space;
    while (k < tree.count && !tree.nodes[k].free)
        k++;
    if (k == tree.count) {
        struct fit_limits limits = {space->integer_constants ? 0 : 12, 0, 1e-10, space->constants.lower,
                                    space->constants.upper};
        double loss = constant_fitter_fit(fitter, &tree, task->data, &limits);
        return constant_fitter_keeps_within(fitter, &tree, task->data, space->values.lower,
                                            space->values.upper)
                   ? loss
                   : INFINITY;
    }
    double least = INFINITY;
    for (int value = (int)space->constants.lower; value <= (int)space->constants.upper; value++) {
        tree.nodes[k].value = value;
        least = fmin(least, least_over_grid(fitter, tree, k + 1, task));
    }
    return least;
}

static struct tree_space random_space(struct random *random)
{
    struct tree_space space = {OP_BIT(OP_ADD + random_below(random, 4)), 2,          7,
                               {-2, 1 + random_below(random, 2)},        WHOLE_LINE, true};
    for (int k = 0; k < 3; k++)
        space.ops |= OP_BIT(OP_ADD + random_below(random, k ? OP_COUNT - OP_ADD : 4));
    if (!random_below(random, 3))
        space.values = (struct interval){-3, 5};
    return space;
}

static void compare_with_enumeration(struct random *random, struct tree_space space)
{
    struct observations data = random_table(random);
    struct symreg_options options = {.gap = 1e-6, .cutoff = INFINITY};
    struct context context = DEFAULT_CONTEXT;
    context.threads = 1 + random_below(random, 2);
    struct regression task = {&options, space, {.inputs = (double[INPUTS]){0}}, &data, .context = &context};
    struct constant_fitter *fitter = constant_fitter_new();
    struct pareto_front front = {0};
    CHECK(exact_search(&task, &front, &(struct error){0}), "the search failed");
    bool enumerable = space.integer_constants || !space.has_constants,
         proved = text_equal(front.status, "optimal");
    CHECK(proved || !enumerable, "the status is %s", front.status);

    formula_list trees = all_trees(&space, space.depth);
    double least = INFINITY;
    for (size_t k = 0; proved && k < trees.count; k++) {
        const struct formula *tree = &trees.items[k];
        double loss = least_over_grid(fitter, *tree, 0, &task),
               found = pareto_front_loss(&front, tree->count);
        char *text = formula_python(tree, &data.names);
        CHECK(found <= loss * (1 + 3e-6), "%s has the loss %.9g, but %.9g was called optimal", text, loss,
              found);
        free(text);
        least = fmin(least, loss);
    }
    EACH (member, front.members) {
        CHECK(!enumerable || member->loss >= least * (1 - 1e-9), "a loss is below that of every tree");
        CHECK(fabs(constant_fitter_loss(fitter, &member->formula, &data) / member->loss - 1) < 1e-9,
              "a loss is not its tree's");
        CHECK(constant_fitter_keeps_within(fitter, &member->formula, &data, space.values.lower,
                                           space.values.upper),
              "out of bounds");
    }
    free(trees.items);
    free(fitter);
    pareto_front_free(&front);
    observations_free(&data);
}

static void exact_with_whole_constants(struct random *random)
{
    struct tree_space space = random_space(random);
    space.integer_constants = true;
    compare_with_enumeration(random, space);
}

static void exact_with_real_constants(struct random *random)
{
    compare_with_enumeration(random, random_space(random));
}

static void exact_at_depth_three(struct random *random)
{
    struct tree_space space = random_space(random);
    space.depth = 3, space.max_size = 6, space.has_constants = false;
    compare_with_enumeration(random, space);
}

static void push_random_tree(struct random *random, struct formula *tree, unsigned depth)
{
    enum op op = OP_ADD + random_below(random, random_below(random, 2) ? 4 : OP_COUNT - OP_ADD);
    if (!depth || !random_below(random, 5)) {
        if (random_below(random, 2) && formula_free_count(tree) < BOX_SIDES)
            formula_push_constant(tree, 1, true);
        else
            formula_push_variable(tree, random_below(random, INPUTS));
        return;
    }
    for (unsigned k = 0; k < OPERATORS[op].arity; k++)
        push_random_tree(random, tree, depth - 1);
    formula_push(tree, op);
}

static void bounds_hold_in_their_boxes(struct random *random)
{
    struct observations data = random_table(random);
    struct loss_enclosure enclosure = {&data, WHOLE_LINE};
    struct constant_fitter *fitter = constant_fitter_new();
    struct formula tree = {0};
    struct constant_box box = {0};
    push_random_tree(random, &tree, 3);
    CHECK(loss_enclosure_load(&enclosure, &tree), "too many constants");
    for (size_t p = 0; p < enclosure.count; p++) {
        double low = between(random, -3, 3);
        box.sides[p] = (struct interval){low, low + pow(10, between(random, -3, 1))};
    }
    double bound = loss_enclosure_bound(&enclosure, &box, INFINITY);
    for (int draw = 0; draw < 30; draw++) {
        for (size_t p = 0; p < enclosure.count; p++)
            tree.nodes[enclosure.nodes[p]].value =
                fmin(fmax(between(random, 2 * box.sides[p].lower - box.sides[p].upper,
                                  2 * box.sides[p].upper - box.sides[p].lower),
                          box.sides[p].lower),
                     box.sides[p].upper);
        double loss = constant_fitter_loss(fitter, &tree, &data);
        char *text = formula_python(&tree, &data.names);
        CHECK(bound <= loss * (1 + 1e-7), "%s has the loss %.12g, below the bound %.12g", text, loss, bound);
        free(text);
    }
    free(enclosure.rows.items);
    free(fitter);
    observations_free(&data);
}

static unsigned distance_between(const struct numbered_tree *a, const struct formula *tree)
{
    struct numbered_tree b;
    unsigned distance = !numbered_tree_from_formula(&b, tree);
    for (size_t position = 1; position < 8; position++)
        distance += a->used[position] != b.used[position] || a->nodes[position].op != b.nodes[position].op ||
                    a->nodes[position].index != b.nodes[position].index;
    return distance;
}

static bool count_tree(void *data, const struct formula *tree)
{
    *(size_t *)data += tree->count > 0;
    return true;
}

static void neighbours_are_the_trees_at_their_distance(struct random *random)
{
    struct tree_space space = random_space(random);
    formula_list trees = all_trees(&space, space.depth);
    struct numbered_tree centre;
    size_t counted = 0, wanted = 0;
    unsigned distance = random_below(random, 8);
    CHECK(numbered_tree_from_formula(&centre, &trees.items[random_below(random, (uint32_t)trees.count)]),
          "too deep");
    EACH (tree, trees)
        wanted += distance_between(&centre, tree) == distance;
    neighbours_each(&(struct neighbourhood){&space, INPUTS, &centre, 3, count_tree, &counted}, distance);
    CHECK(counted == wanted, "%zu neighbours at distance %u, and not %zu", counted, distance, wanted);
    free(trees.items);
}

static void add_random_terms(struct random *random, struct normal_form *form, uint32_t sum, unsigned depth)
{
    static const double NUMBERS[] = {1, 1, -1, -1, 2, 0.5, -2, 3, -0.5};
    static const enum op FACTORS[] = {OP_ADD, OP_ADD, OP_ADD, OP_EXP, OP_LOG, OP_SIN, OP_COS};
    for (uint32_t terms = 1 + random_below(random, 2); terms--;) {
        bool free = !random_below(random, 3);
        uint32_t term = normal_form_add(
            form, sum, part_term(free ? between(random, -3, 3) : NUMBERS[random_below(random, 9)], free));
        for (uint32_t factors = random_below(random, 3); factors--;) {
            double exponent = NUMBERS[random_below(random, 9)];
            if (depth && random_below(random, 2))
                add_random_terms(
                    random, form,
                    normal_form_add(form, term, part_factor(FACTORS[random_below(random, 7)], exponent)),
                    depth - 1);
            else
                normal_form_add(form, term, part_variable(random_below(random, INPUTS), exponent));
        }
    }
}

static void simplifying_and_rewriting_keep_the_values(struct random *random)
{
    struct observations data = random_table(random);
    struct grammar grammar = {~(op_set)0, INPUTS, FORMULA_CAPACITY, (bool[]){true, false}};
    struct mdl_scorer *scorer = mdl_scorer_new(&grammar);
    struct normal_form form;
    struct formula formula;
    double before[ROWS], after[ROWS];
    for (int trial = 0; trial < 100; trial++) {
        normal_form_start(&form, 1, false);
        add_random_terms(random, &form, 0, 2);
        mdl_scorer_predict(scorer, &form, &data, before);
        for (int step = 0; step < 4 && simd_largest(before, ROWS) < 1e3 && simplify_form(&form, &grammar) &&
                           normal_form_to_formula(&form, grammar.ops, &formula);
             step++) {
            char *text = formula_python(&formula, &data.names);
            formula_evaluate(&formula, data.x, ROWS, after);
            for (size_t i = 0; i < ROWS; i++)
                CHECK(!(fabs(after[i] - before[i]) > 1e-5), "step %d: %s is %g, and was %g", step, text,
                      after[i], before[i]);
            free(text);
            struct normal_form changed = form;
            uint32_t k = 1 + random_below(random, form.count - 1), rule = random_below(random, REWRITE_RULES);
            if ((rule || part_is_factor(&form.parts[k])) && rewrite_rules_apply(&changed, k, rule, &grammar))
                form = changed;
        }
    }
    mdl_scorer_free(scorer);
    observations_free(&data);
}

static void vector_functions_agree_with_libm(struct random *random)
{
    double in[LANES], out[LANES];
    for (size_t i = 0; i < LANES; i++)
        in[i] = pow(10, between(random, -6, 2.5)) * (random_below(random, 2) ? 1 : -1);
    for (enum op op = OP_SQRT; op <= OP_COS; op++) {
        simd_apply(op, out, in, LANES);
        for (size_t i = 0; i < LANES; i++) {
            double wanted = OPERATORS[op].value(in[i]);
            CHECK(isnan(wanted) ? isnan(out[i])
                                : fabs(out[i] - wanted) <= 1e-14 * (fabs(wanted) + (op >= OP_SIN)),
                  "%s(%.17g) is not %.17g", OPERATORS[op].name, in[i], out[i]);
        }
    }
}

int main(void)
{
    static const struct test TESTS[] = {
        {"exact matches enumeration with whole constants", exact_with_whole_constants, 40},
        {"no local fit beats what exact calls optimal", exact_with_real_constants, 20},
        {"exact matches enumeration at depth 3", exact_at_depth_three, 20},
        {"bounds hold throughout their boxes", bounds_hold_in_their_boxes, 2000},
        {"the neighbours are the trees at their distance", neighbours_are_the_trees_at_their_distance, 40},
        {"simplifying and rewriting keep the values", simplifying_and_rewriting_keep_the_values, 30},
        {"the vector functions agree with libm", vector_functions_agree_with_libm, 2000},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
