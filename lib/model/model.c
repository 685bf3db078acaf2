#include "model/model.h"

struct model *model_new(void)
{
    return NEW(struct model, 1);
}

void model_free(struct model *model)
{
    if (!model)
        return;
    EACH (variable, model->variables)
        variable_free(variable);
    EACH (output, model->outputs) {
        free(output->name);
        polynomial_free(&output->terms);
    }
    EACH (block, model->blocks)
        block_free(block);
    EACH (constraint, model->constraints) {
        free(constraint->name);
        polynomial_free(&constraint->body);
    }
    EACH (step, model->postsolve)
        polynomial_free(&step->value);
    free(model->postsolve.items);
    polynomial_free(&model->objective);
    free(model->variables.items);
    free(model->outputs.items);
    free(model->blocks.items);
    free(model->constraints.items);
    hash_string_free(&model->variable_index);
    hash_string_free(&model->output_index);
    free(model);
}

const char *model_name_fault(const struct model *model, const char *name)
{
    struct symbol symbol;
    if (!*name)
        return "is empty";
    if (text_equal(name, "_status") || text_equal(name, "_objective") || text_equal(name, "_bound") ||
        text_equal(name, "_ranges"))
        return "is kept for a column of results";
    return model_find(model, name, &symbol) ? "is used twice" : NULL;
}

struct variable *model_add_variable(struct model *model, const char *name, enum variable_kind kind)
{
    PUSH(model->variables,
         (struct variable){.name = text_copy(name), .kind = kind, .lower = -INFINITY, .upper = INFINITY});
    hash_string_add(&model->variable_index, LAST(model->variables).name,
                    (uint32_t)model->variables.count - 1);
    return &LAST(model->variables);
}

void model_copy_variable(struct model *model, const char *name, const struct variable *variable)
{
    struct variable *copy = model_add_variable(model, name, variable->kind);
    char *own_name = copy->name;
    *copy = *variable;
    copy->name = own_name;
    copy->labels = (text_list){0};
    copy->label_index = (struct hash_string){0};
    EACH (label, variable->labels)
        variable_add_label(copy, *label);
}

struct output_sum *model_add_output(struct model *model, const char *name)
{
    PUSH(model->outputs,
         (struct output_sum){.name = text_copy(name), .divisor = 1, .link = LINK_OF(LINK_IDENTITY)});
    hash_string_add(&model->output_index, LAST(model->outputs).name, (uint32_t)model->outputs.count - 1);
    return &LAST(model->outputs);
}

struct constraint *model_add_constraint(struct model *model, const char *name)
{
    PUSH(model->constraints,
         (struct constraint){.name = text_copy(name), .lower = -INFINITY, .upper = INFINITY});
    return &LAST(model->constraints);
}

static char *numbered_name(const char *stem, size_t copy)
{
    return copy == 1 ? text_copy(stem) : text_format("%s.%zu", stem, copy);
}

static bool is_taken(const struct model *model, const char *stem, size_t copy)
{
    char *name = numbered_name(stem, copy);
    bool taken = model_name_fault(model, name);
    free(name);
    return taken;
}

/* Thousands of rules may share a condition, so the numbers are searched by doubling and halving. */
char *model_unused_name(const struct model *model, const char *stem)
{
    size_t taken = 0, unused = 1;
    for (; is_taken(model, stem, unused); unused *= 2)
        taken = unused;
    while (unused - taken > 1) {
        size_t middle = taken + (unused - taken) / 2;
        *(is_taken(model, stem, middle) ? &taken : &unused) = middle;
    }
    return numbered_name(stem, unused);
}

struct symbol model_add_hidden(struct model *model, const char *stem)
{
    char *name = model_unused_name(model, stem);
    struct variable *variable = model_add_variable(model, name, VARIABLE_REAL);
    free(name);
    variable->lower = 0;
    variable->hidden = true;
    return (struct symbol){SYMBOL_VARIABLE, (uint32_t)model->variables.count - 1};
}

bool model_find(const struct model *model, const char *name, struct symbol *symbol)
{
    *symbol = (struct symbol){SYMBOL_VARIABLE, hash_string_find(&model->variable_index, name)};
    if (symbol->index == NONE)
        *symbol = (struct symbol){SYMBOL_OUTPUT, hash_string_find(&model->output_index, name)};
    return symbol->index != NONE;
}

const char *model_name(const struct model *model, struct symbol symbol)
{
    return symbol.kind == SYMBOL_OUTPUT ? model->outputs.items[symbol.index].name
                                        : model->variables.items[symbol.index].name;
}

void model_suggest(const struct model *model, struct suggestion *suggestion)
{
    EACH (variable, model->variables)
        suggestion_offer(suggestion, variable->name);
    EACH (output, model->outputs)
        suggestion_offer(suggestion, output->name);
}

enum leaves model_leaves(const struct model *model)
{
    enum leaves kind = LEAVES_CONSTANT;
    EACH (block, model->blocks)
        kind = MAX(kind, block_leaves(block));
    return kind;
}

void model_mark_algebraic(const struct model *model, bool *used)
{
    EACH (block, model->blocks)
        block_mark_read(block, used);
    EACH (output, model->outputs)
        polynomial_mark_read(&output->terms, used);
    EACH (constraint, model->constraints)
        polynomial_mark_read(&constraint->body, used);
    polynomial_mark_read(&model->objective, used);
}

void model_mark_tested(const struct model *model, bool *used)
{
    EACH (block, model->blocks)
        EACH_CONDITION (condition, block)
            used[condition->variable] = true;
}
