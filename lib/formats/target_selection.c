#include "formats/target_selection.h"

#include <stdio.h>

#include "base/context.h"

#define FIELD(name) offsetof(struct target_selection_options, name)

const struct option TARGET_SELECTION_OPTIONS[] = {
    {"margin", NULL, OPTION_FLAG, FIELD(margin), .help = "leave the link out"},
    {"class", "CLASS", OPTION_TEXT, FIELD(target),
     .help = "optimise this class or target, by name or from 0"},
    {"versus", "CLASS", OPTION_TEXT, FIELD(rival), .help = "optimise the margin of --class over this one"},
    {"weight", "CLASS=W", OPTION_LIST, FIELD(weights),
     .help = "optimise a weighted sum of classes or targets"},
    {0},
};

/* A binary classifier has two classes and one margin. */
static size_t class_count(const struct ensemble *ensemble)
{
    return MAX(ensemble->intercepts.count, ensemble->classes.count);
}

static const char *list_classes(const struct ensemble *ensemble, char *list, size_t size)
{
    snprintf(list, size, "0 to %zu", class_count(ensemble) - 1);
    for (size_t k = 0, used = 0; k < ensemble->classes.count && used < size; k++)
        used +=
            (size_t)snprintf(list + used, size - used, "%s'%s'", k ? ", " : "", ensemble->classes.items[k]);
    return list;
}

/* Classes that are named by numbers go by those alone, lest "1" mean two things. */
static bool find_class(const struct ensemble *ensemble, const char *name, size_t *index)
{
    for (*index = 0; *index < ensemble->classes.count; ++*index)
        if (text_equal(name, ensemble->classes.items[*index]))
            return true;
    bool numbered = false;
    double wanted = 0, label = 0;
    bool is_number = number_parse(name, &wanted);
    for (*index = 0; *index < ensemble->classes.count; ++*index) {
        bool numeric = number_parse(ensemble->classes.items[*index], &label);
        if (is_number && numeric && label == wanted)
            return true;
        numbered |= numeric;
    }
    long number = 0;
    char list[300];
    if (numbered || !number_parse_whole(name, 0, (long)class_count(ensemble) - 1, &number))
        return fail_as(ensemble->input->error, FAULT_USAGE, "%s: has no class or target '%s'; it has %s",
                       ensemble->input->name, name, list_classes(ensemble, list, sizeof list));
    *index = (size_t)number;
    return true;
}

static bool add_class(struct target_selection *selection, const struct ensemble *ensemble, const char *name,
                      double weight)
{
    size_t index = 0;
    if (!find_class(ensemble, name, &index))
        return false;
    if (class_count(ensemble) == ensemble->intercepts.count) {
        selection->weights[index] += weight;
    } else if (index == 1) {
        selection->weights[0] += weight;
    } else {
        /* The first class has 1 - p, which for a symmetric link is the link of the negated margin. */
        selection->weights[0] -= weight;
        selection->constant += ensemble->link.kind == LINK_IDENTITY ? weight : 0;
    }
    return true;
}

static bool add_weighted(struct target_selection *selection, const struct ensemble *ensemble,
                         const char *setting)
{
    const char *sign = strrchr(setting, '=');
    double weight = 0;
    if (!sign || !number_parse(sign + 1, &weight) || !isfinite(weight))
        return fail_as(ensemble->input->error, FAULT_USAGE, "--weight %s: it must read CLASS=NUMBER",
                       setting);
    char *name = text_copy_part(setting, (size_t)(sign - setting));
    bool ok = add_class(selection, ensemble, name, weight);
    free(name);
    return ok;
}

static bool choose_weights(struct target_selection *selection, const struct ensemble *ensemble,
                           const struct target_selection_options *options)
{
    struct error *error = ensemble->input->error;
    size_t count = ensemble->intercepts.count;
    if (options->rival && !options->target)
        return fail_as(error, FAULT_USAGE, "--versus needs --class");
    if (options->weights.count && options->target)
        return fail_as(error, FAULT_USAGE, "--weight contradicts --class; give one of them");
    EACH (setting, options->weights)
        if (!add_weighted(selection, ensemble, *setting))
            return false;
    if (options->weights.count)
        return true;
    if (options->target)
        return add_class(selection, ensemble, options->target, 1) &&
               (!options->rival || add_class(selection, ensemble, options->rival, -1));

    char list[300];
    selection->weights[0] = 1;
    return count == 1 || fail_as(error, FAULT_USAGE,
                                 "%s: has %zu classes or targets, %s; choose with --class, "
                                 "--versus or --weight",
                                 ensemble->input->name, count, list_classes(ensemble, list, sizeof list));
}

static void choose_link(struct target_selection *selection, const struct ensemble *ensemble, bool combined)
{
    const char *name = ensemble->input->name;
    if (ensemble->softmax && !combined && ensemble->intercepts.count == 2) {
        /* Of two classes, the softmax is the logistic function of the difference. */
        selection->weights[selection->weights[0] != 0] = -1;
        selection->link = LINK_OF(LINK_LOGISTIC);
    } else if (ensemble->softmax) {
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: the output is %s, not a softmax probability, whose best point may differ; "
               "--margin says that this is meant",
               name, combined ? "a sum of raw scores" : "the class's raw score");
    } else if (!combined) {
        selection->link = ensemble->link;
    } else if (ensemble->link.kind != LINK_IDENTITY) {
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: the output combines margins, before their %s link, and not predictions; "
               "--margin says that this is meant",
               name, LINK_NAMES[ensemble->link.kind]);
    }
}

bool target_selection_make(struct target_selection *selection, const struct ensemble *ensemble,
                           const struct target_selection_options *options)
{
    *selection =
        (struct target_selection){NEW(double, ensemble->intercepts.count), 0, LINK_OF(LINK_IDENTITY)};
    if (!choose_weights(selection, ensemble, options))
        return false;
    if (!options->margin)
        choose_link(selection, ensemble, options->rival || options->weights.count);
    return true;
}
