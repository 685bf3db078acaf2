/* Merging, formulas and profiles, against evaluation at every point. */
#include "compose/infix.h"
#include "compose/merge.h"
#include "inspect/profile.h"
#include "model/categories.h"
#include "model/evaluate.h"
#include "random_model.h"

enum { MOST = 8 };

static struct recipe some_recipe(struct random *random)
{
    return (struct recipe){1 + random_below(random, 3),
                           1 + random_below(random, 4),
                           1 + random_below(random, 6),
                           1 + random_below(random, 4),
                           .mixed = true,
                           .listed = random_below(random, 2)};
}

/* A forest over the declarations, in reverse order if asked, that has lost some of its categories. */
static struct model *some_part(struct random *random, const struct recipe *recipe, const char *declarations,
                               const char *output, bool reversed)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 1\n", file);
    for (const char *end = strchr(declarations, '\0'), *start = end; reversed && end > declarations;
         end = start) {
        for (start--; start > declarations && start[-1] != '\n';)
            start--;
        fwrite(start, 1, (size_t)(end - start), file);
    }
    fputs(reversed ? "" : declarations, file);
    random_forest(file, random, recipe, output);
    fputs("end\n", file);
    fclose(file);
    struct model *model = model_from_text(text);
    free(text);

    for (uint32_t v = 0; v < model->variables.count; v++) {
        struct variable *variable = &model->variables.items[v];
        if (variable->kind != VARIABLE_CATEGORY || variable->derived)
            continue;
        bool *keep = NEW(bool, variable->labels.count);
        for (size_t k = 0; k < variable->labels.count; k++)
            keep[k] = k == 1 || random_below(random, 3);
        model_keep_categories(model, v, keep);
        variable->other = random_below(random, 2);
        free(keep);
    }
    return model;
}

/* The output of a part at a point of the merged model, found by names and labels. */
static double part_value(const struct model *part, const struct model *merged, const double *point)
{
    double own[MOST] = {0}, output = 0;
    for (size_t v = 0; v < part->variables.count; v++) {
        const struct variable *variable = &part->variables.items[v];
        if (variable->derived)
            continue;
        uint32_t at = hash_string_find(&merged->variable_index, variable->name);
        own[v] = point[at];
        if (variable->kind == VARIABLE_CATEGORY && !isnan(own[v])) {
            uint32_t k =
                variable_find_label(variable, merged->variables.items[at].labels.items[(size_t)own[v]]);
            own[v] = k == NONE ? (double)OTHER_CATEGORY : k;
        }
        CHECK(variable_admits(variable, own[v]), "the part is not defined at %s = %g", variable->name,
              own[v]);
    }
    model_evaluate(part, own, &output);
    return output;
}

static void merged_outputs_keep_their_values(struct random *random)
{
    struct recipe recipe = some_recipe(random);
    char *declarations = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&declarations, &size);
    random_variables(file, random, &recipe);
    fclose(file);
    struct model *f = some_part(random, &recipe, declarations, "f", false);
    struct model *g = some_part(random, &recipe, declarations, "g", true);
    struct merge_part parts[] = {merge_part_of(f, "f"), merge_part_of(g, "g")};
    struct error error = {0};
    struct model *merged = merge_parts(parts, 2, OBJECTIVES_REFUSE, &error);

    double point[MOST], outputs[2];
    for (size_t index = 0;
         CHECK(merged, "%s", error.message) && next_point(merged, &recipe, true, &index, point);) {
        model_evaluate(merged, point, outputs);
        CHECK(outputs[0] == part_value(f, merged, point) && outputs[1] == part_value(g, merged, point),
              "an output has changed at point %zu", index);
    }
    model_free(merged);
    merge_part_free(&parts[0]);
    merge_part_free(&parts[1]);
    model_free(f);
    model_free(g);
    free(declarations);
}

/* A formula, and its value at one point. The numbers are small and whole, so all arithmetic is exact. */
struct formula {
    char *text;
    double value;
};

static struct formula some_atom(struct random *random, const double *point)
{
    static const char *const SIGNS[] = {"<", "<=", "=", "!=", ">=", ">"};
    uint32_t v = random_below(random, 2), sign = random_below(random, 6), k = random_below(random, 3);
    double x = point[v];
    bool holds[] = {x<k, x <= k, x == k, x != k, x >= k, x> k};
    switch (random_below(random, 5)) {
    case 0:
        return (struct formula){text_format("(%u)", k), k};
    case 1:
        return (struct formula){text_format("(%c %s %u)", "xn"[v], SIGNS[sign], k), holds[sign]};
    case 2:
        return (struct formula){text_format("(c not in {c%u, c1} and x >= -1)", k),
                                point[2] != k && point[2] != 1 && point[0] >= -1};
    default:
        return (struct formula){text_format("%c", "xn"[v]), x};
    }
}

static struct formula join(struct random *random, struct formula a, struct formula b)
{
    switch (random_below(random, 5)) {
    case 0:
        return (struct formula){text_format("%s+%s", a.text, b.text), a.value + b.value};
    case 1:
        return (struct formula){text_format("%s - 3(%s)/2", a.text, b.text), a.value - 1.5 * b.value};
    case 2:
        return (struct formula){text_format("(%s) %s", a.text, b.text), a.value * b.value};
    case 3:
        return (struct formula){text_format("-%s^2 * -(%s)", b.text, a.text), a.value * b.value * b.value};
    default:
        return (struct formula){text_format("(%s - %s)**2", a.text, b.text), pow(a.value - b.value, 2)};
    }
}

static void formulas_have_their_values(struct random *random)
{
    struct model *model =
        model_from_text("mop 1\nvar x real\nvar n integer\nvar c category : c0 c1 c2\nend\n");
    double point[] = {random_below(random, 5) - 2.0, random_below(random, 5) - 2.0, random_below(random, 3)};
    struct formula formula = some_atom(random, point);
    for (uint32_t steps = random_below(random, 4); steps > 0; steps--) {
        struct formula atom = some_atom(random, point), joined = join(random, formula, atom);
        free(atom.text);
        free(formula.text);
        formula = joined;
    }
    struct error error = {0};
    if (CHECK(infix_optimize(&(struct infix_scope){model, &error, "test"}, formula.text, true), "%s",
              error.message))
        CHECK(model_evaluate(model, point, NULL) == formula.value, "%s is not %g", formula.text,
              formula.value);
    free(formula.text);
    model_free(model);
}

/* Each value of the variable lies in one piece, and the model there is what the profile says. */
static void check_profile(const struct model *model, const struct recipe *recipe, const double *point,
                          uint32_t v)
{
    const struct variable *variable = &model->variables.items[v];
    struct profile profile = {0};
    profile_trace(&profile, model, point, v, false);
    double moved[MOST];
    memcpy(moved, point, model->variables.count * sizeof *point);
    size_t values = variable->kind == VARIABLE_CATEGORY ? variable->labels.count : 2 * recipe->cuts + 4;
    for (size_t i = 0; i < values; i++) {
        moved[v] = (double)i / (variable->kind == VARIABLE_CATEGORY ? 1 : 2);
        size_t found = 0;
        for (size_t k = 0; variable_admits(variable, moved[v]) && k < profile.pieces.count; k++) {
            if (profile.pieces.items[k].least <= moved[v] && moved[v] <= profile.pieces.items[k].greatest) {
                found++;
                CHECK(profile_values(&profile, k, false)[1] == model_evaluate(model, moved, NULL),
                      "the profile is wrong at %s = %g", variable->name, moved[v]);
            }
        }
        CHECK(found == variable_admits(variable, moved[v]), "%g is in %zu pieces", moved[v], found);
    }
    profile_free(&profile);
}

static void profiles_agree_with_evaluation(struct random *random)
{
    struct recipe recipe = some_recipe(random);
    struct model *model = random_model(random, &recipe);
    double point[MOST];
    for (size_t index = 0; next_point(model, &recipe, true, &index, point); index += random_below(random, 30))
        for (uint32_t v = 0; v < recipe.variables; v++)
            check_profile(model, &recipe, point, v);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"merged outputs keep their values", merged_outputs_keep_their_values, 300},
        {"formulas have their values", formulas_have_their_values, 1000},
        {"profiles agree with evaluation", profiles_agree_with_evaluation, 300},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
