#include "random_curved.h"

#include "model/evaluate.h"

static void write_terms(FILE *file, struct random *random, const struct curved_recipe *recipe, unsigned terms,
                        unsigned degree)
{
    for (unsigned t = 0; t < terms; t++) {
        unsigned exponents[MOST_CURVED_VARIABLES] = {0};
        for (unsigned k = 1 + random_below(random, degree); k > 0; k--)
            exponents[random_below(random, recipe->variables)]++;
        fprintf(file, " %c %g", random_below(random, 2) ? '+' : '-', (1 + random_below(random, 20)) / 10.0);
        for (unsigned v = 0; v < recipe->variables; v++)
            if (exponents[v])
                fprintf(file, " x%u^%u", v, recipe->powers ? exponents[v] : 1);
    }
}

static void write_value(FILE *file, struct random *random, const struct curved_recipe *recipe)
{
    fprintf(file, "%g", random_below(random, 41) / 10.0 - 2);
    if (recipe->leaves != LEAVES_CONSTANT)
        write_terms(file, random, recipe, random_below(random, 4), recipe->leaves == LEAVES_LINEAR ? 1 : 3);
}

static void write_tree(FILE *file, struct random *random, const struct curved_recipe *recipe, unsigned depth)
{
    if (!depth) {
        fputs("leaf ", file);
        write_value(file, random, recipe);
        fputc('\n', file);
        return;
    }
    if (recipe->composed && !random_below(random, 4))
        fprintf(file, "split c %s\n", random_below(random, 2) ? "a c" : "b");
    else
        fprintf(file, "split x%u <=%g\n", random_below(random, recipe->variables),
                random_below(random, 7) / 2.0 - 1);
    write_tree(file, random, recipe, depth - 1);
    write_tree(file, random, recipe, random_below(random, depth));
}

static void write_model(FILE *file, struct random *random, const struct curved_recipe *recipe)
{
    fputs("mop 1\n", file);
    for (unsigned v = 0; v < recipe->variables; v++) {
        int lower = 1 - (int)random_below(random, 4);
        fprintf(file, "var x%u %s >= %d <= %d\n", v,
                recipe->integers && !random_below(random, 3) ? "integer" : "real", lower,
                lower + 1 + (int)random_below(random, 4));
    }
    fprintf(file, "%soutput f\noutput g\n", recipe->composed ? "var c category : a b c\n" : "");
    fprintf(file, "%s f%s", random_below(random, 2) ? "maximize" : "minimize",
            recipe->composed ? " + 0.5 g x0" : "");
    write_terms(file, random, recipe, recipe->terms, recipe->degree);
    for (unsigned r = 0; r < recipe->rows; r++) {
        fprintf(file, "\nconstraint r%u : %s", r, random_below(random, 2) ? "g" : "0");
        write_terms(file, random, recipe, 1 + random_below(random, 3), recipe->degree);
        fputs(" <= 0", file);
    }
    fputc('\n', file);
    for (unsigned t = 0; t < recipe->trees; t++) {
        fprintf(file, "tree %c\n", t % 3 == 1 ? 'g' : 'f');
        write_tree(file, random, recipe, 1 + random_below(random, 3));
    }
    if (recipe->composed) {
        fputs("faces f\nface ", file);
        write_value(file, random, recipe);
        fputs(" : x0 >0.5 & c a b\n", file);
    }
    fputs("end\n", file);
}

struct model *random_curved(struct random *random, const struct curved_recipe *recipe)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    write_model(file, random, recipe);
    fclose(file);
    struct model *model = model_from_text(text);

    double point[MOST_CURVED_VARIABLES], outputs[2];
    random_point(random, model, point);
    model_evaluate(model, point, outputs);
    EACH (constraint, model->constraints) {
        constraint->upper = polynomial_value(&constraint->body, point, outputs) + 0.01 + random_unit(random);
        char *longer = text_format("%s%s <= %.17g instead\n", text, constraint->name, constraint->upper);
        free(text);
        check_context(text = longer);
    }
    free(text);
    return model;
}

void random_point(struct random *random, const struct model *model, double *point)
{
    EACH (variable, model->variables) {
        double value = variable->lower + random_unit(random) * (variable->upper - variable->lower);
        if (variable->kind == VARIABLE_CATEGORY)
            value = random_below(random, (uint32_t)variable->labels.count);
        else if (variable->kind == VARIABLE_INTEGER)
            value = round(value);
        else if (random_below(random, 2))
            value = fmin(round(2 * value) / 2 + (random_below(random, 3) ? 0 : 1e-4), variable->upper);
        *point++ = value;
    }
}
