#include "model/unify_variables.h"

#include "table/cell_number.h"

double unify_category(const struct variable *variable, const char *label)
{
    uint32_t category = variable_find_label(variable, label);
    double number = 0;
    if (category == NONE && number_parse(label, &number))
        for (uint32_t k = 0; category == NONE && k < variable->labels.count; k++)
            if (cell_number_equal(variable->labels.items[k], label))
                category = k;
    return category == NONE ? (double)OTHER_CATEGORY : category;
}

/* A label stays if the other side lists it too, or says what an unlisted one does. */
static void unify_labels(struct variable *into, const struct variable *with)
{
    struct variable old = *into;
    old.name = NULL;
    into->labels = (text_list){0};
    into->label_index = (struct hash_string){0};
    EACH (label, old.labels)
        if (with->other || unify_category(with, *label) != OTHER_CATEGORY)
            variable_add_label(into, *label);
    EACH (label, with->labels)
        if (old.other && unify_category(&old, *label) == OTHER_CATEGORY)
            variable_add_label(into, *label);
    into->other &= with->other;
    into->coded &= with->coded;
    variable_free(&old);
}

static void unify_bounds(struct variable *into, const struct variable *with)
{
    if (into->lower_assumed == with->lower_assumed)
        into->lower = fmax(into->lower, with->lower);
    else if (into->lower_assumed)
        into->lower = with->lower;
    into->lower_assumed &= with->lower_assumed;
    into->upper = fmin(into->upper, with->upper);
    into->single |= with->single;
    if (with->kind == VARIABLE_INTEGER)
        into->kind = VARIABLE_INTEGER;
}

static const char *describe_kind(const struct variable *variable)
{
    return variable->kind != VARIABLE_CATEGORY ? "a number"
           : variable->coded                   ? "a category known by its codes"
                                               : "a category";
}

static bool has_words(const struct variable *variable)
{
    double number = 0;
    EACH (label, variable->labels)
        if (!number_parse(*label, &number))
            return true;
    return false;
}

bool unify_variables(struct variable *into, const struct variable *with, const char *into_source,
                     const char *with_source, struct error *error)
{
    bool category = into->kind == VARIABLE_CATEGORY;
    if (category != (with->kind == VARIABLE_CATEGORY) || (into->coded && has_words(with)) ||
        (with->coded && has_words(into)))
        return fail_at(error, with_source, 0, "'%s' is %s here, and %s in %s; --rename one if they differ",
                       into->name, describe_kind(with), describe_kind(into), into_source);
    into->missing &= with->missing;
    (category ? unify_labels : unify_bounds)(into, with);
    if (category ? into->labels.count > 0
                 : into->lower_assumed || variable_least(into) <= variable_greatest(into))
        return true;
    error_record(error, FAULT_NO_POINT, with_source, 0,
                 "infeasible: no value of '%s' is allowed both here and in the inputs from %s on", into->name,
                 into_source);
    return false;
}
