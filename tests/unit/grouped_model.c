#include "grouped_model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/hash_u64.h"
#include "eliminate.h"
#include "model/evaluate.h"
#include "random_model.h"

/*
 * Numbers lie from 0 to TOP and are cut at whole numbers, so that rows often touch the open ends of cells.
 * The first letter of a name says what it is: a real x, an integer n, a category c, or a price p that only
 * the objective reads.
 */
enum { TOP = 3, LARGE_TOP = 9, MOST_REALS = 4, MOST_VALUES = 8 };

struct author {
    FILE *file;
    struct grouped_recipe recipe;
    unsigned top, reals;
    text_list shared;    /* the terms that rows may have, group by group */
    text_list objective; /* and those for the objective alone */
};

static int between(struct random *random, int low, int high)
{
    return low + (int)random_below(random, (uint32_t)(high - low + 1));
}

static char draw_kind(struct author *author, struct random *random)
{
    char kind = "xxxnncpp"[random_below(random, author->recipe.curved ? 8 : 6)];
    return kind == 'x' && !author->recipe.large && author->reals++ >= MOST_REALS - 1 ? 'n' : kind;
}

static void write_tree(const struct author *author, struct random *random, const text_list *names, int depth)
{
    if (!depth) {
        fprintf(author->file, "leaf %g\n",
                author->recipe.large ? between(random, -99, 199) / 100.0 : between(random, -2, 6) / 4.0);
        return;
    }
    assert(names->count);
    const char *name = names->items[random_below(random, (uint32_t)names->count)];
    if (*name == 'c')
        fprintf(author->file, "split %s %s\n", name,
                (const char *[]){"a", "b", "a c"}[random_below(random, 3)]);
    else
        fprintf(author->file, "split %s <=%d\n", name, between(random, 1, (int)author->top - 1));
    write_tree(author, random, names, depth - 1);
    write_tree(author, random, names, between(random, 0, depth - 1));
}

static void declare(struct author *author, const char *name)
{
    if (*name == 'c')
        fprintf(author->file, "var %s category : a b c\n", name);
    else
        fprintf(author->file, "var %s %s >= 0 <= %u\n", name, *name == 'n' ? "integer" : "real", author->top);
    if (*name == 'x' || *name == 'n')
        PUSH(author->shared, text_copy(name));
}

/* What is sold is at most the demand, and has a price. */
static void write_sales(struct author *author, struct random *random, const text_list *names, unsigned g)
{
    char *sold =
        text_format("%csold%u", random_below(random, 3) && author->reals++ < MOST_REALS - 1 ? 'x' : 'n', g);
    declare(author, sold);
    fprintf(author->file, "constraint demand%u : %s - f%u %s %d\n", g, sold, g,
            random_below(random, 4) ? "<=" : "<", between(random, 0, 1));
    if (author->recipe.curved && (*names->items[0] == 'p' || *names->items[0] == 'n'))
        PUSH(author->objective, text_format("%s %s", names->items[0], sold));
    free(sold);
}

static void write_curves(struct author *author, struct random *random, const text_list *names, unsigned g)
{
    static const char *const LINKS[] = {"logistic", "exp 0.5", "step", "softplus", "square"};
    fprintf(author->file, "output l%u link %s + f%u - 1\n", g, LINKS[random_below(random, COUNT_OF(LINKS))],
            g);
    if (random_below(random, 2))
        PUSH(author->shared, text_format("l%u", g));
    EACH (name, *names)
        if (**name != 'c' && random_below(random, 2))
            PUSH(*(**name == 'p' ? &author->objective : &author->shared),
                 text_format("%s %c%u", *name, random_below(random, 3) ? 'f' : 'l', g));
}

static void write_group(struct author *author, struct random *random, unsigned g)
{
    text_list names = {0};
    for (int i = author->recipe.large        ? between(random, 1, 3)
                 : author->recipe.groups > 2 ? 1
                                             : between(random, 1, 2);
         i > 0; i--) {
        PUSH(names, text_format("%c%u_%d", draw_kind(author, random), g, i));
        declare(author, LAST(names));
    }
    fprintf(author->file, "output f%u divide %d + %g\n", g, between(random, 1, 2),
            between(random, 0, 2) / 2.0);
    PUSH(author->shared, text_format("f%u", g));
    for (int t = between(random, 1, author->recipe.large ? 8 : 3); t > 0; t--) {
        fprintf(author->file, "tree f%u\n", g);
        write_tree(author, random, &names, between(random, 0, 3));
    }
    if (author->recipe.curved)
        write_curves(author, random, &names, g);
    if (!random_below(random, author->recipe.groups + 1))
        write_sales(author, random, &names, g);
    text_list_free(&names);
}

/* Copies get the same coefficients. Returns about what the terms come to. */
static double write_terms(const struct author *author, struct random *random, const text_list *terms,
                          size_t count)
{
    struct random start = *random;
    double typical = 0;
    for (size_t i = 0; i < count; i++) {
        if (author->recipe.alike && count >= author->recipe.groups &&
            i % (count / author->recipe.groups) == 0)
            *random = start;
        int coefficient = random_below(random, 3) ? between(random, -1, 3) : 0;
        if (coefficient)
            fprintf(author->file, " %c %d %s", coefficient < 0 ? '-' : '+', abs(coefficient),
                    terms->items[i]);
        typical += coefficient * (*terms->items[i] == 'l' ? 0.5 : author->top / 2.0);
    }
    return typical;
}

static void write_rows(struct author *author, struct random *random, const char *slack)
{
    static const char *const RELATIONS[] = {"<=", "<=", "<=", ">=", ">=", "<", ">", "="};
    for (int r = between(random, 1, author->recipe.large ? 4 : 2); r > 0; r--) {
        fprintf(author->file, "constraint r%d : 0%s", r, r == 1 ? slack : "");
        double typical = write_terms(author, random, &author->shared, author->shared.count);
        fprintf(author->file, " %s %g\n",
                RELATIONS[random_below(random, (uint32_t)COUNT_OF(RELATIONS) -
                                                   (author->recipe.curved || author->recipe.large))],
                floor(typical) + between(random, -4, 2) / 2.0);
    }
}

static void write_question(struct author *author, struct random *random)
{
    bool overrun = !random_below(random, 4), maximize = random_below(random, 3);
    if (overrun)
        fputs("var xover real >= 0\n", author->file);
    write_rows(author, random, overrun ? " - xover" : "");
    fputs(maximize ? "maximize 0" : "minimize 0", author->file);
    write_terms(author, random, &author->shared, author->shared.count);
    write_terms(author, random, &author->objective, author->objective.count);
    fprintf(author->file, "%s\nend\n", !overrun ? "" : maximize ? " - 2 xover" : " + 2 xover");
}

struct model *grouped_model(struct random *random, struct grouped_recipe recipe)
{
    char *text = NULL;
    size_t size = 0;
    struct author author = {open_memstream(&text, &size), recipe, recipe.large ? LARGE_TOP : TOP};
    struct random start = *random;
    fputs("mop 2\n", author.file);
    for (unsigned g = 0; g < recipe.groups; g++) {
        *random = recipe.alike ? start : *random;
        write_group(&author, random, g);
    }
    write_question(&author, random);
    fclose(author.file);
    struct model *model = model_from_text(text);
    text_list_free(&author.shared);
    text_list_free(&author.objective);
    free(text);
    return model;
}

/* A real stands for the cell that ends at its value. A price takes both ends of each cell. */
static size_t list_values(const struct variable *variable, double *values)
{
    size_t count = 0;
    for (int k = *variable->name == 'x'; k <= (*variable->name == 'c'   ? 2
                                               : isinf(variable->upper) ? 1
                                                                        : TOP);
         k++) {
        values[count++] = k;
        if (*variable->name == 'p' && k > 0 && k < TOP)
            values[count++] = nextafter(k, INFINITY);
    }
    return count;
}

/* One combination of cells. */
struct cell {
    const struct model *model;
    double *point, *outputs;
    int *unknowns; /* by variable: the number of a real, or -1 */
};

/* sign * polynomial <= sign * limit. No term has two reals. */
static struct inequality linearise(const struct cell *cell, const struct polynomial *polynomial, double sign,
                                   double limit, bool strict)
{
    double shown = strict ? nextafter(limit, sign * INFINITY) : limit;
    struct inequality row = {.limit = sign * (shown - polynomial->constant), .strict = strict};
    EACH (term, polynomial->terms) {
        double value = sign * term->coefficient;
        int unknown = -1;
        EACH (factor, term_factors(polynomial, term)) {
            if (factor->symbol.kind == SYMBOL_VARIABLE && cell->unknowns[factor->symbol.index] >= 0)
                unknown = cell->unknowns[factor->symbol.index];
            else
                value *= (factor->symbol.kind == SYMBOL_OUTPUT ? cell->outputs
                                                               : cell->point)[factor->symbol.index];
        }
        *(unknown < 0 ? &row.limit : &row.terms[unknown]) += unknown < 0 ? -value : value;
    }
    return row;
}

static void add_cell_bounds(const struct cell *cell, inequality_list *system)
{
    for (size_t v = 0; v < cell->model->variables.count; v++) {
        if (cell->unknowns[v] < 0)
            continue;
        PUSH(*system, (struct inequality){.limit = 1 - cell->point[v], .strict = cell->point[v] > 1});
        LAST(*system).terms[cell->unknowns[v]] = -1;
        if (isinf(cell->model->variables.items[v].upper))
            continue;
        PUSH(*system, (struct inequality){.limit = cell->point[v]});
        LAST(*system).terms[cell->unknowns[v]] = 1;
    }
}

static double best_in_cell(const struct cell *cell)
{
    const struct model *model = cell->model;
    inequality_list system = {0};
    model_evaluate(model, cell->point, cell->outputs);
    add_cell_bounds(cell, &system);
    EACH (row, model->constraints) {
        if (isfinite(row->upper))
            PUSH(system, linearise(cell, &row->body, 1, row->upper, row->strict.upper));
        if (isfinite(row->lower))
            PUSH(system, linearise(cell, &row->body, -1, row->lower, row->strict.lower));
    }
    PUSH(system, linearise(cell, &model->objective, model->maximize ? -1 : 1, 0, false));
    LAST(system).terms[MOST_UNKNOWNS - 1] = 1;
    return eliminate(system);
}

static void mark_outputs(const struct polynomial *polynomial, bool *read)
{
    EACH (factor, polynomial->factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            read[factor->symbol.index] = true;
}

/* Of the values of the trees that the objective or a row reads. */
static uint64_t hash_leaves(const struct model *model, const double *point)
{
    bool *read = NEW(bool, model->outputs.count);
    mark_outputs(&model->objective, read);
    EACH (row, model->constraints)
        mark_outputs(&row->body, read);
    for (size_t k = model->outputs.count; k-- > 0;)
        if (read[k])
            mark_outputs(&model->outputs.items[k].terms, read);
    uint64_t hash = 0;
    EACH (tree, model->blocks)
        if (read[tree->targets.items->index])
            hash = random_mix(hash + number_bits(*block_values(tree, block_locate(tree, point))));
    free(read);
    return hash;
}

/* False once all combinations have been visited. */
static bool set_cell(const struct cell *cell, size_t index)
{
    int reals = 0;
    for (size_t v = 0; v < cell->model->variables.count; v++) {
        double values[MOST_VALUES];
        size_t count = list_values(&cell->model->variables.items[v], values);
        cell->point[v] = values[index % count];
        cell->unknowns[v] = *cell->model->variables.items[v].name == 'x' ? reals++ : -1;
        index /= count;
    }
    return index == 0;
}

static int compare_best_first(const void *a, const void *b)
{
    return COMPARE(*(const double *)b, *(const double *)a);
}

number_list grouped_model_scores(const struct model *model, size_t top)
{
    struct cell cell = {model, NEW(double, model->variables.count), NEW(double, model->outputs.count),
                        NEW(int, model->variables.count)};
    struct hash_u64 places = {0};
    number_list scores = {0};
    for (size_t index = 0; set_cell(&cell, index); index++) {
        double score = best_in_cell(&cell);
        uint32_t place = score > -INFINITY
                             ? hash_u64_add(&places, hash_leaves(model, cell.point), (uint32_t)scores.count)
                             : NONE;
        if (place == scores.count)
            PUSH(scores, score);
        else if (place < scores.count)
            scores.items[place] = fmax(scores.items[place], score);
    }
    SORT(scores, compare_best_first);
    scores.count = MIN(scores.count, top);
    hash_u64_free(&places);
    free(cell.point);
    free(cell.outputs);
    free(cell.unknowns);
    return scores;
}
