/*
 * Which categories each column has. The file has one list of names for all columns, but a counter's table
 * has a key for each combination seen in training, so trying the names against the keys sorts them out.
 * A hash that no name explains is a fault: that category would be taken for an unseen one.
 */
#include "base/context.h"
#include "formats/catboost/catboost.h"

static const double MOST_TRIALS = 0x1p28;

struct search {
    struct catboost *model;
    double trials;

    /* Of the table in hand. */
    const struct catboost_counter *counter;
    bool widely; /* try every name, even for a column whose categories another table has shown */
    size_t chosen[CATBOOST_MOST_ELEMENTS];
    number_list found[CATBOOST_MOST_ELEMENTS];
    bool *explained; /* by row */
};

static bool unnamed(const struct catboost *model, const struct catboost_column *column)
{
    return catboost_fail(model,
                         "does not name all the categories of '%s'; save it with save_model(\"model.json\", "
                         "format=\"json\", pool=POOL), where POOL holds the training data",
                         model->ensemble->features.items[column->feature].name);
}

/* The names to try for a category: NULL for all. */
static const number_list *shortlist(const struct search *search, const struct catboost_test *element)
{
    const number_list *members = &search->model->categories.items[element->index].members;
    return members->count && !search->widely ? members : NULL;
}

static size_t choice_count(const struct search *search, const struct catboost_test *element)
{
    if (element->kind != CATBOOST_CATEGORY)
        return 2;
    return shortlist(search, element) ? shortlist(search, element)->count : search->model->names.count;
}

static void try_keys(struct search *search, size_t depth, uint64_t key)
{
    const struct catboost_counter *counter = search->counter;
    if (depth == counter->elements.count) {
        const struct catboost_row *row = catboost_find_row(counter->table, key);
        if (!row)
            return;
        search->explained[row - counter->table->rows.items] = true;
        for (size_t i = 0; i < depth; i++)
            PUSH(search->found[i], (double)search->chosen[i]);
        return;
    }
    const struct catboost_test *element = &counter->elements.items[depth];
    bool category = element->kind == CATBOOST_CATEGORY;
    const number_list *names = category ? shortlist(search, element) : NULL;
    for (size_t i = 0, count = choice_count(search, element); i < count; i++) {
        size_t choice = search->chosen[depth] = names ? (size_t)names->items[i] : i;
        try_keys(search, depth + 1,
                 catboost_extend_key(key, category ? search->model->names.items[choice].hash : (int32_t)i));
    }
}

static void keep_found(struct search *search)
{
    for (size_t i = 0; i < search->counter->elements.count; i++) {
        const struct catboost_test *element = &search->counter->elements.items[i];
        if (element->kind == CATBOOST_CATEGORY) {
            number_list *members = &search->model->categories.items[element->index].members;
            EACH (name, search->found[i])
                PUSH(*members, *name);
            number_sort_distinct(members);
        }
        free(search->found[i].items);
        search->found[i] = (number_list){0};
    }
}

/* Whether the names account for every key. */
static bool explain_table(struct search *search, bool widely)
{
    search->widely = widely;
    double trials = 1;
    EACH (element, search->counter->elements)
        trials *= (double)choice_count(search, element);
    search->trials += trials;
    if (search->trials > MOST_TRIALS)
        return catboost_fail(search->model, CATBOOST_TOO_MANY);

    size_t rows = search->counter->table->rows.count;
    search->explained = NEW(bool, rows);
    try_keys(search, 0, 0);
    keep_found(search);
    bool complete = !memchr(search->explained, false, rows);
    free(search->explained);
    return complete;
}

/* Small combinations come first, as they shorten the lists for the large ones. */
static bool explain_tables(struct catboost *model)
{
    struct search search = {model};
    bool *done = NEW(bool, model->tables.count), ok = true;
    for (size_t size = 1; size <= CATBOOST_MOST_ELEMENTS; size++) {
        EACH (counter, model->counters) {
            if (!ok || counter->elements.count != size || done[counter->table - model->tables.items])
                continue;
            done[counter->table - model->tables.items] = true;
            search.counter = counter;
            ok = explain_table(&search, false) || explain_table(&search, true) ||
                 unnamed(model, &model->categories.items[counter->elements.items[0].index]);
        }
    }
    free(done);
    return ok;
}

static bool add_one_hot(const struct catboost *model, struct catboost_column *column)
{
    number_sort_distinct(&column->cuts);
    size_t named = 0;
    for (size_t name = 0; name < model->names.count; name++) {
        double hash = model->names.items[name].hash;
        size_t cut = number_rank(&column->cuts, hash);
        if (cut < column->cuts.count && column->cuts.items[cut] == hash) {
            PUSH(column->members, (double)name);
            named++;
        }
    }
    number_sort_distinct(&column->members);
    return named >= column->cuts.count || unnamed(model, column);
}

/*
 * One-hot tests name only some categories. The others all go the same way, and one of them may be the
 * best, so any name is allowed. Those that no column claims come first, as the likeliest.
 */
static void allow_all_names(const struct catboost *model, struct catboost_column *column, const bool *claimed)
{
    size_t count = model->names.count, own = column->members.count;
    bool *taken = NEW(bool, count);
    EACH (name, column->members)
        taken[(size_t)*name] = true;
    for (int foreign = 0; foreign < 2; foreign++)
        for (size_t name = 0; name < count; name++)
            if (!taken[name] && claimed[name] == foreign)
                PUSH(column->members, (double)name);
    free(taken);
    if (own && own < count && model->categories.count > 1)
        notice(model->ensemble->input->context, NOTICE_WARNING,
               "%s: does not say which of its %zu category names belong to '%s', so all are allowed; "
               "--bound or --bounds-from narrows them",
               model->ensemble->input->name, count, model->ensemble->features.items[column->feature].name);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const struct catboost_name *)a)->text, ((const struct catboost_name *)b)->text);
}

bool catboost_apply_categories(struct catboost *model)
{
    SORT(model->names, compare_names);
    bool ok = explain_tables(model);
    bool *counted = NEW(bool, model->categories.count), *claimed = NEW(bool, model->names.count);
    for (size_t c = 0; ok && c < model->categories.count; c++) {
        struct catboost_column *column = &model->categories.items[c];
        counted[c] = column->members.count;
        ok = add_one_hot(model, column);
        EACH (name, column->members)
            claimed[(size_t)*name] = true;
    }
    for (size_t c = 0; ok && c < model->categories.count; c++) {
        struct catboost_column *column = &model->categories.items[c];
        if (!counted[c])
            allow_all_names(model, column, claimed);
        EACH (name, column->members)
            PUSH(model->ensemble->features.items[column->feature].labels,
                 text_copy(model->names.items[(size_t)*name].text));
    }
    free(counted);
    free(claimed);
    return ok;
}
