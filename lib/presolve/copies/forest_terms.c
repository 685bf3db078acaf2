#include "presolve/copies/forest_terms.h"

#include "model/copies/groups.h"

/* Definitions that read each other could expand to a length that is exponential in their number. */
enum { MOST_NESTING = 8, MOST_ADDITIONS = 1 << 16 };

static void expand(struct forest_terms *terms, const struct copies *copies, double scale,
                   const struct polynomial *polynomial, int nesting)
{
    terms->rest.constant += scale * polynomial->constant;
    terms->size += fabs(scale * polynomial->constant);
    terms->additions += 1 + polynomial->terms.count;
    EACH (term, polynomial->terms) {
        struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
        bool plain = term_is_linear(polynomial, term) && symbol.kind == SYMBOL_OUTPUT &&
                     copies->model->outputs.items[symbol.index].link.kind == LINK_IDENTITY;
        if (plain && lists_at(&copies->tested, symbol.index).count)
            PUSH(terms->forests, (struct entry){symbol.index, scale * term->coefficient});
        else if (plain && !lists_at(&copies->blocks, symbol.index).count && nesting < MOST_NESTING &&
                 terms->additions < MOST_ADDITIONS)
            expand(terms, copies, scale * term->coefficient,
                   &copies->model->outputs.items[symbol.index].terms, nesting + 1);
        else
            polynomial_copy_term(&terms->rest, scale, polynomial, term);
    }
}

static void count_forest(struct forest_terms *terms, const struct copies *copies, struct entry forest)
{
    const struct output_sum *output = &copies->model->outputs.items[forest.index];
    terms->size += fabs(forest.value) *
                   (copies_size(copies, forest.index) / fabs(output->divisor) + fabs(output->terms.constant));
    terms->additions += lists_at(&copies->blocks, forest.index).count;
}

void forest_terms_expand(struct forest_terms *terms, const struct copies *copies,
                         const struct polynomial *polynomial)
{
    expand(terms, copies, 1, polynomial, 0);
    entries_sort(&terms->forests);
    /* A forest that is there twice may cancel, but its rounding is still allowed for. */
    for (size_t i = 1; i < terms->forests.count; i++)
        if (terms->forests.items[i].index == terms->forests.items[i - 1].index)
            count_forest(terms, copies, terms->forests.items[i]),
                count_forest(terms, copies, terms->forests.items[i - 1]);
    entries_merge(&terms->forests);
}

static double weight_of(const struct copies *copies, struct entry forest)
{
    return forest.value / copies->model->outputs.items[forest.index].divisor;
}

/* The members keep their places in `forests`, and are noted in `moved` with the opposite weights. */
static void take_sum(struct forest_terms *terms, const struct copies *copies, struct forest_sum sum,
                     entry_list *moved)
{
    EACH (member, sum.members) {
        struct entry forest = {member->index, entries_find(&terms->forests, member->index)};
        polynomial_add(&terms->rest, forest.value, &copies->model->outputs.items[forest.index].terms);
        count_forest(terms, copies, forest);
        PUSH(*moved, (struct entry){forest.index, -forest.value});
    }
    PUSH(terms->sums, sum);
}

/* The weights are relative to the first, so that those of a plain difference are exact. */
static void add_up_group(struct forest_terms *terms, struct copies *copies, struct indices group, bool whole,
                         entry_list *moved)
{
    double scale = fabs(weight_of(copies, terms->forests.items[group.items[0]]));
    entry_list outputs = {0};
    bool moderate = true;
    EACH (place, group) {
        struct entry forest = terms->forests.items[*place];
        PUSH(outputs, (struct entry){forest.index, weight_of(copies, forest) / scale});
        moderate = moderate && fabs(LAST(outputs).value) > 1e-30 && fabs(LAST(outputs).value) < 1e30;
    }
    struct forest_sum sum = {0};
    if (moderate && copies_add_up(copies, &outputs, &sum) && !(whole && sum.in_parts)) {
        take_sum(terms, copies, sum, moved);
        PUSH(terms->scales, scale);
    } else {
        forest_sum_free(&sum);
    }
    free(outputs.items);
}

bool forest_terms_add_up(struct forest_terms *terms, struct copies *copies, bool whole)
{
    if (terms->forests.count < 2)
        return false;
    struct lists groups = copies_group(copies, &terms->forests);
    entry_list moved = {0};
    for (size_t g = 0; g < groups.ends.count; g++)
        add_up_group(terms, copies, lists_at(&groups, g), whole, &moved);
    EACH (forest, moved)
        PUSH(terms->forests, *forest);
    entries_merge(&terms->forests);
    free(moved.items);
    lists_free(&groups);
    return terms->sums.count;
}

static struct symbol add_output(struct model *model, struct forest_sum *sum)
{
    char *stem = text_format("%s.%s", model->outputs.items[sum->members.items->index].name,
                             sum->cancels ? "difference" : "sum");
    char *name = model_unused_name(model, stem);
    model_add_output(model, name);
    free(name);
    free(stem);
    forest_sum_move(sum, model, (uint32_t)model->outputs.count - 1);
    return (struct symbol){SYMBOL_OUTPUT, (uint32_t)model->outputs.count - 1};
}

struct polynomial forest_terms_install(struct forest_terms *terms, struct model *model)
{
    struct polynomial all = {0};
    for (size_t i = 0; i < terms->sums.count; i++)
        polynomial_add_linear(&all, terms->scales.items[i], add_output(model, &terms->sums.items[i]));
    EACH (forest, terms->forests)
        polynomial_add_linear(&all, forest->value, (struct symbol){SYMBOL_OUTPUT, forest->index});
    polynomial_add(&all, 1, &terms->rest);
    return all;
}

void forest_terms_free(struct forest_terms *terms)
{
    EACH (sum, terms->sums)
        forest_sum_free(sum);
    free(terms->sums.items);
    free(terms->scales.items);
    free(terms->forests.items);
    polynomial_free(&terms->rest);
}
