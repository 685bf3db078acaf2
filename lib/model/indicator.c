#include "model/indicator.h"

/* The greatest value of a numeric variable's kind that is less than `value`. */
static double value_below(const struct variable *variable, double value)
{
    double below = nextafter(value, -INFINITY);
    return variable->kind == VARIABLE_REAL ? below : floor(below);
}

struct span indicator_span(const struct variable *variable, double value)
{
    return (struct span){value_below(variable, value), value};
}

static struct condition complement(struct block *block, const struct variable *variable,
                                   struct condition condition)
{
    bool category = variable->kind == VARIABLE_CATEGORY;
    double low = category ? span_of_category(OTHER_CATEGORY).low : -(double)INFINITY;
    span_list gaps = {0};
    for (uint32_t i = 0; i < condition.span_count; i++) {
        struct span span = block->spans.items[condition.first_span + i];
        PUSH(gaps, (struct span){low, span.low});
        low = span.high;
    }
    PUSH(gaps, (struct span){low, category ? (double)variable->labels.count - 1 : (double)INFINITY});
    condition = block_make_condition(block, condition.variable, gaps.items, gaps.count, false);
    free(gaps.items);
    return condition;
}

void indicator_add(struct model *model, uint32_t output, const struct membership *tests, size_t count,
                   double value)
{
    struct block block = {.kind = BLOCK_TREE};
    PUSH(block.targets, (struct symbol){SYMBOL_OUTPUT, output});
    for (const struct membership *test = tests; test < tests + count; test++) {
        struct condition condition =
            block_make_condition(&block, test->variable, test->spans.items, test->spans.count, false);
        if (test->negated)
            condition = complement(&block, &model->variables.items[test->variable], condition);
        block_add_condition(&block, condition);
    }
    block_add_face(&block, &value);
    for (size_t i = 0; i < count; i++)
        block_add_face(&block, &(double){0});
    block_finish(&block);
    PUSH(model->blocks, block);
}

struct symbol indicator_output(struct model *model, const char *stem, const struct membership *tests,
                               size_t count)
{
    struct symbol symbol = {SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
    char *name = model_unused_name(model, stem);
    model_add_output(model, name);
    free(name);
    indicator_add(model, symbol.index, tests, count, 1);
    return symbol;
}
