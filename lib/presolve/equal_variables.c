#include "presolve/equal_variables.h"

#include "base/union_find.h"
#include "presolve/prune_blocks.h"
#include "presolve/replace.h"

enum { MOST_ATTEMPTS = 4 };

/* The variables that are equal, as sets whose roots stay. */
struct classes {
    uint32_t *parents;
    struct variable *roots; /* by variable: a view with the bounds and the flags of its class */
    struct replacements replacements;
};

static bool is_equality(const struct constraint *row, uint32_t *x, uint32_t *y)
{
    const struct term *terms = row->body.terms.items;
    if (row->body.terms.count != 2 || row->lower != row->upper || row->lower != row->body.constant ||
        row->strict.lower || row->strict.upper || terms[0].coefficient != -terms[1].coefficient ||
        terms[0].coefficient == 0)
        return false;
    *x = term_variable(&row->body, &terms[0]);
    *y = term_variable(&row->body, &terms[1]);
    return *x != NONE && *y != NONE && *x != *y;
}

/* False if they have no value in common. */
static bool unite(struct classes *classes, uint32_t x, uint32_t y)
{
    uint32_t a = union_find_root(classes->parents, x), b = union_find_root(classes->parents, y);
    const struct variable *roots = classes->roots;
    bool first = roots[a].kind != roots[b].kind ? roots[a].kind == VARIABLE_INTEGER : a < b;
    struct variable joint = roots[first ? a : b];
    joint.lower = fmax(roots[a].lower, roots[b].lower);
    joint.upper = fmin(roots[a].upper, roots[b].upper);
    joint.single = roots[a].single || roots[b].single;
    if (variable_least(&joint) > variable_greatest(&joint))
        return false;
    classes->parents[a] = classes->parents[b] = first ? a : b;
    classes->roots[first ? a : b] = joint;
    return true;
}

static struct classes find_classes(const struct model *model, const bool *barred)
{
    size_t count = model->variables.count;
    struct classes classes = {union_find_new(count),
                              memory_copy(model->variables.items, count, sizeof(struct variable)),
                              replacements_new(model)};
    for (size_t i = 0; i < model->constraints.count; i++) {
        uint32_t x = NONE, y = NONE;
        classes.replacements.spent_rows[i] = is_equality(&model->constraints.items[i], &x, &y) &&
                                             !barred[x] && !barred[y] && unite(&classes, x, y);
    }
    for (uint32_t v = 0; v < count; v++) {
        struct polynomial root = {0};
        if (union_find_root(classes.parents, v) == v)
            continue;
        polynomial_add_linear(&root, 1,
                              (struct symbol){SYMBOL_VARIABLE, union_find_root(classes.parents, v)});
        replacements_add(&classes.replacements, (struct symbol){SYMBOL_VARIABLE, v}, root);
    }
    return classes;
}

static void classes_free(struct classes *classes)
{
    free(classes->parents);
    free(classes->roots);
    replacements_free(&classes->replacements);
}

static void rename_conditions(struct presolver *presolver, uint32_t *parents)
{
    struct model *model = presolver_edit(presolver);
    bool *marked = NEW(bool, model->blocks.count);
    for (size_t b = 0; b < model->blocks.count; b++) {
        EACH_CONDITION (condition, &model->blocks.items[b]) {
            marked[b] |= parents[condition->variable] != condition->variable;
            condition->variable = union_find_root(parents, condition->variable);
        }
        if (marked[b])
            block_join_conditions(&model->blocks.items[b]);
    }
    presolve_prune_marked(presolver, marked);
    free(marked);
}

static size_t merge_classes(struct presolver *presolver, struct classes *classes)
{
    struct model *model = presolver_edit(presolver);
    size_t count = 0;
    for (uint32_t v = 0; v < model->variables.count; v++) {
        const struct polynomial *root = classes->replacements.by_kind[SYMBOL_VARIABLE][v];
        if (root) {
            presolver_restore(presolver, v, root);
            count++;
        } else {
            presolver_set_bounds(presolver, v,
                                 (struct interval){classes->roots[v].lower, classes->roots[v].upper});
            model->variables.items[v].single = classes->roots[v].single;
        }
    }
    replacements_apply(presolver, &classes->replacements);
    presolver_drop_rows(presolver, classes->replacements.spent_rows);
    rename_conditions(presolver, classes->parents);
    return count;
}

static bool has_equality(const struct model *model)
{
    EACH (row, model->constraints)
        if (is_equality(row, &(uint32_t){0}, &(uint32_t){0}))
            return true;
    return false;
}

size_t presolve_equal_variables(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    bool *barred = NEW(bool, model->variables.count), done = !has_equality(model);
    size_t count = 0;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !done; attempt++) {
        struct classes classes = find_classes(model, barred);
        done = replacements_are_faithful(presolver, &classes.replacements, barred);
        if (done && memchr(classes.replacements.spent_rows, true, model->constraints.count))
            count = merge_classes(presolver, &classes);
        classes_free(&classes);
    }
    free(barred);
    return count;
}
