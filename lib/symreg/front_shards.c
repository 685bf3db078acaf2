#include "symreg/front_shards.h"

#include <time.h>

#include "symreg/exact/exact.h"
#include "symreg/formula/parse.h"
#include "symreg/formula/print.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/regression/model_selection.h"

enum { EXHAUSTED, UNPROVED, PERFECT, CUTOFF, RELATIVE, SECONDS, FIGURES };

static void digest_numbers(struct output *digest, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        output_number(digest, numbers[i]);
        output_char(digest, ' ');
    }
}

uint64_t front_shards_digest(const struct regression *regression, const char *method)
{
    const struct observations *data = regression->data;
    const struct tree_space *space = &regression->space;
    double settings[] = {space->ops,
                         space->depth,
                         space->max_size,
                         space->constants.lower,
                         space->constants.upper,
                         space->values.lower,
                         space->values.upper,
                         space->has_constants,
                         space->integer_constants,
                         regression->options->gap,
                         regression->units.target,
                         data->relative};
    struct output digest;
    output_open_digest(&digest);
    output_format(&digest, "symreg %s %s ", PACKAGE_VERSION, method);
    digest_numbers(&digest, settings, COUNT_OF(settings));
    digest_numbers(&digest, regression->units.inputs, data->names.count);
    digest_numbers(&digest, data->y, data->rows);
    digest_numbers(&digest, data->weight, data->rows);
    for (size_t j = 0; j < data->names.count; j++) {
        output_format(&digest, "%s ", data->names.items[j]);
        digest_numbers(&digest, data->x[j], data->rows);
    }
    return output_close_digest(&digest);
}

static void add_formula(text_list *lines, const struct formula *formula, const struct observations *data)
{
    char *text = formula_python(formula, &data->names);
    PUSH(*lines, text_format("formula %s", text));
    free(text);
}

bool front_shards_write(const struct regression *regression, const struct pareto_front *front, uint64_t run,
                        const char *path, struct error *error)
{
    struct coverage covered = front->coverage;
    double figures[FIGURES] = {
        covered.exhausted, covered.unproved,           covered.perfect,
        covered.cutoff,    regression->data->relative, (double)clock() / CLOCKS_PER_SEC};
    text_list lines = {0};
    PUSH(lines, shard_line("search", figures, FIGURES));
    PUSH(lines, text_format("status %s", front->status));
    if (front->chosen.formula.count)
        add_formula(&lines, &front->chosen.formula, regression->data);
    EACH (member, front->members)
        add_formula(&lines, &member->formula, regression->data);
    bool ok = shard_write(regression->options->sharding.shard, run, &lines, path, error);
    text_list_free(&lines);
    return ok;
}

static uint32_t least_size(uint32_t size, double other)
{
    return other >= 0 && other < size ? (uint32_t)other : size;
}

/* Adds all but the formulas. `votes` counts the shards that chose relative errors, less the others. */
static bool read_search(const struct shard_record *record, struct pareto_front *front, double *votes,
                        double *seconds)
{
    double figures[FIGURES];
    if (record->lines.count < 2 || !shard_scan(record->lines.items[0], "search", figures, FIGURES) ||
        !text_starts(record->lines.items[1], "status "))
        return false;
    struct coverage *all = &front->coverage;
    *all = (struct coverage){least_size(all->exhausted, figures[EXHAUSTED]),
                             least_size(all->unproved, figures[UNPROVED]),
                             least_size(all->perfect, figures[PERFECT]), fmin(all->cutoff, figures[CUTOFF])};
    if (!text_equal(front->status, "explained"))
        pareto_front_set_status(front, "%s", record->lines.items[1] + strlen("status "));
    *votes += figures[RELATIVE] != 0 ? 1 : -1;
    *seconds += figures[SECONDS];
    return true;
}

/* The first is the shard's recommendation, if the method makes one; and goes to `choices` too. */
static bool read_formulas(const struct shard_record *record, const struct observations *data,
                          struct pareto_front *front, struct pareto_front *choices)
{
    struct constant_fitter *fitter = constant_fitter_new();
    bool ok = true;
    for (size_t i = 2; ok && i < record->lines.count; i++) {
        const char *line = record->lines.items[i];
        struct formula formula;
        ok = text_starts(line, "formula ") &&
             formula_parse(&formula, line + strlen("formula "), "", &data->names, NULL, &(struct error){0});
        double loss = ok ? constant_fitter_loss(fitter, &formula, data) : INFINITY;
        if (loss < INFINITY)
            pareto_front_offer(front, &formula, loss);
        if (loss < INFINITY && i == 2)
            pareto_front_offer(choices, &formula, loss);
    }
    free(fitter);
    return ok;
}

static bool combine_shards(const struct regression *regression, const struct shard_set *set,
                           struct pareto_front *front, struct pareto_front *choices, struct error *error)
{
    double votes = 0, seconds = 0;
    front->coverage = (struct coverage){NONE, NONE, NONE, INFINITY};
    EACH (record, set->records)
        if (record->file && !read_search(record, front, &votes, &seconds))
            return shard_fail(record, error);
    observations_measure(regression->data, votes > 0);
    EACH (record, set->records)
        if (!read_formulas(record, regression->data, front, choices))
            return shard_fail(record, error);
    notice(regression->context, NOTICE_DETAIL, "the shards took %.3f processor seconds", seconds);
    return true;
}

bool front_shards_merge(const struct regression *regression, bool exact, uint64_t run,
                        struct pareto_front *front, struct error *error)
{
    struct shard_set set;
    struct pareto_front choices = {0};
    bool ok = shards_read(&set, &regression->options->operands, run, regression->context, error) &&
              combine_shards(regression, &set, front, &choices, error);
    if (ok && exact) {
        exact_conclude(regression, front);
    } else if (ok && choices.members.count) {
        model_selection_recommend(regression, &choices);
        front->chosen = choices.chosen;
    }
    if (set.missing)
        pareto_front_set_status(front, "partial");
    pareto_front_free(&choices);
    shards_free(&set);
    return ok;
}
