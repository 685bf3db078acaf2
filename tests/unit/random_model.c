#include "random_model.h"

#include "model/evaluate.h"
#include "model/text/mop.h"

enum { WIDEST_RECIPE = 64, DERIVED_LABELS = 3 };

/* What random_variables declared, and then the derived variable. */
static struct declaration {
    unsigned labels;
    bool missing;
} declared[WIDEST_RECIPE + 1];

struct author {
    FILE *file;
    struct random *random;
    const struct recipe *recipe;
    unsigned testable;
};

static bool one_in(struct random *random, uint32_t count)
{
    return random_below(random, count) == 0;
}

void random_variables(FILE *file, struct random *random, const struct recipe *recipe)
{
    for (unsigned v = 0; v < recipe->variables; v++) {
        bool category = recipe->mixed && one_in(random, 4), integer = recipe->mixed && one_in(random, 4);
        declared[v].labels = category ? 2 + random_below(random, one_in(random, 8) ? 40 : 4) : 0;
        declared[v].missing = recipe->mixed && one_in(random, 3);
        fprintf(file, "var x%u %s", v + 1, category ? "category" : integer ? "integer" : "real");
        if (!category && recipe->mixed && one_in(random, 4))
            fprintf(file, " >= %u <= %u", random_below(random, 3), 2 + random_below(random, recipe->cuts));
        fputs(declared[v].missing ? " missing" : "", file);
        for (unsigned k = 0; k < declared[v].labels; k++)
            fprintf(file, "%s c%u", k ? "" : " :", k);
        fputc('\n', file);
    }
    declared[recipe->variables] = (struct declaration){DERIVED_LABELS};
    if (recipe->listed)
        fputs("var z category derived : c0 c1 c2\n", file);
}

static void write_condition(const struct author *author, unsigned v)
{
    FILE *file = author->file;
    struct random *random = author->random;
    if (v == author->recipe->variables)
        fputs(" z", file);
    else
        fprintf(file, " x%u", v + 1);
    unsigned cut = 1 + random_below(random, author->recipe->cuts);
    if (declared[v].labels) {
        unsigned sure = random_below(random, declared[v].labels);
        for (unsigned k = 0; k < declared[v].labels; k++)
            if (k == sure || one_in(random, 3))
                fprintf(file, " c%u", k);
    } else if (author->recipe->mixed && cut > 1 && one_in(random, 12)) {
        fprintf(file, " (%u,%u]", 1 + random_below(random, cut - 1), cut);
    } else {
        fprintf(file, one_in(random, 4) ? " >%u" : " <=%u", cut);
    }
    fputs(declared[v].missing && one_in(random, 2) ? " ?" : "", file);
}

static double draw_value(const struct author *author)
{
    return author->recipe->tied ? random_below(author->random, 3)
                                : random_below(author->random, 2001) / 1e3 - 1;
}

static void write_tree(const struct author *author, unsigned depth, bool labelled)
{
    unsigned depths[64] = {depth};
    for (size_t waiting = 1; waiting;) {
        unsigned left = depths[--waiting];
        if (left && (left == depth || !one_in(author->random, 6))) {
            fputs("split", author->file);
            write_condition(author, random_below(author->random, author->testable));
            fputc('\n', author->file);
            depths[waiting++] = left - 1;
            depths[waiting++] = left - 1;
        } else if (labelled) {
            fprintf(author->file, "leaf c%u\n", random_below(author->random, DERIVED_LABELS));
        } else {
            fprintf(author->file, "leaf %g\n", draw_value(author));
        }
    }
}

static void write_loose_faces(const struct author *author)
{
    for (unsigned count = 1 + random_below(author->random, 4); count > 0; count--) {
        fprintf(author->file, "face %g", draw_value(author));
        for (unsigned v = 0, sides = 0; v < author->testable; v++) {
            if (one_in(author->random, 2)) {
                fputs(sides++ ? " &" : " :", author->file);
                write_condition(author, v);
            }
        }
        fputc('\n', author->file);
    }
}

/* Four rectangles that turn around a fifth, which no tree can make. */
static void write_pinwheel(const struct author *author, const char *name)
{
    static const char *const FACES[][2] = {
        {"<=2", "<=1"}, {">2", "<=2"}, {">1", ">2"}, {"<=1", ">1"}, {"(1,2]", "(1,2]"}};
    if (author->recipe->variables < 2 || author->recipe->cuts < 2 || declared[0].labels ||
        declared[0].missing || declared[1].labels || declared[1].missing)
        return;
    fprintf(author->file, "partition %s\n", name);
    for (size_t i = 0; i < COUNT_OF(FACES); i++)
        fprintf(author->file, "face %g : x1 %s & x2 %s\n", draw_value(author), FACES[i][0], FACES[i][1]);
}

void random_forest(FILE *file, struct random *random, const struct recipe *recipe, const char *name)
{
    struct author author = {file, random, recipe, recipe->variables};
    fprintf(file, "output %s divide %u%s + 0.5\n", name, 1 + random_below(random, 3),
            recipe->enveloped ? " link logistic 0.25" : "");
    if (recipe->listed) {
        fputs("tree z\n", file);
        write_tree(&author, 2, true);
        author.testable++;
        write_pinwheel(&author, name);
    }
    for (unsigned t = 0; t < recipe->trees; t++) {
        bool loose = recipe->listed && one_in(random, 3);
        fprintf(file, "%s %s\n", loose ? "faces" : "tree", name);
        if (loose)
            write_loose_faces(&author);
        else
            write_tree(&author, recipe->depth, false);
    }
}

struct model *model_from_text(const char *text)
{
    check_context(text);
    FILE *file = fopen(check_scratch_file(), "w");
    if (!file || fputs(text, file) < 0 || fclose(file))
        abort();
    struct error error = {0};
    struct model *model = model_read(check_scratch_file(), &DEFAULT_CONTEXT, &error);
    if (!model) {
        printf("Bail out! %s\n%s", error.message, text);
        exit(EXIT_FAILURE);
    }
    return model;
}

struct model *random_model(struct random *random, const struct recipe *recipe)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 1\n", file);
    random_variables(file, random, recipe);
    random_forest(file, random, recipe, "f");
    fputs(one_in(random, 2) ? "maximize" : "minimize", file);
    fputs(recipe->enveloped && one_in(random, 2) ? " -2 f + 1\nend\n" : " f\nend\n", file);
    fclose(file);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}

/* A cut is the greatest value of its cell, so the whole numbers from 0 to cuts + 1 visit every cell. */
static bool decode_point(const struct model *model, const struct recipe *recipe, bool missing, size_t *index,
                         double *point)
{
    bool admitted = true;
    EACH (variable, model->variables) {
        size_t values = variable->kind == VARIABLE_CATEGORY ? variable->labels.count : recipe->cuts + 2;
        size_t choices = variable->derived ? 1 : MAX(values, 1) + (missing && variable->missing);
        *point = *index % choices == values ? NAN : (double)(*index % choices);
        admitted = admitted && variable_admits(variable, *point);
        *index /= choices;
        point++;
    }
    return admitted;
}

bool next_point(const struct model *model, const struct recipe *recipe, bool missing, size_t *index,
                double *point)
{
    for (;;) {
        size_t rest = (*index)++;
        bool admitted = decode_point(model, recipe, missing, &rest, point);
        if (rest || admitted)
            return !rest;
    }
}

double enumerate_optimum(const struct model *model, const struct recipe *recipe, bool missing)
{
    double *point = NEW(double, model->variables.count), best = NAN;
    for (size_t index = 0; next_point(model, recipe, missing, &index, point);)
        best = (model->maximize ? fmax : fmin)(best, model_evaluate(model, point, NULL));
    free(point);
    return best;
}
