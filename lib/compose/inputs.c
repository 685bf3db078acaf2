#include "compose/inputs.h"

#include "compose/misspelt.h"
#include "model/data/restrict.h"
#include "model/postsolve.h"
#include "model/text/mop.h"

#define FIELD(name) offsetof(struct input_options, name)

const struct option INPUT_OPTIONS[] = {
    {"rename", "OLD=NEW", OPTION_PLACED, FIELD(renames), .help = "rename a name of the next input"},
    {"prefix", "TEXT", OPTION_PLACED, FIELD(prefixes), .help = "put TEXT before its other names"},
    {"share", "NAME,...", OPTION_LIST, FIELD(shared), .help = "give these variables no prefix"},
    {"var", "NAME[=LO:HI]", OPTION_LIST, FIELD(variables), .help = "declare a variable; NAME=A,B a category"},
    {0},
};

/* The models as they were read, and a part for each time that one is named. */
struct inputs {
    const struct input_options *options;
    const struct context *context;
    struct error *error;
    VECTOR(struct model *) models;
    VECTOR(struct merge_part) parts;
    text_list shared;
};

static bool read_part(struct inputs *inputs, const char *path)
{
    const char *source = text_equal(path, "-") ? "standard input" : path;
    const struct model *model = NULL;
    EACH (part, inputs->parts)
        if (text_equal(part->source, source))
            model = part->model;
    if (!model) {
        PUSH(inputs->models, model_read(path, inputs->context, inputs->error));
        model = LAST(inputs->models);
    }
    if (model && !model_refuse_presolved(model, path, inputs->error))
        return false;
    if (model)
        PUSH(inputs->parts, merge_part_of(model, source));
    return model;
}

static bool is_variable(const struct inputs *inputs, const char *name, struct suggestion *suggestion)
{
    EACH (model, inputs->models)
        if (hash_string_find(&(*model)->variable_index, name) != NONE)
            return true;
    EACH (model, inputs->models)
        EACH (variable, (*model)->variables)
            suggestion_offer(suggestion, variable->name);
    return false;
}

/* A whole argument that is a name is not split at its commas. */
static bool read_shared(struct inputs *inputs)
{
    EACH (argument, inputs->options->shared) {
        bool whole = is_variable(inputs, *argument, &(struct suggestion){.word = *argument});
        char *list = text_copy(*argument);
        for (char *rest = list; rest; rest = whole ? NULL : rest)
            PUSH(inputs->shared, text_copy(whole ? rest : text_next_field(&rest, ',')));
        free(list);
    }
    EACH (name, inputs->shared) {
        struct suggestion suggestion = {.word = *name};
        if (!is_variable(inputs, *name, &suggestion))
            return fail_as(inputs->error, FAULT_USAGE, "--share: no input has a variable '%s'; %s", *name,
                           suggestion_advice(&suggestion, "'mopinfo --variables' lists a model's"));
    }
    return true;
}

/* The input that an option applies to. After the last, it could be meant for that or for all. */
static struct merge_part *part_at(const struct inputs *inputs, const char *option, struct placed_argument at)
{
    if (at.place < inputs->parts.count || inputs->parts.count == 1)
        return &inputs->parts.items[MIN(at.place, inputs->parts.count - 1)];
    fail_as(inputs->error, FAULT_USAGE, "--%s %s follows the last input; put it before the one it is for",
            option, at.text);
    return NULL;
}

static void replace(char **name, char *by)
{
    free(*name);
    *name = by;
}

static bool is_shared(const struct inputs *inputs, const char *name)
{
    EACH (shared, inputs->shared)
        if (text_equal(*shared, name))
            return true;
    return false;
}

static bool apply_prefix(const struct inputs *inputs, struct placed_argument prefix)
{
    struct merge_part *part = part_at(inputs, "prefix", prefix);
    if (!part)
        return false;
    if (*part->prefix)
        return fail_as(inputs->error, FAULT_USAGE, "%s has two prefixes; name it again after each",
                       part->source);
    part->prefix = prefix.text;
    EACH (name, part->variables)
        if (!is_shared(inputs, *name))
            replace(name, text_format("%s%s", prefix.text, *name));
    EACH (name, part->outputs)
        replace(name, text_format("%s%s", prefix.text, *name));
    return true;
}

/* The old name is the input's own, so names can be swapped. */
static bool apply_rename(const struct inputs *inputs, struct placed_argument rename)
{
    struct merge_part *part = part_at(inputs, "rename", rename);
    if (!part)
        return false;
    const char *name = NULL;
    char *old = restrict_split_name(part->model, rename.text, &name);
    struct symbol symbol;
    bool ok = model_find(part->model, old, &symbol) && name && *name;
    if (ok) {
        replace(&(symbol.kind == SYMBOL_OUTPUT ? part->outputs : part->variables).items[symbol.index],
                text_copy(name));
    } else if (!name || !*name) {
        fail_as(inputs->error, FAULT_USAGE, "--rename %s: it must read OLD=NEW", rename.text);
    } else {
        struct suggestion suggestion = {.word = old};
        model_suggest(part->model, &suggestion);
        fail_as(inputs->error, FAULT_USAGE, "--rename: nothing in %s is called '%s'; %s", part->source, old,
                suggestion_advice(&suggestion, "the option applies to the input after it"));
    }
    free(old);
    return ok;
}

/* Two variables of one input cannot become one, as a face could then test it twice. */
static bool check_distinct(const struct inputs *inputs, const struct merge_part *part)
{
    struct hash_string seen = {0};
    const text_list *lists[] = {&part->variables, &part->outputs};
    const char *twice = NULL;
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        EACH (name, *lists[i]) {
            if (hash_string_find(&seen, *name) == NONE)
                hash_string_add(&seen, *name, 0);
            else
                twice = *name;
        }
    }
    hash_string_free(&seen);
    return !twice || fail_as(inputs->error, FAULT_USAGE,
                             "two names of %s would both be '%s'; keep them apart, and tie them with -e",
                             part->source, twice);
}

/* A new variable is a model of its own, so it may also narrow one that an input has. */
static bool declare(struct inputs *inputs, const char *text)
{
    struct model *model = model_new();
    PUSH(inputs->models, model);
    char *copy = text_copy(text), *rest = copy, *name = text_next_field(&rest, '=');
    struct variable *variable = model_add_variable(model, name, VARIABLE_REAL);
    PUSH(inputs->parts, merge_part_of(model, "--var"));
    bool ok = *name && (!rest || restrict_parse_range(rest, &variable->lower, &variable->upper));
    if (*name && !ok && strchr(rest, ',')) {
        variable->kind = VARIABLE_CATEGORY;
        for (ok = true; ok && rest;) {
            const char *label = text_next_field(&rest, ',');
            ok = *label && variable_add_label(variable, label);
        }
    }
    free(copy);
    return ok || fail_as(inputs->error, FAULT_USAGE,
                         "--var %s: it must read NAME, NAME=LO:HI, or NAME=A,B with distinct labels", text);
}

static bool name_parts(struct inputs *inputs)
{
    bool ok = read_shared(inputs);
    EACH (prefix, inputs->options->prefixes)
        ok = ok && apply_prefix(inputs, *prefix);
    EACH (rename, inputs->options->renames)
        ok = ok && apply_rename(inputs, *rename);
    EACH (part, inputs->parts)
        ok = ok && check_distinct(inputs, part);
    EACH (text, inputs->options->variables)
        ok = ok && declare(inputs, *text);
    return ok && misspelt_check(inputs->parts.items, inputs->parts.count, inputs->context, inputs->error);
}

struct model *inputs_merge(const argument_list *paths, const struct input_options *options,
                           enum merge_objectives objectives, const struct context *context,
                           struct error *error)
{
    struct inputs inputs = {options, context, error};
    bool ok = paths->count || read_part(&inputs, "-");
    EACH (path, *paths)
        ok = ok && read_part(&inputs, *path);
    struct model *merged = ok && name_parts(&inputs)
                               ? merge_parts(inputs.parts.items, inputs.parts.count, objectives, error)
                               : NULL;
    EACH (part, inputs.parts)
        merge_part_free(part);
    EACH (model, inputs.models)
        model_free(*model);
    free(inputs.parts.items);
    free(inputs.models.items);
    text_list_free(&inputs.shared);
    return merged;
}
