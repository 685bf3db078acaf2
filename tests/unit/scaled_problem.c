#include "scaled_problem.h"

#include <stdio.h>

#include "base/number.h"
#include "base/rational.h"

static double between(struct random *random, int low, int high)
{
    return low + (int)random_below(random, (uint32_t)(high - low + 1));
}

/* From 1e-9 to 1e12. */
static double draw_scale(struct random *random, bool rounded)
{
    if (!random_below(random, 4))
        return 1;
    return rounded ? pow(10, between(random, -9, 12)) : ldexp(1, (int)between(random, -30, 40));
}

static struct scaled_axis draw_axis(struct random *random, bool rounded)
{
    struct scaled_axis axis = {.whole = !random_below(random, 4)};
    axis.free = !axis.whole && !random_below(random, 4);
    axis.scale = axis.whole ? 1 : draw_scale(random, rounded);
    double shift = random_below(random, 2) ? between(random, -4, 0)
                                           : between(random, -3, 3) * pow(10, between(random, 1, 6));
    for (int i = 0; i < CUTS + 2; i++)
        axis.marks[i] = (shift + i) * axis.scale;
    return axis;
}

static struct scaled_tree draw_tree(struct random *random, unsigned axes, double scale)
{
    struct scaled_tree tree = {{random_below(random, axes), random_below(random, axes)},
                               {1 + random_below(random, CUTS), 1 + random_below(random, CUTS)}};
    for (int i = 0; i < 3; i++)
        tree.leaves[i] = between(random, -4, 4) * scale;
    return tree;
}

/* Returns the value of the terms at a point of the lattice, so that rows often touch the ends of cells. */
static double draw_terms(struct random *random, const struct scaled_problem *problem, double scale,
                         struct scaled_form *form)
{
    double value = 0;
    for (unsigned v = 0; v < problem->axis_count; v++) {
        form->terms[v] =
            random_below(random, 4) ? between(random, -2, 3) * scale / problem->axes[v].scale : 0;
        value += form->terms[v] * problem->axes[v].marks[random_below(random, CUTS + 2)];
    }
    return value;
}

static struct scaled_row draw_row(struct random *random, const struct scaled_problem *problem,
                                  double leaf_scale)
{
    static const char *const RELATIONS[] = {"<=", ">=", "<=", ">=", "=", "<", ">"};
    double scale = draw_scale(random, problem->rounded);
    unsigned kind = random_below(random, 4);
    struct scaled_row row = {{kind < 2 ? scale / leaf_scale : 0},
                             RELATIONS[random_below(random, problem->rounded ? 5 : 7)]};
    row.limit = kind ? draw_terms(random, problem, scale, &row.form) : between(random, -3, 3) * scale;
    return row;
}

struct scaled_problem scaled_problem_draw(struct random *random, bool with_product)
{
    struct scaled_problem problem = {1 + random_below(random, MOST_AXES),
                                     random_below(random, MOST_SCALED_ROWS + 1),
                                     .rounded = !random_below(random, 3)};
    for (unsigned v = 0; v < problem.axis_count; v++)
        problem.axes[v] = draw_axis(random, problem.rounded);
    double scales[] = {draw_scale(random, problem.rounded), draw_scale(random, problem.rounded)};
    for (int k = 0; k < 2; k++)
        for (int t = 0; t < TREES; t++)
            problem.forests[k][t] = draw_tree(random, problem.axis_count, scales[k]);
    problem.penalised = !random_below(random, 3);
    if (problem.penalised)
        problem.forests[0][0].leaves[random_below(random, 3)] = -1e12 * scales[0];
    for (unsigned i = 0; i < problem.row_count; i++)
        problem.rows[i] = draw_row(random, &problem, scales[1]);
    problem.objective.forest = 1;
    if (random_below(random, 3))
        problem.constant = -draw_terms(random, &problem, scales[0], &problem.objective);
    if (with_product) {
        problem.axes[0].free = false;
        problem.price = between(random, 1, 2) / problem.axes[0].scale;
        problem.objective.forest = -problem.price * problem.axes[0].marks[1];
    }
    return problem;
}

static void write_term(FILE *file, double weight, const char *name)
{
    if (weight != 0)
        fprintf(file, " %c %s %s", weight < 0 ? '-' : '+', NUMBER(fabs(weight)), name);
}

static const char *const AXIS_NAMES[MOST_AXES] = {"x", "y", "z"};

static void write_form(FILE *file, const struct scaled_form *form, const char *forest)
{
    write_term(file, form->forest, forest);
    for (int v = 0; v < MOST_AXES; v++)
        write_term(file, form->terms[v], AXIS_NAMES[v]);
}

static void write_tree(FILE *file, const struct scaled_problem *problem, const struct scaled_tree *tree,
                       const char *forest)
{
    fprintf(file, "tree %s\n", forest);
    for (int i = 0; i < 2; i++)
        fprintf(file, "split %s <=%s\n", AXIS_NAMES[tree->axes[i]],
                NUMBER(problem->axes[tree->axes[i]].marks[tree->cuts[i]]));
    for (int i = 0; i < 3; i++)
        fprintf(file, "leaf %s\n", NUMBER(tree->leaves[i]));
}

char *scaled_problem_text(const struct scaled_problem *problem)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 2\n", file);
    for (unsigned v = 0; v < problem->axis_count; v++) {
        const struct scaled_axis *axis = &problem->axes[v];
        fprintf(file, "var %s %s", AXIS_NAMES[v], axis->whole ? "integer" : "real");
        if (!axis->free)
            fprintf(file, " >= %s <= %s", NUMBER(axis->marks[0]), NUMBER(axis->marks[CUTS + 1]));
        fputc('\n', file);
    }
    fprintf(file, "output f\noutput g\nmaximize %s", NUMBER(problem->constant));
    write_form(file, &problem->objective, "f");
    write_term(file, problem->price, "f x");
    for (unsigned i = 0; i < problem->row_count; i++) {
        fprintf(file, "\nconstraint r%u : 0", i);
        write_form(file, &problem->rows[i].form, "g");
        fprintf(file, " %s %s", problem->rows[i].relation, NUMBER(problem->rows[i].limit));
    }
    fputc('\n', file);
    for (int k = 0; k < 2; k++)
        for (int t = 0; t < TREES; t++)
            write_tree(file, problem, &problem->forests[k][t], k ? "g" : "f");
    fputs("end\n", file);
    fclose(file);
    return text;
}

/* The terms in the axes and in the objective's value add up to at most the limit. */
enum { VALUE = MOST_AXES, LIMIT, PLACES };

struct halfspace {
    mpq_t at[PLACES];
};

typedef VECTOR(struct halfspace) halfspace_list;

static struct halfspace *add_halfspace(halfspace_list *system)
{
    PUSH(*system, (struct halfspace){0});
    for (int k = 0; k < PLACES; k++)
        mpq_init(LAST(*system).at[k]);
    return &LAST(*system);
}

static void free_system(halfspace_list *system)
{
    EACH (row, *system)
        for (int k = 0; k < PLACES; k++)
            mpq_clear(row->at[k]);
    free(system->items);
}

/* sum += a * b */
static void add_product(mpq_t sum, double a, double b)
{
    mpq_t x, y;
    mpq_inits(x, y, NULL);
    mpq_set_d(x, a);
    mpq_set_d(y, b);
    mpq_mul(x, x, y);
    mpq_add(sum, sum, x);
    mpq_clears(x, y, NULL);
}

/* Adds the multiple of `lower` to `upper` that cancels the axis. */
static void add_combination(halfspace_list *rest, const struct halfspace *upper,
                            const struct halfspace *lower, int axis)
{
    struct halfspace *sum = add_halfspace(rest);
    for (int k = 0; k < PLACES; k++) {
        if (lower) {
            mpq_div(sum->at[k], upper->at[axis], lower->at[axis]);
            mpq_mul(sum->at[k], sum->at[k], lower->at[k]);
        }
        mpq_sub(sum->at[k], upper->at[k], sum->at[k]);
    }
}

static halfspace_list project(halfspace_list system, int axis)
{
    halfspace_list rest = {0};
    EACH (upper, system) {
        if (!mpq_sgn(upper->at[axis]))
            add_combination(&rest, upper, NULL, axis);
        EACH (lower, system)
            if (mpq_sgn(upper->at[axis]) > 0 && mpq_sgn(lower->at[axis]) < 0)
                add_combination(&rest, upper, lower, axis);
    }
    free_system(&system);
    return rest;
}

static double greatest_value(halfspace_list system)
{
    for (int axis = 0; axis < MOST_AXES; axis++)
        system = project(system, axis);
    double greatest = INFINITY;
    EACH (row, system) {
        if (mpq_sgn(row->at[VALUE])) {
            mpq_div(row->at[LIMIT], row->at[LIMIT], row->at[VALUE]);
            greatest = fmin(greatest, mpq_get_d(row->at[LIMIT]));
        } else if (mpq_sgn(row->at[LIMIT]) < 0) {
            greatest = -INFINITY;
        }
    }
    free_system(&system);
    return greatest;
}

static double leaf_at(const struct scaled_problem *problem, const struct scaled_tree *tree,
                      const double *point)
{
    for (int i = 0; i < 2; i++)
        if (point[tree->axes[i]] > problem->axes[tree->axes[i]].marks[tree->cuts[i]])
            return tree->leaves[2 - i];
    return tree->leaves[0];
}

static void add_forest(mpq_t sum, double weight, const struct scaled_problem *problem, int forest,
                       const double *point)
{
    for (int t = 0; t < TREES; t++)
        add_product(sum, weight, leaf_at(problem, &problem->forests[forest][t], point));
}

/* sign * form <= sign * limit, with the forest as it is at the point. */
static struct halfspace *add_form(halfspace_list *system, const struct scaled_problem *problem,
                                  const struct scaled_form *form, double sign, double limit,
                                  const double *point)
{
    struct halfspace *row = add_halfspace(system);
    for (int v = 0; v < MOST_AXES; v++)
        mpq_set_d(row->at[v], sign * form->terms[v]);
    mpq_set_d(row->at[LIMIT], sign * limit);
    add_forest(row->at[LIMIT], -sign * form->forest, problem, form != &problem->objective, point);
    return row;
}

static void add_rows(halfspace_list *system, const struct scaled_problem *problem, const double *point)
{
    for (const struct scaled_row *row = problem->rows; row < problem->rows + problem->row_count; row++) {
        bool strict = !strchr(row->relation, '=');
        if (*row->relation != '>')
            add_form(system, problem, &row->form, 1, strict ? nextafter(row->limit, -INFINITY) : row->limit,
                     point);
        if (*row->relation != '<')
            add_form(system, problem, &row->form, -1, strict ? nextafter(row->limit, INFINITY) : row->limit,
                     point);
    }
}

static void add_bound(halfspace_list *system, unsigned axis, double sign, double end)
{
    struct halfspace *row = add_halfspace(system);
    mpq_set_d(row->at[axis], sign);
    mpq_set_d(row->at[LIMIT], sign * end);
}

/* A sliver that only the rounding of the data leaves beyond a threshold need not be found. */
static double open_end(const struct scaled_problem *problem, unsigned axis, unsigned cut)
{
    double largest = 0;
    for (unsigned v = 0; problem->rounded && v < problem->axis_count; v++)
        largest = fmax(largest, CUTS + 2 + fabs(problem->axes[v].marks[0]) / problem->axes[v].scale);
    return nextafter(problem->axes[axis].marks[cut] + 1e-14 * largest * problem->axes[axis].scale, INFINITY);
}

/* A cell is named by its upper mark. An integer has each mark to itself. */
static double best_in_cell(const struct scaled_problem *problem, const unsigned *cell)
{
    halfspace_list system = {0};
    double point[MOST_AXES] = {0};
    for (unsigned v = 0; v < problem->axis_count; v++) {
        const struct scaled_axis *axis = &problem->axes[v];
        point[v] = axis->marks[cell[v]];
        if (!axis->free || cell[v] <= CUTS)
            add_bound(&system, v, 1, point[v]);
        if (axis->whole || cell[v] > 1)
            add_bound(&system, v, -1, axis->whole ? point[v] : open_end(problem, v, cell[v] - 1));
        else if (!axis->free)
            add_bound(&system, v, -1, axis->marks[0]);
    }
    add_rows(&system, problem, point);
    struct halfspace *goal = add_form(&system, problem, &problem->objective, -1, -problem->constant, point);
    add_forest(goal->at[0], -problem->price, problem, 0, point);
    mpq_set_ui(goal->at[VALUE], 1, 1);
    return greatest_value(system);
}

static double best_from_axis(const struct scaled_problem *problem, unsigned axis, unsigned *cell)
{
    if (axis == problem->axis_count)
        return best_in_cell(problem, cell);
    double best = -INFINITY;
    for (cell[axis] = !problem->axes[axis].whole; cell[axis] < CUTS + 2; cell[axis]++)
        best = fmax(best, best_from_axis(problem, axis + 1, cell));
    return best;
}

double scaled_problem_optimum(const struct scaled_problem *problem)
{
    return best_from_axis(problem, 0, (unsigned[MOST_AXES]){0});
}

static double row_excess(const struct scaled_problem *problem, const struct scaled_row *row,
                         const double *point)
{
    mpq_t sum;
    mpq_init(sum);
    mpq_set_d(sum, -row->limit);
    add_forest(sum, row->form.forest, problem, 1, point);
    double size = fabs(row->limit);
    for (int t = 0; t < TREES; t++)
        size += fabs(row->form.forest * leaf_at(problem, &problem->forests[1][t], point));
    for (unsigned v = 0; v < problem->axis_count; v++) {
        add_product(sum, row->form.terms[v], point[v]);
        size += fabs(row->form.terms[v] * point[v]);
    }
    double excess = *row->relation == '='   ? fabs(mpq_get_d(sum))
                    : *row->relation == '<' ? mpq_get_d(sum)
                                            : -mpq_get_d(sum);
    mpq_clear(sum);
    return excess >= 0 && !strchr(row->relation, '=') ? INFINITY : excess > 0 ? excess / size : 0;
}

double scaled_problem_excess(const struct scaled_problem *problem, const double *point)
{
    double excess = 0;
    for (unsigned i = 0; i < problem->row_count; i++)
        excess = fmax(excess, row_excess(problem, &problem->rows[i], point));
    return excess;
}
