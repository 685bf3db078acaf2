/*
 * Each reduction against enumeration of the model as it was written: alone and with the others, in mopsolve
 * and through a file. Rows have decimals that tie on paper at some point, in units from 1e-9 to 1e9.
 */
#include "presolve/presolve.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/text/mop.h"
#include "presolve/binary_products.h"
#include "random_model.h"
#include "solve/solve.h"

/* The variables whose names start with one of these are solved for, in order. The others are enumerated. */
#define SOLVED_FOR "tu_"

struct author {
    FILE *file;
    struct random *random;
    const char *unit; /* an exponent for the numbers of the rows */
    const char *const *tested;
    size_t tested_count;
};

static int pick(struct author *author, int least, int greatest)
{
    return least + (int)random_below(author->random, (uint32_t)(greatest - least + 1));
}

static bool chance(struct author *author, int in)
{
    return pick(author, 1, in) == 1;
}

#define PICK(author, ...) \
    ((const char *[]){    \
        __VA_ARGS__})[pick(author, 0, (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)) - 1)]

#define say(author, ...) fprintf((author)->file, __VA_ARGS__)

/* Writes so many tenths, in the unit of the rows. */
static void say_term(struct author *author, int tenths, const char *name)
{
    say(author, " %c %d.%d%s %s", tenths < 0 ? '-' : '+', abs(tenths) / 10, abs(tenths) % 10, author->unit,
        name);
}

static void say_limit(struct author *author, const char *sign, int tenths)
{
    say(author, " %s %s%d.%d%s\n", sign, tenths < 0 ? "-" : "", abs(tenths) / 10, abs(tenths) % 10,
        author->unit);
}

static int pick_tenths(struct author *author)
{
    static const int TENTHS[] = {1, 2, 3, 7, 10, 10, 10, 20, 30};
    int tenths = TENTHS[pick(author, 0, COUNT_OF(TENTHS) - 1)];
    return chance(author, 3) ? -tenths : tenths;
}

static void say_condition(struct author *author, const char *name)
{
    if (*name == 'c')
        say(author, " c %s", PICK(author, "p", "q", "s", "p s", "q s", "p *"));
    else
        say(author, " %s %s%d%s", name, PICK(author, "<=", ">"), *name == 'b' ? 0 : pick(author, 0, 2),
            *name == 'r' && chance(author, 2) ? " ?" : "");
}

static const char *pick_tested(struct author *author)
{
    return author->tested[pick(author, 0, (int)author->tested_count - 1)];
}

static void say_subtree(struct author *author, int depth, int least)
{
    if (!depth || chance(author, 6)) {
        int tenths = pick(author, least, 9);
        say(author, "leaf %s0.%d%s\n", tenths < 0 ? "-" : "", abs(tenths), author->unit);
        return;
    }
    say(author, "split");
    say_condition(author, pick_tested(author));
    say(author, "\n");
    say_subtree(author, depth - 1, least);
    say_subtree(author, depth - 1, least);
}

static void say_forest(struct author *author, const char *name, const char *more, int least)
{
    say(author, "output %s %s\n", name, more);
    for (int tree = pick(author, 1, 3); tree > 0; tree--) {
        say(author, "tree %s\n", name);
        say_subtree(author, 3, least);
    }
    if (chance(author, 5)) {
        say(author, "faces %s\nface 0.5%s :", name, author->unit);
        say_condition(author, author->tested[0]);
        say(author, " &");
        say_condition(author, author->tested[1]);
        say(author, "\n");
    }
}

#define TESTED(author, ...)                           \
    static const char *const NAMES[] = {__VA_ARGS__}; \
    (author)->tested = NAMES, (author)->tested_count = COUNT_OF(NAMES)

static void say_variables(struct author *author)
{
    say(author, "var x integer >= 0 <= 3\nvar y integer >= 0 <= 3\nvar r real >= 0 <= 3 missing\n"
                "var c category other : p q s\n");
    TESTED(author, "x", "y", "r", "c");
}

static void say_objective(struct author *author, const char *terms)
{
    say(author, "%s %s\n", PICK(author, "maximize", "minimize"), terms);
}

static const char *pick_sign(struct author *author)
{
    return PICK(author, "<=", "<=", ">=", ">=", "=");
}

/* A row on two integers, and perhaps a forest, that some point meets exactly on paper. */
static void say_row(struct author *author, const char *first, const char *second, const char *forest)
{
    int a = pick_tenths(author), b = pick_tenths(author);
    say(author, "constraint row : %s", forest ? forest : "0");
    say_term(author, a, first);
    say_term(author, b, second);
    say_limit(author, forest ? PICK(author, "<=", ">=") : pick_sign(author),
              a * pick(author, 0, 2) + b * pick(author, 0, 1));
}

static void write_singletons(struct author *author)
{
    say_variables(author);
    say(author, "var t real >= -5 <= 5\n");
    say_forest(author, "f", "", -9);
    say_objective(author, PICK(author, "f", "f + t", "f - t + x"));
    for (int rows = pick(author, 1, 3); rows > 0; rows--) {
        const char *name = PICK(author, "x", "y", "r", "t");
        int a = pick_tenths(author),
            constant = chance(author, 2) ? 0 : pick(author, -3, 3) * (chance(author, 3) ? 100001 : 1);
        say(author, "constraint one : 0");
        say_term(author, a, name);
        say_term(author, constant, "");
        say_limit(author,
                  strchr("xy", *name) && !constant && chance(author, 3) ? PICK(author, "<", ">")
                                                                        : pick_sign(author),
                  a * pick(author, 0, 3) + constant);
    }
}

static void write_fixed(struct author *author)
{
    say_variables(author);
    say(author, "var k integer = %d\nvar m real = %s\n", pick(author, 0, 2), PICK(author, "0", "1", "2"));
    TESTED(author, "x", "y", "r", "c", "k", "m");
    say_forest(author, "f", PICK(author, "", "+ k", "divide 3 + 0.1 m"), -9);
    say_forest(author, "g", "", -9);
    say(author, "output h + 2\n");
    if (chance(author, 3))
        say(author, "tree f\nsplit x <=1\nleaf 0.5 + 0.1 m\nleaf 0.25 - 0.3 k + m\n");
    say_objective(author, PICK(author, "f", "m f + k x", "f + m^2 k y", "h f - x"));
    say_row(author, PICK(author, "x", "k", "k x"), PICK(author, "k", "m", "h"), NULL);
    say_row(author, "k", "m", "g");
}

static void write_equal(struct author *author)
{
    say_variables(author);
    say(author, "var q real >= %d <= 3\nvar z integer >= 0 <= %d\n", pick(author, 0, 1), pick(author, 1, 3));
    TESTED(author, "x", "y", "r", "q", "z");
    say_forest(author, "f", "", -9);
    say_forest(author, "g", "", -9);
    say_objective(author, PICK(author, "f", "f - g", "f + x - 2 y"));
    for (int rows = pick(author, 1, 3); rows > 0; rows--)
        say(author, "constraint same : %s = 0\n",
            PICK(author, "x - y", "r - q", "q - z", "0.1 z - 0.1 x", "r - y"));
    if (chance(author, 2))
        say_row(author, "x", PICK(author, "y", "z"), chance(author, 2) ? "g" : NULL);
    if (chance(author, 4))
        say(author, "constraint strict : x - z %s 0\n", PICK(author, "<", ">"));
}

static void write_rules(struct author *author)
{
    say_variables(author);
    say_forest(author, "f", "", -9);
    say_objective(author, PICK(author, "f", "f + 0.1 x"));
    for (int rule = pick(author, 1, 5); rule > 0; rule--) {
        for (int side = 0; side < 2; side++) {
            say(author, "output a%d.%d\ntree a%d.%d\nsplit", rule, side, rule, side);
            say_condition(author, pick_tested(author));
            say(author, "\nleaf 1\nleaf %d\n", !side && chance(author, 3));
        }
        say(author, "constraint rule : a%d.1 - a%d.0 %s\n", rule, rule,
            PICK(author, ">= 0", ">= 0", "> -1", "= 0"));
    }
    if (chance(author, 3))
        say(author, "constraint sum : r + x <= %d\n", pick(author, 1, 4));
}

static void write_redundant(struct author *author)
{
    say_variables(author);
    say_forest(author, "f", "", -9);
    say_forest(author, "g", PICK(author, "", "divide 3", "link logistic"), -9);
    say_objective(author, "f");
    say(author, "constraint row : %s\n",
        PICK(author, "x + y <= 6", "x + y < 6", "x + y >= 6", "x - r <= -3", "x y >= 0", "x + r <= 0",
             "0.1 x + 0.2 y >= 0.9", "x^2 - y <= 9"));
    say(author, "constraint forest : g");
    say_limit(author, PICK(author, "<=", "<"), pick(author, 5, 30));
}

static void write_unread(struct author *author)
{
    say_variables(author);
    say_forest(author, "e", "", -9);
    say_forest(author, "f", "", -9);
    say_forest(author, "g", PICK(author, "+ x r", "+ e + r"), -9);
    say(author, "output h + f\ntree e h g\nsplit x <=1\nleaf 1 2 3\nleaf 3 1 2\n");
    say_objective(author, PICK(author, "h", "f", "e - h"));
}

static void write_defined(struct author *author)
{
    say_variables(author);
    bool whole = chance(author, 4), second = chance(author, 2);
    say(author, "var t %s %s\nvar u real %s\n", whole ? "integer" : "real",
        PICK(author, "", "", ">= 0", "<= 1", ">= -1 <= 2"), PICK(author, "", ">= -100"));
    say_forest(author, "f", "", -9);
    say_forest(author, "g", "", -9);
    bool maximize = chance(author, 2), equation = second || chance(author, 2);
    say(author, "%s t %s\n", maximize ? "maximize" : "minimize", PICK(author, "", "+ g", "- 0.3 x"));
    say(author, "constraint t : %s t",
        whole ? PICK(author, "1", "1", "2") : PICK(author, "1", "1", "2", "0.3"));
    say(author, " %s %s %s\n",
        whole ? PICK(author, "- x - 2 y", "+ x - y", "- 0.5 x")
              : PICK(author, "- f", "- f - x", "- 0.3 x - y", "+ x - y"),
        equation   ? "="
        : maximize ? "<="
                   : ">=",
        PICK(author, "0", "0", "1"));
    if (second)
        say(author, "constraint u : u %s = 0\nconstraint other : u %s\n",
            PICK(author, "- x - 0.1 y", "- t", "- 2 y + x"),
            PICK(author, "+ y <= 3", "- x >= 0.1", "- 0.1 y <= 1"));
}

static void write_dominated(struct author *author)
{
    say_variables(author);
    say(author, "var t real >= -1 <= 2\nvar k integer >= 0 <= 2\n");
    say_forest(author, "f", PICK(author, "", "- t", "+ 2 k"), -9);
    say_objective(author, PICK(author, "f + t", "f - k", "- f + t + k"));
    say(author, "constraint row : %s\n",
        PICK(author, "t + x <= 3", "x - t >= 0", "k + y >= 2", "k - y <= 0"));
}

static void write_bounds(struct author *author)
{
    say_variables(author);
    say_forest(author, "f", "", -9);
    say_forest(author, "g", "", -9);
    say(author, "output total + x + 2 y\n");
    say_objective(author, "f");
    say_row(author, "x", PICK(author, "y", "total"), chance(author, 3) ? "g" : NULL);
    say(author, "constraint real : %s\n",
        PICK(author, "r + x <= 1", "r - y >= 2", "0.1 r + 0.2 x <= 0.1", "r + x y <= 1", "r + x >= 5"));
}

static void write_prune(struct author *author)
{
    int least = pick(author, 0, 2);
    say(author, "var x integer >= %d <= %d\nvar r real >= %d <= 2 missing\nvar c category other : p q s\n",
        least, least + pick(author, 0, 1), pick(author, 0, 2));
    TESTED(author, "x", "r", "c");
    say_forest(author, "f", PICK(author, "", "divide 3 + 0.1"), -9);
    say_forest(author, "g", PICK(author, "", "link step"), -9);
    say_objective(author, PICK(author, "f", "f + x"));
    say(author, "constraint forest : g");
    say_limit(author, PICK(author, "<=", ">=", "<", ">"), pick(author, -3, 6));
}

static void say_binaries(struct author *author)
{
    for (int i = 1; i <= 5; i++)
        say(author, "var b%d integer >= 0 <= 1\n", i);
    say(author, "var x integer >= 0 <= 3\n");
    TESTED(author, "b1", "b2", "b3", "b4", "b5", "x");
    say_forest(author, "f", "", -9);
}

static void say_choices(struct author *author)
{
    say(author, "constraint first : %s\n",
        PICK(author, "b1 + b2 + b3 = 1", "b1 + b2 + b3 <= 1", "- b1 - b2 + 1 = 0", "2 b1 + 2 b2 <= 2"));
    say(author, "constraint second : %s\n", PICK(author, "b4 + b5 = 1", "b3 + b4 + b5 <= 1", "b4 + b5 >= 1"));
}

static void write_distances(struct author *author)
{
    say_binaries(author);
    for (int i = 1; i <= 2; i++) {
        int old = pick(author, 0, 1);
        say(author, "var _change.b%d real >= 0 hidden\nconstraint _change.b%d : _change.b%d - b%d >= %d\n", i,
            i, i, i, -old);
        say(author, "constraint _change.b%d : _change.b%d + b%d >= %d\n", i, i, i, old);
    }
    say(author, "output _l1 + 0.1 _change.b1 + 0.2 _change.b2\n");
    if (chance(author, 2))
        say_choices(author);
    if (chance(author, 2))
        say(author, "minimize _l1\nconstraint goal : f >= 0.%d%s\n", pick(author, 0, 9), author->unit);
    else
        say(author, "maximize f\nconstraint near : _l1 <= 0.%d\n", pick(author, 0, 3));
}

static void write_dummies(struct author *author)
{
    say_binaries(author);
    say_forest(author, "g", PICK(author, "", "+ 0.1 b1", "divide 3 - b2 + b4"), -9);
    say_choices(author);
    say_objective(author, PICK(author, "f", "f + g", "f + 0.3 b1 - 0.2 b2 + b5", "f + b1 b4"));
    if (chance(author, 2))
        say_row(author, PICK(author, "b1", "x"), PICK(author, "b2", "b4"), chance(author, 2) ? "g" : NULL);
}

static void write_groups(struct author *author)
{
    say(author, "var p real >= 0 <= 3\nvar x integer >= 0 <= 3\nvar y integer >= 0 <= 3\nvar c category "
                "other : p q s\n"
                "var t real >= 0 <= 2\n");
    bool linked = chance(author, 3);
    author->unit = linked ? "" : author->unit;
    {
        TESTED(author, "p", "x");
        say_forest(author, "f", linked ? "link logistic" : "", chance(author, 2) ? 1 : -9);
    }
    TESTED(author, "y", "c");
    say_forest(author, "g", linked ? "link logistic" : "divide 2", -9);
    say(author, "output h + %s\n", PICK(author, "p f", "f g", "g + f"));
    say_objective(author, linked ? PICK(author, "f + g", "f - 2 g + x", "h")
                                 : PICK(author, "f + g", "p f + y g", "h - p", "p t - t + f", "f^2 + g"));
    say(author, "constraint row : %s", PICK(author, "f + g", "t - f", "x + y - g"));
    say_limit(author, "<=", pick(author, 3, 15));
}

struct search {
    const struct model *model;
    bool missing;
    double *point, best;
    double size; /* of the objective at the best point, and of the forest that its variable may stand for */
};

static void enumerate(struct search *search, uint32_t v);

static void try_value(struct search *search, uint32_t v, double value)
{
    search->point[v] = value;
    if (variable_admits(&search->model->variables.items[v], value))
        enumerate(search, v + 1);
}

/* Tries each value at which a row that has it as a term is tight, while the later ones are 0. */
static void try_tight_values(struct search *search, uint32_t v)
{
    const struct model *model = search->model;
    double outputs[16];
    EACH (row, model->constraints) {
        EACH (term, row->body.terms) {
            if (term_variable(&row->body, term) != v)
                continue;
            for (size_t later = v; later < model->variables.count; later++)
                search->point[later] = 0;
            model_evaluate(model, search->point, outputs);
            double limit = isfinite(row->lower) ? row->lower : row->upper;
            double value = (limit - polynomial_value(&row->body, search->point, outputs)) / term->coefficient;
            double near = round(value * 1e6) / 1e6;
            const double values[] = {value, floor(value), ceil(value),
                                     fabs(near - value) < 1e-9 * fabs(value) ? near : value};
            for (size_t i = 0; i < COUNT_OF(values); i++)
                if (!i || values[i] != value)
                    try_value(search, v, values[i]);
        }
    }
}

/* Thresholds are whole, and so are the values at which rows stop an enumerated real. A price tries both ends.
 */
static void try_cells(struct search *search, uint32_t v)
{
    const struct variable *variable = &search->model->variables.items[v];
    for (int whole = 0; whole <= 3; whole++) {
        if (variable->kind != VARIABLE_CATEGORY || (size_t)whole < variable->labels.count)
            try_value(search, v, whole);
        if (variable->kind == VARIABLE_REAL)
            try_value(search, v, *variable->name == 'p' ? nextafter(whole, INFINITY) : whole + 0.5);
    }
    bool read[16] = {0};
    model_mark_algebraic(search->model, read);
    if (search->missing && !read[v])
        try_value(search, v, NAN);
}

static void consider_point(struct search *search)
{
    const struct model *model = search->model;
    double value = model_evaluate(model, search->point, NULL);
    if (!(model->maximize ? value <= search->best : value >= search->best) &&
        model_admits(model, search->point)) {
        search->best = value;
        double *sizes = model_block_sizes(model, search->point);
        search->size =
            model_objective_size(model, search->point) + (model->outputs.count ? 1e-3 * sizes[0] : 0);
        free(sizes);
    }
}

static void enumerate(struct search *search, uint32_t v)
{
    const struct model *model = search->model;
    if (v == model->variables.count) {
        consider_point(search);
        return;
    }
    const struct variable *variable = &model->variables.items[v];
    if (!strchr(SOLVED_FOR, *variable->name)) {
        try_cells(search, v);
        return;
    }
    try_tight_values(search, v);
    try_value(search, v, isfinite(variable->lower) ? variable->lower : 0);
    try_value(search, v, isfinite(variable->upper) ? variable->upper : 0);
}

/* The optimum is NaN if there is no point. */
struct question {
    const struct model *model;
    bool missing;
    double optimum, size;
};

/* A category goes by its label, as a presolved model may have fewer. */
static void check_point(const struct question *question, const struct result *result, const char *path)
{
    const struct model *model = question->model;
    const struct answer *answer = result->answers.items;
    double point[16];
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *own = &result->grid.model->variables.items[v];
        point[v] =
            own->kind == VARIABLE_CATEGORY
                ? variable_find_label(&model->variables.items[v], own->labels.items[(size_t)answer->point[v]])
                : answer->point[v];
    }
    double objective = model_evaluate(model, point, NULL);
    double slack = 1e-6 * fabs(question->optimum) +
                   1e-11 * fmax(question->size, model_objective_size(model, point)) + 1e10 * UNDERFLOW_MARGIN;
    CHECK(model_admits_point(model, point), "%s: the point is not the model's", path);
    CHECK(fabs(objective - question->optimum) <= slack && fabs(answer->objective - objective) <= slack,
          "%s: %.17g, printed as %.17g, and not %.17g", path, objective, answer->objective,
          question->optimum);
}

static void check_solve(const struct question *question, const struct model *model, uint32_t skipped,
                        const char *path)
{
    struct solve_options options = solve_defaults();
    options.threads = 1;
    options.allow_missing = question->missing;
    options.skipped_reductions = skipped;
    struct presolve presolve = {0};
    struct result result = {0};
    struct error error = {0};
    struct presolve_options same = {.allow_missing = question->missing, .skipped = skipped};
    bool ok = presolve_run(&presolve, model, same, &DEFAULT_CONTEXT, &error) &&
              model_solve(model, &options, &DEFAULT_CONTEXT, &result, &error);
    CHECK(presolve_has_reduced(&presolve) == presolve_has_reduced(&result.presolve),
          "%s: it was solved again without presolve", path);
    if (error.fault == FAULT_INPUT && strstr(error.message, "link"))
        CHECK(model_has_inner_links(result.presolve.searched), "%s: %s", path, error.message);
    else if (isnan(question->optimum))
        CHECK(!ok && strstr(error.message, "infeasible"), "%s: there is no point, but: %s", path,
              error.message);
    else if (CHECK(ok, "%s: %s", path, error.message))
        check_point(question, &result, path);
    result_free(&result);
    presolve_free(&presolve);
}

static void check_filter(const struct question *question, uint32_t skipped, const char *path)
{
    struct presolve presolve = {0};
    struct error error = {0};
    struct presolve_options options = {.allow_missing = true, .for_filter = true, .skipped = skipped};
    struct model *read =
        presolve_run(&presolve, question->model, options, &DEFAULT_CONTEXT, &error) &&
                presolve_write(&presolve, question->model, check_scratch_file(), &DEFAULT_CONTEXT, &error)
            ? model_read(check_scratch_file(), &DEFAULT_CONTEXT, &error)
            : NULL;
    if (CHECK(read, "%s: %s", path, error.message)) {
        CHECK(!read->presolved || model_digest(read) == model_digest(presolve.reduced),
              "%s: the file reads back otherwise", path);
        check_solve(question, read, skipped ? UINT32_MAX : 0, path);
    }
    model_free(read);
    presolve_free(&presolve);
}

static struct model *write_model(struct random *random, void (*write)(struct author *))
{
    char *text = NULL;
    size_t size = 0;
    struct author author = {open_memstream(&text, &size), random};
    author.unit = PICK(&author, "", "", "", "e9", "e-9", "e3");
    say(&author, "mop 2\n");
    write(&author);
    say(&author, "end\n");
    fclose(author.file);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}

static size_t count_reduction(const struct model *model, uint32_t reduction)
{
    struct presolve presolve = {0};
    struct presolve_options alone = {
        .allow_missing = true, .for_filter = true, .skipped = ~(UINT32_C(1) << reduction)};
    size_t count = presolve_run(&presolve, model, alone, &DEFAULT_CONTEXT, &(struct error){0})
                       ? presolve.counts[reduction]
                       : 0;
    presolve_free(&presolve);
    return count;
}

enum { MOST_TRIES = 100 };

/* Most seeds try models until the reduction applies to one. The others also meet those where it must not. */
static void check_reduction(struct random *random, const char *name, void (*write)(struct author *))
{
    uint32_t reduction = presolve_find_reduction(name), others = ~(UINT32_C(1) << reduction);
    bool any = !random_below(random, 3);
    size_t count = 0;
    struct model *model = NULL;
    for (int tries = 0; tries < MOST_TRIES && !count; tries++) {
        model_free(model);
        model = write_model(random, write);
        count = any + count_reduction(model, reduction);
    }

    struct search search = {model, random_below(random, 2), (double[16]){0}, NAN};
    enumerate(&search, 0);
    struct question question = {model, search.missing, search.best, search.size};
    check_solve(&question, model, others, "alone");
    check_solve(&question, model, 0, "with the others");
    check_filter(&question, others, "alone in the filter");
    check_filter(&question, 0, "in the filter");
    model_free(model);
    CHECK(count, "the reduction never applied");
}

#define REDUCTION_TEST(name)                          \
    static void test_##name(struct random *random)    \
    {                                                 \
        check_reduction(random, #name, write_##name); \
    }

REDUCTION_TEST(singletons)
REDUCTION_TEST(fixed)
REDUCTION_TEST(equal)
REDUCTION_TEST(rules)
REDUCTION_TEST(redundant)
REDUCTION_TEST(unread)
REDUCTION_TEST(defined)
REDUCTION_TEST(dominated)
REDUCTION_TEST(bounds)
REDUCTION_TEST(prune)
REDUCTION_TEST(distances)
REDUCTION_TEST(dummies)
REDUCTION_TEST(groups)

static void (*const LINEAR_WRITERS[])(struct author *) = {
    write_singletons, write_equal,  write_rules, write_redundant, write_defined,
    write_dominated,  write_bounds, write_prune, write_distances, write_dummies};

static bool solve_for_top(const struct model *model, uint32_t skipped, struct result *result)
{
    struct solve_options options = solve_defaults();
    options.threads = 1;
    options.search.top = 4;
    options.engine = ENGINE_BOX;
    options.skipped_reductions = skipped;
    return model_solve(model, &options, &DEFAULT_CONTEXT, result, &(struct error){0});
}

static void test_top(struct random *random)
{
    struct model *model = write_model(random, LINEAR_WRITERS[random_below(random, COUNT_OF(LINEAR_WRITERS))]);
    struct result with = {0}, without = {0};
    if (!model_has_products(model) && solve_for_top(model, UINT32_MAX, &without) &&
        CHECK(solve_for_top(model, 0, &with), "it fails") &&
        CHECK(with.answers.count == without.answers.count, "%zu points, and not %zu", with.answers.count,
              without.answers.count)) {
        for (size_t i = 0; i < with.answers.count; i++) {
            struct answer *a = &with.answers.items[i], *b = &without.answers.items[i];
            CHECK(fabs(a->objective - b->objective) <= 2e-6 * model_objective_size(model, b->point) + 1e-17,
                  "point %zu has %.17g, and not %.17g", i, a->objective, b->objective);
        }
    }
    result_free(&with);
    result_free(&without);
    model_free(model);
}

static void test_bare_forest(struct random *random)
{
    struct model *model = random_model(random, &(struct recipe){4, 3, 5, 3, .mixed = true});
    struct presolve presolve = {0};
    CHECK(
        presolve_run(&presolve, model, (struct presolve_options){0}, &DEFAULT_CONTEXT, &(struct error){0}) &&
            presolve.searched == model && !presolve.copies.count,
        "it was copied");
    presolve_free(&presolve);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"rows on one variable become bounds", test_singletons, 60},
        {"fixed variables go into the sums", test_fixed, 60},
        {"equal variables are merged", test_equal, 30},
        {"rules are propagated", test_rules, 60},
        {"redundant and forcing rows go", test_redundant, 40},
        {"unread outputs go", test_unread, 20},
        {"defined variables are substituted", test_defined, 60},
        {"dominated variables are fixed", test_dominated, 20},
        {"bounds are propagated", test_bounds, 60},
        {"blocks are pruned", test_prune, 60},
        {"distances on binaries become blocks", test_distances, 30},
        {"dummies become categories", test_dummies, 60},
        {"groups become partitions", test_groups, 60},
        {"the best few points are the same with presolve", test_top, 150},
        {"a bare forest is not copied", test_bare_forest, 10},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
