#include "model/data/restrict.h"

#include "cli/option_groups.h"
#include "model/categories.h"
#include "model/cells/grid.h"
#include "model/cells/prune.h"
#include "model/data/data_range.h"

#define FIELD(name) offsetof(struct restrictions, name)

const struct option RESTRICT_OPTIONS[] = {
    {"bound", "NAME=LO:HI", OPTION_LIST, FIELD(bounds), .help = "bound a feature; NAME=A,B lists categories"},
    {"fix", "NAME=VALUE", OPTION_LIST, FIELD(fixes), .help = "fix a feature"},
    {"integer", "NAME,...", OPTION_LIST, FIELD(integers), .help = "let features take whole numbers only"},
    {"bounds-from", "CSV", OPTION_TEXT, FIELD(data), .help = "bound the features by their ranges in a table"},
    {.kind = OPTION_GROUP, .offset = FIELD(dialect), .group = DIALECT_OPTIONS},
    {0},
};

/* What the options say about one variable. */
struct limit {
    double lower, upper;
    bool lower_stated, upper_stated;
    bool *allowed; /* by category; NULL for all */
    bool stated;
};

struct limits {
    struct model *model;
    struct limit *of;
    const struct context *context;
    struct error *error;
};

static bool find_variable(const struct model *model, const char *option, const char *name, uint32_t *variable,
                          struct error *error)
{
    *variable = hash_string_find(&model->variable_index, name);
    if (*variable != NONE && variable_is_shown(&model->variables.items[*variable]))
        return true;
    struct suggestion suggestion = {.word = name};
    EACH (candidate, model->variables)
        if (variable_is_shown(candidate))
            suggestion_offer(&suggestion, candidate->name);
    return fail_as(error, FAULT_USAGE, "--%s: no feature is called '%s'; %s", option, name,
                   suggestion_advice(&suggestion, "'mopinfo --variables' lists a model's features"));
}

char *restrict_split_name(const struct model *model, const char *text, const char **value)
{
    for (const char *sign = strchr(text, '='); sign; sign = strchr(sign + 1, '=')) {
        char *name = text_copy_part(text, (size_t)(sign - text));
        struct symbol symbol;
        *value = sign + 1;
        if (!strchr(sign + 1, '=') || model_find(model, name, &symbol))
            return name;
        free(name);
    }
    *value = NULL;
    return text_copy(text);
}

const char *restrict_setting(const struct model *model, const char *option, const char *text,
                             uint32_t *variable, struct error *error)
{
    const char *value = NULL;
    char *name = restrict_split_name(model, text, &value);
    bool ok = value ? find_variable(model, option, name, variable, error)
                    : fail_as(error, FAULT_USAGE, "--%s %s: the name must be followed by '=' and a value",
                              option, text);
    free(name);
    return ok ? value : NULL;
}

bool restrict_parse_range(const char *text, double *lower, double *upper)
{
    *lower = -INFINITY, *upper = INFINITY;
    const char *colon = *text == ':' ? text : number_scan(text, lower);
    return colon && *colon == ':' && (!colon[1] || number_parse(colon + 1, upper)) && (*lower < INFINITY) &&
           (*upper > -INFINITY);
}

static bool limit_number(struct limits *limits, uint32_t v, bool fix, const char *text)
{
    const char *name = limits->model->variables.items[v].name;
    double lower = 0, upper = 0;
    if (fix && !(number_parse(text, &lower) && isfinite(upper = lower)))
        return fail_as(limits->error, FAULT_USAGE, "--fix %s=%s: the value must be a number", name, text);
    if (!fix && !restrict_parse_range(text, &lower, &upper))
        return fail_as(limits->error, FAULT_USAGE, "--bound %s=%s: the range must read LO:HI, LO: or :HI",
                       name, text);
    struct limit *limit = &limits->of[v];
    limit->lower = fmax(limit->lower, lower);
    limit->upper = fmin(limit->upper, upper);
    limit->lower_stated |= *text != ':';
    limit->upper_stated |= !text_ends(text, ":");
    return true;
}

static bool allow_label(const struct variable *variable, const char *label, bool *allowed,
                        struct error *error)
{
    uint32_t category = variable_find_label(variable, label);
    if (category != NONE)
        return allowed[category] = true;
    struct suggestion suggestion = {.word = label};
    EACH (candidate, variable->labels)
        suggestion_offer(&suggestion, *candidate);
    return fail_as(error, FAULT_USAGE, "'%s' has no category '%s'; %s", variable->name, label,
                   suggestion_advice(&suggestion, "'mopinfo --variables' lists its categories"));
}

static bool allow_labels(const struct variable *variable, bool fix, const char *text, bool *allowed,
                         struct error *error)
{
    if (fix || variable_find_label(variable, text) != NONE)
        return allow_label(variable, text, allowed, error);
    double lower = 0, upper = 0, code = 0;
    if (restrict_parse_range(text, &lower, &upper)) {
        EACH (label, variable->labels)
            *allowed++ = number_parse(*label, &code) && code >= lower && code <= upper;
        return true;
    }
    char *list = text_copy(text), *rest = list;
    bool ok = true;
    while (ok && rest)
        ok = allow_label(variable, text_next_field(&rest, ','), allowed, error);
    free(list);
    return ok;
}

static bool limit_category(struct limits *limits, uint32_t v, bool fix, const char *text)
{
    const struct variable *variable = &limits->model->variables.items[v];
    bool *allowed = NEW(bool, variable->labels.count), *before = limits->of[v].allowed;
    bool ok = allow_labels(variable, fix, text, allowed, limits->error);
    for (size_t k = 0; before && k < variable->labels.count; k++)
        allowed[k] &= before[k];
    free(before);
    limits->of[v].allowed = allowed;
    return ok;
}

static bool read_settings(struct limits *limits, const argument_list *settings, bool fix)
{
    EACH (setting, *settings) {
        uint32_t v = NONE;
        const char *text =
            restrict_setting(limits->model, fix ? "fix" : "bound", *setting, &v, limits->error);
        if (!text)
            return false;
        limits->of[v].stated = true;
        bool category = limits->model->variables.items[v].kind == VARIABLE_CATEGORY;
        if (!(category ? limit_category : limit_number)(limits, v, fix, text))
            return false;
    }
    return true;
}

bool restrict_mark(const struct model *model, const char *option, const argument_list *lists, bool *marked,
                   struct error *error)
{
    bool ok = true;
    EACH (names, *lists) {
        /* A whole argument that is a name is not split at its commas. */
        bool whole = hash_string_find(&model->variable_index, *names) != NONE;
        char *list = text_copy(*names);
        for (char *rest = list; ok && rest; rest = whole ? NULL : rest) {
            uint32_t v = NONE;
            ok = find_variable(model, option, whole ? list : text_next_field(&rest, ','), &v, error);
            if (ok)
                marked[v] = true;
        }
        free(list);
    }
    return ok;
}

static bool make_integers(struct model *model, const argument_list *lists, struct error *error)
{
    bool *whole = NEW(bool, model->variables.count);
    bool ok = restrict_mark(model, "integer", lists, whole, error);
    for (size_t v = 0; ok && v < model->variables.count; v++)
        if (whole[v] && model->variables.items[v].kind == VARIABLE_REAL)
            model->variables.items[v].kind = VARIABLE_INTEGER;
    free(whole);
    return ok;
}

static void apply(struct model *model, uint32_t v, const struct limit *limit, bool may_be_missing)
{
    struct variable *variable = &model->variables.items[v];
    if (limit->allowed)
        model_keep_categories(model, v, limit->allowed);
    if (limit->lower_stated)
        variable->lower = variable->lower_assumed ? limit->lower : fmax(variable->lower, limit->lower);
    if (limit->upper_stated)
        variable->upper = fmin(variable->upper, limit->upper);
    variable->lower_assumed &= !limit->lower_stated;
    variable->missing &= may_be_missing;
}

/* Fills in what was not stated from the data. */
static bool limit_by_data(struct limits *limits, const struct restrictions *restrictions, bool *gaps)
{
    struct data_range *ranges = data_ranges_read(limits->model, restrictions->data, &restrictions->dialect,
                                                 limits->context, limits->error);
    for (size_t v = 0; ranges && v < limits->model->variables.count; v++) {
        struct limit *limit = &limits->of[v];
        struct data_range *range = &ranges[v];
        if (!range->found)
            continue;
        gaps[v] = range->missing;
        if (range->seen && !limit->allowed)
            limit->allowed =
                memory_copy(range->seen, limits->model->variables.items[v].labels.count, sizeof(bool));
        if (range->seen)
            continue;
        limit->lower = limit->lower_stated ? limit->lower : range->least;
        limit->upper = limit->upper_stated ? limit->upper : range->greatest;
        limit->lower_stated = limit->upper_stated = true;
    }
    data_ranges_free(limits->model, ranges);
    return !limits->error->fault;
}

bool restrict_prune(struct model *model, struct error *error)
{
    bool ok = model_check_bounds(model, error);
    if (ok)
        model_prune(model);
    return ok;
}

bool model_restrict(struct model *model, const struct restrictions *restrictions,
                    const struct context *context, struct error *error)
{
    if (!restrictions->bounds.count && !restrictions->fixes.count && !restrictions->integers.count &&
        !restrictions->data)
        return true;

    size_t count = model->variables.count;
    struct limits limits = {model, NEW(struct limit, count), context, error};
    bool *gaps = NEW(bool, count);
    for (size_t v = 0; v < count; v++) {
        limits.of[v] = (struct limit){.lower = -INFINITY, .upper = INFINITY};
        gaps[v] = true;
    }
    bool ok = read_settings(&limits, &restrictions->bounds, false) &&
              read_settings(&limits, &restrictions->fixes, true) &&
              make_integers(model, &restrictions->integers, error);
    ok = ok && (!restrictions->data || limit_by_data(&limits, restrictions, gaps));

    for (uint32_t v = 0; v < count; v++) {
        if (ok)
            apply(model, v, &limits.of[v], gaps[v] && !limits.of[v].stated);
        free(limits.of[v].allowed);
    }
    free(limits.of);
    free(gaps);
    return ok && restrict_prune(model, error);
}
