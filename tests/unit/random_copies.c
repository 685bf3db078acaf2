#include "random_copies.h"

#include "base/hash_u64.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "random_model.h"

enum { VARIABLES = 6 };

void draft_start(struct draft *draft, struct random *random, double unit)
{
    *draft = (struct draft){random, .unit = unit, .tied = random_below(random, 2), .fixed = {FREE, FREE}};
    draft->file = open_memstream(&draft->text, &draft->size);
    fputs("mop 2\nvar x integer >= -1 <= 2\nvar y integer >= 0 <= 2\nvar c category : u v w\n", draft->file);
    fprintf(draft->file, "var p real >= %d <= 2\n", (int)random_below(random, 3) - 1);
    const char *kind = random_below(random, 2) ? "real" : "integer";
    bool pruned = !random_below(random, 3);
    for (int copy = 0; copy < 2; copy++) {
        draft->fixed[copy] = pruned ? (int)random_below(random, 4) - 1 : FREE;
        fprintf(draft->file, "var %c.z %s >= %d <= %d\n", "ab"[copy], kind, pruned ? draft->fixed[copy] : -1,
                pruned ? draft->fixed[copy] : 2);
    }
}

static void write_tree(const struct draft *draft, uint64_t seed, int copy, uint32_t depth)
{
    struct random own = {seed};
    uint64_t children[2] = {random_next(&own), random_next(&own)};
    if (!depth || !random_below(&own, 8)) {
        double value = draft->tied ? ((int)random_below(&own, 5) - 2) / 4.0 : random_unit(&own) - 0.5;
        fprintf(draft->file, "leaf %.17g\n", draft->unit * value);
        return;
    }
    uint32_t variable = random_below(&own, 5), choice = random_below(&own, 3);
    if (variable == 4 && draft->fixed[copy] != FREE) {
        write_tree(draft, children[draft->fixed[copy] > (int)choice - 1], copy, depth - 1);
        return;
    }
    if (variable == 3)
        fprintf(draft->file, "split c %c\n", "uvw"[choice]);
    else
        fprintf(draft->file, "split %s <=%d\n",
                (const char *[]){"x", "y", "p", "", copy ? "b.z" : "a.z"}[variable], (int)choice - 1);
    for (int child = 0; child < 2; child++)
        write_tree(draft, children[child], copy, depth - 1);
}

void draft_forest(struct draft *draft, const char *output, uint64_t seed, int copy)
{
    struct random own = {seed};
    for (uint32_t trees = 1 + random_below(&own, 8), depth = 1 + random_below(&own, 4); trees; trees--) {
        fprintf(draft->file, "tree %s\n", output);
        write_tree(draft, random_next(&own), copy, depth);
    }
}

void draft_tie_copies(struct draft *draft)
{
    static const char *const ROWS[] = {
        "a.z - b.z <= 0", "a.z - b.z < 0",        "3 b.z - 3 a.z <= 0", "a.z - b.z = 0",
        "b.z - a.z = 1",  "a.z - b.z >= -1 <= 1", "a.z + b.z <= 1",     "0.1 a.z - 0.2 b.z >= 0.1",
        "a.z - p >= 0"};
    if (draft->fixed[0] == FREE && random_below(draft->random, 4))
        fprintf(draft->file, "constraint tie : %s\n", PICK(draft->random, ROWS));
}

/* The values of a variable: the whole numbers, and for a real one just above each too. */
static size_t count_values(const struct variable *variable)
{
    if (variable->kind == VARIABLE_CATEGORY)
        return variable->labels.count;
    return (size_t)(variable->upper - variable->lower) * (variable->kind == VARIABLE_REAL ? 2 : 1) + 1;
}

/* False once the index is past the last point. */
static bool point_at(const struct model *model, size_t index, double *point)
{
    EACH (variable, model->variables) {
        size_t own = index % count_values(variable), steps = variable->kind == VARIABLE_REAL ? 2 : 1,
               whole = own / steps;
        *point++ = (variable->kind == VARIABLE_CATEGORY ? 0 : variable->lower) + (double)whole +
                   (own % steps ? 0x1p-30 : 0);
        index /= count_values(variable);
    }
    return !index;
}

static void set_limits(struct model *model, struct constraint *row, struct random *random)
{
    double point[VARIABLES], *outputs = NEW(double, model->outputs.count);
    point_at(model, random_next(random) >> 8, point);
    model_evaluate(model, point, outputs);
    double value = polynomial_value(&row->body, point, outputs);
    bool lower = random_below(random, 2), strict = !random_below(random, 3);
    row->lower = !lower ? -INFINITY : strict ? nextafter(value, INFINITY) : value;
    row->upper = lower ? INFINITY : strict ? nextafter(value, -INFINITY) : value;
    row->strict = (struct strictness){lower && strict, !lower && strict};
    free(outputs);
}

struct model *draft_finish(struct draft *draft)
{
    fputs("end\n", draft->file);
    fclose(draft->file);
    struct model *model = model_from_text(draft->text);
    EACH (row, model->constraints) {
        if (!text_equal(row->name, "limit"))
            continue;
        set_limits(model, row, draft->random);
        char *text = text_format("%s# a limit is from %.17g to %.17g\n", draft->text, row->lower, row->upper);
        free(draft->text);
        check_context(draft->text = text);
    }
    free(draft->text);
    return model;
}

/* The best score among the points whose trees all have the same values, which a hash stands for. */
struct class
{
    uint64_t leaves;
    double score, point[VARIABLES];
};

typedef VECTOR(struct class) class_list;

static uint64_t hash_leaves(const struct model *model, const double *point)
{
    uint64_t hash = 0;
    EACH (block, model->blocks)
        hash = random_mix(hash + number_bits(*block_values(block, block_locate(block, point))));
    return hash;
}

static int compare_classes(const void *a, const void *b)
{
    return COMPARE(((const struct class *)b)->score, ((const struct class *)a)->score);
}

/* A point that passes a strict limit by less than rounding may be missed, unless the row has only forests. */
static bool is_clearly_feasible(const struct model *model, double *point)
{
    double *outputs = NEW(double, model->outputs.count);
    model_evaluate(model, point, outputs);
    bool clear = model_broken_constraint(model, point, 0, 0) == NONE;
    EACH (row, model->constraints) {
        double value = polynomial_value(&row->body, point, outputs),
               limit = row->strict.lower ? row->lower : row->upper;
        bool forests = polynomial_is_linear(&row->body);
        EACH (factor, row->body.factors)
            forests = forests && factor->symbol.kind == SYMBOL_OUTPUT &&
                      !model->outputs.items[factor->symbol.index].terms.terms.count;
        clear = clear && (forests || !(row->strict.lower || row->strict.upper) ||
                          fabs(value - limit) > 1e-13 * (1 + fabs(limit)));
    }
    free(outputs);
    return clear;
}

/* Best first. Sets `size` to the greatest size of the objective's terms. */
static class_list enumerate(const struct model *model, double *size)
{
    class_list classes = {0};
    struct hash_u64 places = {0};
    struct class own;
    for (size_t index = 0; point_at(model, index, own.point); index++) {
        if (!is_clearly_feasible(model, own.point))
            continue;
        own.score = (model->maximize ? 1 : -1) * model_evaluate(model, own.point, NULL);
        own.leaves = hash_leaves(model, own.point);
        uint32_t place = hash_u64_add(&places, own.leaves, (uint32_t)classes.count);
        if (place >= classes.count)
            PUSH(classes, own);
        else if (own.score > classes.items[place].score)
            classes.items[place] = own;
    }
    hash_u64_free(&places);
    SORT(classes, compare_classes);
    *size = classes.count ? model_objective_size(model, classes.items->point) : 0;
    return classes;
}

/* The solver has checked its points on the model, so they only have to be good enough. */
static void check_answers(const struct model *model, const answer_list *answers, const class_list *classes,
                          double gap, double size)
{
    double sign = model->maximize ? 1 : -1;
    for (size_t k = 0; k < answers->count; k++) {
        const struct answer *answer = &answers->items[k];
        double best = k < classes->count ? classes->items[k].score : -INFINITY;
        double rounding = 2e-9 * fabs(answer->objective) + 1e-12 * size + 1e-14;
        CHECK(answer->status == STATUS_OPTIMAL, "point %zu has %.17g under %.17g", k, answer->objective,
              answer->bound);
        CHECK(sign * answer->bound >= best - rounding &&
                  sign * answer->objective >= best - rounding - gap * fabs(answer->objective),
              "point %zu has %.17g under %.17g, and enumeration finds %.17g", k, answer->objective,
              answer->bound, sign * best);
        for (size_t j = 0; j < k; j++)
            CHECK(hash_leaves(model, answer->point) != hash_leaves(model, answers->items[j].point),
                  "points %zu and %zu have the same leaves", j, k);
    }
}

bool check_against_enumeration(const struct model *model, struct solve_options options,
                               const struct context *context)
{
    double size = 0;
    class_list classes = enumerate(model, &size);
    struct result result = {0};
    struct error error = {0};
    if (model_solve(model, &options, context, &result, &error)) {
        CHECK(result.answers.count >= MIN(classes.count, (size_t)options.search.top), "%zu points of %zu",
              result.answers.count, classes.count);
        check_answers(model, &result.answers, &classes, options.search.gap, size);
    } else {
        CHECK(!classes.count && error.fault == FAULT_NO_POINT && strstr(error.message, "infeasible"), "%s",
              error.message);
    }
    bool added = result.presolve.counts[presolve_find_reduction("copies")];
    result_free(&result);
    free(classes.items);
    return added;
}
