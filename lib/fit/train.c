#include "fit/train.h"

#include "base/random.h"
#include "fit/tree_to_block.h"
#include "model/data/restrict.h"
#include "model/evaluate.h"

#define FIELD(name) offsetof(struct train_options, name)

static const char *const KINDS[] = {"multilinear", "linear", "constant", NULL};

const struct option TRAIN_OPTIONS[] = {
    {"leaves", "KIND", OPTION_CHOICE, FIELD(leaves.kind), .choices = KINDS,
     .help = "multilinear (the default), linear or constant"},
    {"alpha", "X", OPTION_AMOUNT, FIELD(leaves.alpha),
     .help = "pull each leaf flat (default 0.1; inf for constant)"},
    {"beta", "X", OPTION_AMOUNT, FIELD(leaves.beta),
     .help = "pull leaves together at shared corners (default 0.1)"},
    {"depth", "N|LO:HI", OPTION_TEXT, FIELD(depth), .help = "the depth, or those to validate (default 2:7)"},
    {"validate", "FILE", OPTION_TEXT, FIELD(validate),
     .help = "choose the depth by these rows (default: a fifth)"},
    {"bound", "NAME=LO:HI", OPTION_LIST, FIELD(bounds),
     .help = "fit a feature over more than its data's range"},
    {"min-rows", "N", OPTION_WHOLE, FIELD(least_rows), .value = 1, .help = "in a leaf (default 5)"},
    {"trees", "N", OPTION_WHOLE, FIELD(trees), .value = 1,
     .help = "average N trees, each of a bootstrap sample"},
    {"seed", "N", OPTION_WHOLE, FIELD(seed), .help = "vary the samples"},
    {"maximize", NULL, OPTION_SELECT, FIELD(minimize), .value = false,
     .help = "seek the highest prediction (the default)"},
    {"minimize", NULL, OPTION_SELECT, FIELD(minimize), .value = true, .help = "seek the lowest prediction"},
    {.kind = OPTION_GROUP, .offset = FIELD(table), .group = OBSERVATION_OPTIONS},
    {0},
};

enum {
    MOST_DEPTH = 30,
    MOST_MULTILINEAR_INPUTS = 10,
    MOST_ENTRIES = 1 << 25, /* in the leaves' blocks of the normal equations: about a gigabyte in all */
    HELD_OUT = 5,           /* one row in this many */
};

struct train_options train_defaults(void)
{
    return (struct train_options){
        .leaves = {LEAF_MULTILINEAR, NAN, NAN}, .depth = "2:7", .least_rows = 5, .trees = 1, .seed = 1};
}

struct training {
    const struct train_options *options;
    struct leaf_options leaves;
    long shallowest, deepest;
    struct observations data;
    struct interval *domain;
    double rounding; /* of the last model's values */
    struct context context;
    struct error *error;
};

static bool read_options(struct training *training)
{
    const struct train_options *options = training->options;
    struct leaf_options *leaves = &training->leaves;
    *leaves = options->leaves;
    if ((leaves->kind != LEAF_MULTILINEAR && !isnan(leaves->beta)) ||
        (leaves->kind == LEAF_CONSTANT && !isnan(leaves->alpha)))
        return fail_as(training->error, FAULT_USAGE, "%s leaves take no --%s; leave it out",
                       KINDS[leaves->kind], isnan(leaves->beta) ? "alpha" : "beta");
    leaves->alpha = isnan(leaves->alpha) ? 0.1 : leaves->alpha;
    leaves->beta = isnan(leaves->beta) ? 0.1 : leaves->beta;
    if (isinf(leaves->alpha) && leaves->beta == 0)
        leaves->kind = LEAF_CONSTANT;
    char *copy = text_copy(options->depth), *rest = copy;
    const char *low = text_next_field(&rest, ':');
    bool ok = number_parse_whole(low, 0, MOST_DEPTH, &training->shallowest) &&
              number_parse_whole(rest ? rest : low, training->shallowest, MOST_DEPTH, &training->deepest);
    free(copy);
    return ok || fail_as(training->error, FAULT_USAGE, "--depth needs N or LO:HI, from 0 to %d, not '%s'",
                         MOST_DEPTH, options->depth);
}

static bool find_domain(struct training *training)
{
    struct observations *data = &training->data;
    observations_drop_redundant(data, &training->context);
    size_t inputs = data->names.count;
    if (!inputs)
        return fail(training->error, "besides the target '%.60s', no column of numbers varies", data->target);
    if (training->leaves.kind == LEAF_MULTILINEAR && inputs > MOST_MULTILINEAR_INPUTS)
        return fail(training->error,
                    "%zu features are too many for multilinear leaves: each would have 2^%zu corners, and "
                    "the limit is "
                    "2^%d; --ignore some, or use --leaves linear",
                    inputs, inputs, MOST_MULTILINEAR_INPUTS);
    training->domain = NEW(struct interval, inputs);
    for (size_t j = 0; j < inputs; j++) {
        training->domain[j] = interval_around(data->x[j], data->rows);
        if (!isfinite(interval_width(training->domain[j])))
            return fail(training->error, "the values of '%.60s' are too far apart; rescale it",
                        data->names.items[j]);
    }
    return true;
}

static struct model *start_model(const struct training *training)
{
    const struct observations *data = &training->data;
    struct model *model = model_new();
    for (size_t j = 0; j <= data->names.count; j++) {
        char *name = model_unused_name(model, j < data->names.count ? data->names.items[j] : data->target);
        if (j < data->names.count)
            variable_narrow(model_add_variable(model, name, VARIABLE_REAL), training->domain[j].lower,
                            training->domain[j].upper);
        else
            model_add_output(model, name)->divisor = (double)training->options->trees;
        free(name);
    }
    polynomial_add_linear(&model->objective, 1, (struct symbol){SYMBOL_OUTPUT, 0});
    model->has_objective = true;
    model->maximize = !training->options->minimize;
    return model;
}

static bool widen_side(struct training *training, const struct model *model, const char *setting)
{
    uint32_t v = 0;
    const char *range = restrict_setting(model, "bound", setting, &v, training->error);
    struct interval side = {0, 0};
    if (!range)
        return false;
    if (!restrict_parse_range(range, &side.lower, &side.upper))
        return fail_as(training->error, FAULT_USAGE, "--bound %s: the range must read LO:HI, LO: or :HI",
                       setting);
    struct interval *own = &training->domain[v];
    if (side.lower > own->lower || side.upper < own->upper)
        return fail_as(training->error, FAULT_USAGE,
                       "--bound %s: the data reach from %s to %s; narrow the model with mopcat instead",
                       setting, NUMBER(own->lower), NUMBER(own->upper));
    *own = (struct interval){isinf(side.lower) ? own->lower : side.lower,
                             isinf(side.upper) ? own->upper : side.upper};
    return true;
}

static bool widen_domain(struct training *training)
{
    struct model *model = start_model(training);
    bool ok = true;
    EACH (setting, training->options->bounds)
        ok = ok && widen_side(training, model, *setting);
    model_free(model);
    return ok;
}

static bool add_tree(struct training *training, struct model *model, const struct observations *data,
                     long depth, struct error *error)
{
    struct cart cart =
        cart_grow(data, training->domain, (struct cart_limits){depth, training->options->least_rows});
    size_t size = leaf_fit_size(training->leaves.kind, cart.inputs);
    bool small = cart_leaves(&cart) * size * size <= MOST_ENTRIES ||
                 fail(error,
                      "at depth %ld, %zu leaves of %zu values each are too many to fit; lower --depth, or "
                      "--ignore features",
                      depth, cart_leaves(&cart), size);
    double *numbers = small ? leaf_fit(&cart, data, &training->leaves, error) : NULL;
    bool ok = numbers;
    if (ok)
        training->rounding =
            fmax(training->rounding, tree_to_block(model, &cart, training->leaves.kind, numbers));
    free(numbers);
    cart_free(&cart);
    return ok;
}

static struct model *fit_forest(struct training *training, const struct observations *data, long depth,
                                struct error *error)
{
    struct model *model = start_model(training);
    struct random random = {(uint64_t)training->context.seed};
    size_t *rows = NEW(size_t, data->rows);
    bool ok = true;
    training->rounding = 0;
    for (long tree = 0; ok && tree < training->options->trees; tree++) {
        for (size_t i = 0; i < data->rows; i++)
            rows[i] = training->options->trees > 1 ? random_next(&random) % data->rows : i;
        struct observations sample = observations_select(data, rows, data->rows);
        ok = add_tree(training, model, &sample, depth, error);
        observations_free(&sample);
    }
    free(rows);
    if (!ok)
        model_free(model);
    return ok ? model : NULL;
}

static double measure_error(const struct model *model, const struct observations *data)
{
    double *point = NEW(double, data->names.count), sum = 0;
    for (size_t i = 0; i < data->rows; i++) {
        for (size_t j = 0; j < data->names.count; j++)
            point[j] = data->x[j][i];
        double miss = data->scale[i] * (model_evaluate(model, point, &(double){0}) - data->y[i]);
        sum += miss * miss;
    }
    free(point);
    return sqrt(sum / (double)data->rows);
}

/* The shallowest of those that do best. It stops at one that cannot be fitted. */
static long validate_depths(struct training *training, const struct observations *rows,
                            const struct observations *others)
{
    long best = training->shallowest;
    double least = INFINITY;
    for (long depth = training->shallowest; depth <= training->deepest; depth++) {
        struct error refusal = {0};
        struct model *model = fit_forest(training, rows, depth, &refusal);
        if (!model) {
            notice(&training->context, depth > training->shallowest ? NOTICE_WARNING : NOTICE_DETAIL,
                   "deeper trees are not tried: %s", refusal.message);
            break;
        }
        double error = measure_error(model, others);
        notice(&training->context, NOTICE_DETAIL, "depth %ld has a validation error of %.6g", depth, error);
        if (error < least * (1 - 1e-9))
            best = depth, least = error;
        model_free(model);
    }
    return best;
}

static void hold_out(const struct training *training, struct observations *kept, struct observations *held)
{
    const struct observations *data = &training->data;
    struct random random = {~(uint64_t)training->context.seed};
    size_t *rows = NEW(size_t, data->rows), count = (data->rows + HELD_OUT - 1) / HELD_OUT;
    for (size_t i = 0; i < data->rows; i++) {
        size_t other = random_next(&random) % (i + 1);
        rows[i] = rows[other];
        rows[other] = i;
    }
    *held = observations_select(data, rows, count);
    *kept = observations_select(data, rows + count, data->rows - count);
    free(rows);
}

static bool choose_depth(struct training *training, long *depth)
{
    const struct train_options *options = training->options;
    struct observations kept = {0}, held = {0};
    bool ok = true;
    *depth = training->shallowest;
    if (options->validate) {
        struct observation_options same = options->table;
        same.target = training->data.target;
        ok = observations_read(&held, options->validate, &same, NULL, &training->data.names,
                               &training->context, training->error);
    } else {
        hold_out(training, &kept, &held);
    }
    if (ok && training->shallowest < training->deepest)
        *depth = validate_depths(training, options->validate ? &training->data : &kept, &held);
    observations_free(&kept);
    observations_free(&held);
    return ok;
}

static bool check_rounding(const struct training *training)
{
    double spread = interval_width(interval_around(training->data.y, training->data.rows));
    const char *advice = "as features lie far from 0 for their range; subtract a typical value from each";
    if (training->rounding > 1e-3 * spread)
        return fail(training->error, "rounding would spoil the leaves' polynomials, %s", advice);
    if (training->rounding > 1e-6 * spread)
        notice(&training->context, NOTICE_WARNING, "predictions may be off by %.1g, %s", training->rounding,
               advice);
    return true;
}

struct model *train_model(const char *path, const struct train_options *options,
                          const struct context *context, struct error *error)
{
    struct training training = {options, .context = *context, .error = error};
    training.context.seed = options->seed;
    long depth = 0;
    bool ok = read_options(&training) &&
              observations_read(&training.data, path, &options->table, NULL, NULL, context, error) &&
              find_domain(&training) && widen_domain(&training) && choose_depth(&training, &depth);
    struct model *model = ok ? fit_forest(&training, &training.data, depth, error) : NULL;
    if (model && check_rounding(&training)) {
        notice(context, NOTICE_DETAIL, "the depth is %ld, with a training error of %.6g", depth,
               measure_error(model, &training.data));
    } else {
        model_free(model);
        model = NULL;
    }
    observations_free(&training.data);
    free(training.domain);
    return model;
}
