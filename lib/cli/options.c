#include "cli/options.h"

#include <limits.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "io/shard.h"

struct bound_option {
    const struct option *option;
    void *field;
    bool given;
};

typedef VECTOR(struct bound_option) bound_options;

static void bind(bound_options *all, const struct option *options, char *values)
{
    for (const struct option *option = options; option->name || option->group; option++) {
        if (option->kind == OPTION_GROUP)
            bind(all, option->group, values + option->offset);
        else
            PUSH(*all, (struct bound_option){option, values + option->offset, false});
    }
}

static bool store_choice(const struct option *option, const char *text, int *field, struct error *error)
{
    char all[256] = "";
    for (int i = 0; option->choices[i]; i++) {
        if (text_equal(text, option->choices[i])) {
            *field = i;
            return true;
        }
        strncat(all, i ? ", " : "", sizeof all - strlen(all) - 1);
        strncat(all, option->choices[i], sizeof all - strlen(all) - 1);
    }
    return fail_as(error, FAULT_USAGE, "--%s cannot be '%s'; choose one of %s", option->name, text, all);
}

static bool store_selection(const bound_options *all, const struct bound_option *bound, struct error *error)
{
    EACH (other, *all)
        if (other->given && other->field == bound->field && other->option->value != bound->option->value)
            return fail_as(error, FAULT_USAGE, "--%s contradicts --%s; give one of them", bound->option->name,
                           other->option->name);
    *(int *)bound->field = bound->option->value;
    return true;
}

static bool store_argument(const struct option *option, void *field, const char *text, size_t place,
                           struct error *error)
{
    switch (option->kind) {
    case OPTION_LIST:
        PUSH(*(argument_list *)field, text);
        return true;
    case OPTION_PLACED:
        PUSH(*(placed_list *)field, (struct placed_argument){text, place});
        return true;
    case OPTION_REAL:
        return (number_parse(text, field) && isfinite(*(double *)field)) ||
               fail_as(error, FAULT_USAGE, "--%s needs a number, not '%s'", option->name, text);
    case OPTION_AMOUNT:
        return (number_parse(text, field) && *(double *)field >= 0) ||
               fail_as(error, FAULT_USAGE, "--%s needs a number of 0 or more, not '%s'", option->name, text);
    case OPTION_WHOLE:
        return number_parse_whole(text, option->value, LONG_MAX, field) ||
               fail_as(error, FAULT_USAGE, "--%s needs a whole number of %d or more, not '%s'", option->name,
                       option->value, text);
    case OPTION_SHARD:
        return shard_parse(text, field) ||
               fail_as(error, FAULT_USAGE, "--%s needs K/N, with K from 1 to N and N up to %d, not '%s'",
                       option->name, MOST_SHARDS, text);
    case OPTION_CHOICE:
        return store_choice(option, text, field, error);
    default:
        *(const char **)field = text;
        return true;
    }
}

/* Finds the option that `word` starts with. `attached` is set to an argument within the same word. */
static struct bound_option *find(const bound_options *all, const char *word, const char **attached,
                                 struct error *error)
{
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    *attached = word[length] ? word + length + is_long : NULL;

    char *name = text_copy_part(word + 1 + is_long, is_long ? length - 2 : strlen(word + 1));
    struct suggestion suggestion = {.word = name};
    struct bound_option *found = NULL;
    EACH (bound, *all) {
        if (is_long ? text_equal(name, bound->option->name) : word[1] == bound->option->letter)
            found = bound;
        suggestion_offer(&suggestion, bound->option->name);
    }
    if (!found && suggestion.best)
        fail_as(error, FAULT_USAGE, "unknown option '%s'; did you mean --%s?", word, suggestion.best);
    else if (!found)
        fail_as(error, FAULT_USAGE, "unknown option '%s'; see --help", word);
    free(name);
    return found;
}

/* Takes the option at **cursor, and its argument. */
static bool take(const bound_options *all, char ***cursor, size_t place, struct error *error)
{
    const char *text = NULL;
    struct bound_option *bound = find(all, **cursor, &text, error);
    if (!bound)
        return false;
    const struct option *option = bound->option;
    bound->given = true;
    if (option->argument) {
        if (!text && !(*cursor)[1])
            return fail_as(error, FAULT_USAGE, "--%s needs its %s", option->name, option->argument);
        return store_argument(option, bound->field, text ? text : *++*cursor, place, error);
    }
    if (text)
        return fail_as(error, FAULT_USAGE, "--%s takes no argument", option->name);
    if (option->kind == OPTION_SELECT)
        return store_selection(all, bound, error);
    *(bool *)bound->field = true;
    return true;
}

bool options_parse(const struct option_set *sets, size_t set_count, char **arguments, argument_list *operands,
                   struct error *error)
{
    bound_options all = {0};
    for (size_t i = 0; i < set_count; i++)
        bind(&all, sets[i].options, sets[i].values);

    bool ok = true, ended = false;
    for (char **cursor = arguments; ok && *cursor; cursor++) {
        if (ended || (*cursor)[0] != '-' || text_equal(*cursor, "-"))
            PUSH(*operands, *cursor);
        else if (text_equal(*cursor, "--"))
            ended = true;
        else
            ok = take(&all, &cursor, operands->count, error);
    }
    free(all.items);
    return ok;
}

void options_describe(const struct option *options, struct output *output)
{
    enum { HELP_COLUMN = 30 };
    for (const struct option *option = options; option->name || option->group; option++) {
        if (option->kind == OPTION_GROUP) {
            options_describe(option->group, output);
            continue;
        }
        size_t start = output_position(output);
        if (option->letter)
            output_format(output, "  -%c, --%s", option->letter, option->name);
        else
            output_format(output, "      --%s", option->name);
        if (option->argument)
            output_format(output, " %s", option->argument);
        size_t width = output_position(output) - start;
        output_spaces(output, width + 2 < HELP_COLUMN ? HELP_COLUMN - width : 2);
        output_format(output, "%s\n", option->help);
    }
}

void options_free(struct option_set set)
{
    bound_options all = {0};
    bind(&all, set.options, set.values);
    EACH (bound, all)
        if (bound->option->kind == OPTION_LIST)
            free(((argument_list *)bound->field)->items);
        else if (bound->option->kind == OPTION_PLACED)
            free(((placed_list *)bound->field)->items);
    free(all.items);
}
