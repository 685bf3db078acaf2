#include "formats/convert.h"

#include "base/context.h"
#include "formats/features.h"

#define FIELD(name) offsetof(struct convert_options, name)

const struct option CONVERT_OPTIONS[] = {
    {"maximize", NULL, OPTION_SELECT, FIELD(minimize), .value = false,
     .help = "seek the highest prediction (default)"},
    {"minimize", NULL, OPTION_SELECT, FIELD(minimize), .value = true, .help = "seek the lowest prediction"},
    {"name", "NAME", OPTION_TEXT, FIELD(name), .help = "name the output (default: prediction)"},
    {"features", "NAME,...", OPTION_TEXT, FIELD(feature_names), .help = "name the features, in order"},
    {"trees", "N", OPTION_WHOLE, FIELD(rounds), .value = 1, .help = "keep the first N rounds"},
    {"average", NULL, OPTION_SELECT, FIELD(combination), .value = COMBINE_AVERAGE,
     .help = "average the trees (default for node tables)"},
    {"sum", NULL, OPTION_SELECT, FIELD(combination), .value = COMBINE_SUM, .help = "add the trees up"},
    {"offset", "X", OPTION_REAL, FIELD(offset), .help = "add X to the margin"},
    {"link", "LINK", OPTION_CHOICE, FIELD(link), .choices = LINK_NAMES,
     .help = "apply this link in place of the file's"},
    {.kind = OPTION_GROUP, .offset = FIELD(selection), .group = TARGET_SELECTION_OPTIONS},
    {"classes", "N", OPTION_WHOLE, FIELD(hints.classes), .value = 1,
     .help = "the number of classes in a dump"},
    {0},
};

struct convert_options convert_defaults(void)
{
    return (struct convert_options){.name = "prediction", .link = -1};
}

static size_t rounds_to_keep(const struct ensemble *ensemble, size_t wanted)
{
    size_t rounds = 0;
    EACH (member, ensemble->members)
        rounds = MAX(rounds, (size_t)member->round + 1);
    if (wanted > rounds)
        notice(ensemble->input->context, NOTICE_WARNING, "%s: has only %zu rounds, and all are kept",
               ensemble->input->name, rounds);
    if (wanted)
        return MIN(wanted, rounds);
    if (!ensemble->best_rounds || ensemble->best_rounds >= rounds)
        return rounds;
    notice(ensemble->input->context, NOTICE_WARNING,
           "%s: training stopped early, so the first %zu rounds are used; --trees %zu keeps all",
           ensemble->input->name, ensemble->best_rounds, rounds);
    return ensemble->best_rounds;
}

/* Gives each leaf one value: the weighted sum of its targets. False if the tree has no part in that. */
static bool weigh_leaves(struct member *member, const double *weights)
{
    weights += member->target;
    bool used = false;
    for (uint32_t k = 0; k < member->width; k++)
        used |= weights[k] != 0;
    if (!used)
        return false;

    struct block *tree = &member->tree;
    for (size_t leaf = 0; leaf < tree->face_count; leaf++) {
        double sum = 0;
        for (uint32_t k = 0; k < member->width; k++)
            sum += weights[k] * block_values(tree, leaf)[k];
        tree->values.items[leaf] = member->weight * sum;
    }
    tree->targets.count = 1;
    tree->values.count = tree->face_count;
    EACH (terms, tree->terms) {
        terms->fallback *= member->weight * weights[0];
        EACH (term, terms->polynomial.terms)
            term->coefficient *= member->weight * weights[0];
    }
    return true;
}

static bool check_targets(struct ensemble *ensemble)
{
    struct input *input = ensemble->input;
    if (!ensemble->intercepts.count)
        PUSH(ensemble->intercepts, 0);
    if (!ensemble->members.count)
        return fail_at(input->error, input->name, 0, "the model has no trees");
    EACH (member, ensemble->members)
        if ((size_t)member->target + member->width > ensemble->intercepts.count)
            return fail_at(input->error, input->name, 0,
                           "tree %td adds to an output that the model does not have",
                           member - ensemble->members.items);
    return true;
}

static bool check_finite(const struct model *model, const struct input *input)
{
    double total = fabs(model->outputs.items[0].terms.constant);
    EACH (block, model->blocks) {
        EACH (value, block->values)
            total += fabs(*value);
        EACH (terms, block->terms)
            EACH (term, terms->polynomial.terms)
                total += fabs(term->coefficient);
    }
    return isfinite(total) ||
           fail_at(input->error, input->name, 0, "the intercept or the sum of the trees is not finite");
}

static bool add_output(struct model *model, struct ensemble *ensemble, const struct convert_options *options,
                       const struct target_selection *selection)
{
    const char *fault = model_name_fault(model, options->name);
    if (fault)
        return fail_as(ensemble->input->error, FAULT_USAGE,
                       "the output's name '%s' %s; choose another with --name", options->name, fault);
    size_t rounds = rounds_to_keep(ensemble, (size_t)options->rounds);
    int combination = options->combination ? options->combination : (int)ensemble->combination;

    struct output_sum *output = model_add_output(model, options->name);
    output->divisor = combination == COMBINE_AVERAGE ? (double)rounds : 1;
    output->link = selection->link;
    output->terms.constant = selection->constant;
    for (size_t k = 0; k < ensemble->intercepts.count; k++)
        output->terms.constant += selection->weights[k] * (ensemble->intercepts.items[k] + options->offset);
    EACH (member, ensemble->members) {
        if (member->round < rounds && weigh_leaves(member, selection->weights)) {
            PUSH(model->blocks, member->tree);
            member->tree = (struct block){0};
        }
    }
    model->has_objective = true;
    model->maximize = !options->minimize;
    polynomial_add_linear(&model->objective, 1, (struct symbol){SYMBOL_OUTPUT, 0});
    return check_finite(model, ensemble->input);
}

static bool build(struct model *model, struct ensemble *ensemble, const struct convert_options *options)
{
    if (options->link >= 0) {
        ensemble->link = LINK_OF((enum link_kind)options->link);
        ensemble->softmax = false;
    }
    struct target_selection selection = {0};
    bool ok = check_targets(ensemble) && target_selection_make(&selection, ensemble, &options->selection) &&
              features_declare(model, ensemble, options->feature_names) &&
              add_output(model, ensemble, options, &selection);
    free(selection.weights);
    return ok;
}

struct model *convert_ensemble(const char *path, const struct convert_options *options,
                               const struct context *context, struct error *error)
{
    struct input input;
    struct ensemble ensemble;
    struct model *model = model_new();
    ensemble_init(&ensemble, &input);
    bool ok = input_open(&input, path, context, error);
    input.dialect = options->dialect;
    ok = ok && ensemble_read(&ensemble, &options->hints) && build(model, &ensemble, options);
    ensemble_free(&ensemble);
    if (input_close(&input) && ok)
        return model;
    model_free(model);
    return NULL;
}
