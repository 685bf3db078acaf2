#include "reducible_model.h"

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

static const struct writer {
    const char *reduction;
    void (*write)(struct author *);
} WRITERS[] = {
    {"singletons", write_singletons}, {"fixed", write_fixed},         {"equal", write_equal},
    {"rules", write_rules},           {"redundant", write_redundant}, {"unread", write_unread},
    {"defined", write_defined},       {"dominated", write_dominated}, {"bounds", write_bounds},
    {"prune", write_prune},           {"distances", write_distances}, {"dummies", write_dummies},
    {"groups", write_groups},
};

struct model *reducible_model(struct random *random, const char *reduction)
{
    const struct writer *writer = WRITERS;
    while (!text_equal(writer->reduction, reduction))
        writer++;
    char *text = NULL;
    size_t size = 0;
    struct author author = {open_memstream(&text, &size), random};
    author.unit = PICK(&author, "", "", "", "e9", "e-9", "e3");
    say(&author, "mop 2\n");
    writer->write(&author);
    say(&author, "end\n");
    fclose(author.file);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}
