#include "presolve/uses.h"

#include "base/compensated_sum.h"
#include "model/distance_names.h"
#include "presolve/rounding.h"

static void add_outwards(struct interval *sum, struct interval addend)
{
    sum->lower = add_towards(sum->lower, addend.lower, -INFINITY);
    sum->upper = add_towards(sum->upper, addend.upper, INFINITY);
}

static void add_block(struct block_sum *sum, const struct block *block, size_t target)
{
    struct interval hull = NO_INTERVAL;
    for (size_t face = 0; face < block->face_count; face++) {
        struct interval value = INTERVAL_OF(block_values(block, face)[target]);
        if (block->kind == BLOCK_FACES)
            add_outwards(&sum->range, interval_hull(value, INTERVAL_OF(0)));
        hull = interval_hull(hull, value);
        sum->has_rounded = sum->has_rounded || !rounding_is_exact(value.lower);
    }
    if (block->kind != BLOCK_FACES)
        add_outwards(&sum->range, hull);
    sum->size += block->face_count ? interval_magnitude(hull) : 0;
    sum->blocks++;
    sum->has_terms |= block->terms.count > 0;
    sum->has_other_kinds |= block->kind != BLOCK_TREE;
}

static void note_blocks(struct uses *uses, const struct model *model)
{
    EACH (block, model->blocks) {
        for (size_t k = 0; k < block->targets.count; k++)
            if (block->targets.items[k].kind == SYMBOL_OUTPUT)
                add_block(&uses->sums[block->targets.items[k].index], block, k);
        EACH (node, block->nodes)
            if (!node_is_leaf(node))
                uses->variables[node->condition.variable].tested = true;
        EACH (condition, block->conditions)
            uses->variables[condition->variable].tested = true;
    }
}

/* Passes on to the factors of a polynomial how it is used itself. No link decreases. */
static void note_terms(struct uses *uses, const struct polynomial *polynomial, struct symbol_use reader)
{
    EACH (term, polynomial->terms) {
        bool curved = reader.curved || !term_is_linear(polynomial, term), negative = term->coefficient < 0;
        EACH (factor, term_factors(polynomial, term)) {
            struct symbol_use *use = uses_of(uses, factor->symbol);
            use->terms++;
            for (int way = LOCK_DOWN; way <= LOCK_UP; way++)
                use->locks[way] += curved || reader.locks[way ^ negative];
            use->in_objective |= reader.in_objective;
            use->in_row |= reader.in_row;
            use->rigid |= reader.rigid;
            use->curved |= curved;
        }
    }
}

static void note_postsolve(struct uses *uses, const struct model *model)
{
    EACH (step, model->postsolve) {
        uses->variables[step->variable].restored = true;
        EACH (factor, step->value.factors)
            uses_of(uses, factor->symbol)->in_row |= factor->symbol.kind == SYMBOL_OUTPUT;
    }
}

static void note_outputs(struct uses *uses, const struct model *model)
{
    for (size_t k = model->outputs.count; k-- > 0;) {
        uses->outputs[k].rigid |= model->outputs.items[k].link.kind == LINK_STEP;
        struct symbol_use reader = uses->outputs[k];
        reader.curved = false;
        note_terms(uses, &model->outputs.items[k].terms, reader);
    }
    EACH (block, model->blocks) {
        EACH (terms, block->terms) {
            struct symbol_use reader = *uses_of(uses, block->targets.items[0]);
            reader.curved = true;
            note_terms(uses, &terms->polynomial, reader);
        }
    }
}

void uses_find(struct uses *uses, const struct model *model)
{
    *uses = (struct uses){NEW(struct symbol_use, model->variables.count),
                          NEW(struct symbol_use, model->outputs.count),
                          NEW(struct block_sum, model->outputs.count)};
    note_blocks(uses, model);
    note_terms(uses, &model->objective,
               (struct symbol_use){.locks = {model->maximize, !model->maximize}, .in_objective = true});
    EACH (row, model->constraints)
        note_terms(uses, &row->body,
                   (struct symbol_use){.locks = {row->lower > -INFINITY, row->upper < INFINITY},
                                       .in_row = true,
                                       .rigid = uses_is_rigid_row(uses, model, row)});
    note_postsolve(uses, model);
    note_outputs(uses, model);
}

void uses_free(struct uses *uses)
{
    free(uses->variables);
    free(uses->outputs);
    free(uses->sums);
    *uses = (struct uses){0};
}

bool uses_is_lone_forest(const struct uses *uses, const struct model *model, const struct constraint *row)
{
    const struct polynomial *body = &row->body;
    if (body->terms.count != 1 || body->constant != 0 || fabs(body->terms.items->coefficient) != 1 ||
        !term_is_linear(body, body->terms.items))
        return false;
    struct symbol symbol = body->factors.items->symbol;
    return symbol.kind == SYMBOL_OUTPUT && !model->outputs.items[symbol.index].terms.terms.count &&
           !uses->sums[symbol.index].has_other_kinds &&
           norm_of_output(model_name(model, symbol)) == NORM_NONE;
}

bool uses_is_rigid_row(const struct uses *uses, const struct model *model, const struct constraint *row)
{
    return row->strict.lower || row->strict.upper || uses_is_lone_forest(uses, model, row);
}

bool uses_is_exact_sum(const struct uses *uses, const struct model *model, uint32_t output)
{
    const struct output_sum *own = &model->outputs.items[output];
    return !own->terms.terms.count && rounding_is_exact(own->terms.constant) && own->divisor == 1 &&
           own->link.kind == LINK_IDENTITY && !uses->sums[output].has_rounded &&
           !uses->sums[output].has_terms;
}
