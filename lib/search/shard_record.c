#include "search/shard_record.h"

#include <time.h>

enum { COMPLETE, BOUND, USER_CUTOFF, SPLIT, SPLIT_BOUND, NODES, SECONDS, FIGURES };

text_list outcome_lines(const struct task *task, const struct outcome *outcome)
{
    double figures[FIGURES] = {
        outcome->complete,    outcome->bound,         task_user_cutoff(task),          outcome->split.digest,
        outcome->split.bound, (double)outcome->nodes, (double)clock() / CLOCKS_PER_SEC};
    text_list lines = {0};
    PUSH(lines, shard_line("outcome", figures, FIGURES));
    double *numbers = NEW(double, task->grid->count + 1);
    EACH (incumbent, outcome->incumbents) {
        numbers[0] = incumbent->score;
        memcpy(numbers + 1, incumbent->point, task->grid->count * sizeof *numbers);
        PUSH(lines, shard_line("point", numbers, task->grid->count + 1));
    }
    free(numbers);
    return lines;
}

/* Bounds are not checked, as an LP's point may be outside them by its tolerance. */
static bool is_point(const struct task *task, const double *point)
{
    for (uint32_t v = 0; v < task->grid->count; v++) {
        const struct variable *variable = &task->grid->model->variables.items[v];
        if (isnan(point[v]) ? !variable->missing
                            : isinf(point[v]) || (variable->kind == VARIABLE_CATEGORY &&
                                                  (point[v] < 0 || !variable_admits(variable, point[v]))))
            return false;
    }
    return true;
}

static bool read_record(const struct task *task, const struct shard_record *record, double *figures,
                        incumbent_list *incumbents)
{
    double *numbers = NEW(double, task->grid->count + 1);
    bool ok = record->lines.count && shard_scan(record->lines.items[0], "outcome", figures, FIGURES);
    for (size_t i = 1; ok && i < record->lines.count; i++) {
        ok = shard_scan(record->lines.items[i], "point", numbers, task->grid->count + 1) &&
             numbers[0] > -INFINITY && is_point(task, numbers + 1);
        if (ok)
            incumbents_offer(incumbents, task, numbers + 1, numbers[0]);
    }
    free(numbers);
    return ok;
}

bool outcome_merge(const struct task *task, const struct shard_set *set, struct outcome *outcome,
                   double *user_cutoff, struct error *error)
{
    *outcome = (struct outcome){.bound = -INFINITY, .complete = !set->missing, .merged = true};
    double split = 0, whole = INFINITY, nodes = 0, seconds = 0;
    EACH (record, set->records) {
        double figures[FIGURES];
        if (!record->file)
            continue;
        if (!read_record(task, record, figures, &outcome->incumbents))
            return shard_fail(record, error);
        if (split != 0 && figures[SPLIT] != 0 && figures[SPLIT] != split)
            return fail_at(
                error, record->file, record->line,
                "this shard divided the search otherwise than the earlier ones; run them all with one "
                "build, --seed and --dual");
        split = fmax(split, figures[SPLIT]);
        whole = fmin(whole, figures[SPLIT] != 0 ? figures[SPLIT_BOUND] : figures[BOUND]);
        outcome->complete = outcome->complete && figures[COMPLETE] != 0;
        outcome->bound = fmax(outcome->bound, figures[BOUND]);
        *user_cutoff = fmax(*user_cutoff, figures[USER_CUTOFF]);
        nodes += figures[NODES], seconds += figures[SECONDS];
    }
    if (set->missing)
        outcome->bound = fmax(outcome->bound, whole);
    notice(task->context, NOTICE_DETAIL, "the shards took %.0f nodes and %.3f processor seconds", nodes,
           seconds);
    return true;
}
