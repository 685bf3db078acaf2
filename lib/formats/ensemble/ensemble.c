#include "formats/ensemble/ensemble.h"

void raw_node_set_split(struct raw_node *raw, long feature, long yes, long no, bool missing_holds)
{
    raw->split = true;
    raw->feature = feature;
    raw->yes = yes;
    raw->no = no;
    raw->missing_holds = missing_holds;
}

void raw_node_add_span(struct raw_node *raw, double low, double high)
{
    PUSH(raw->spans, (struct span){low, high});
}

void raw_node_add_code(struct raw_node *raw, long code)
{
    raw->of_codes = true;
    PUSH(raw->spans, span_of_category((double)code));
}

void raw_node_add_value(struct raw_node *raw, double value)
{
    PUSH(raw->values, value);
}

void ensemble_init(struct ensemble *ensemble, struct input *input)
{
    *ensemble = (struct ensemble){
        .input = input, .name_prefix = "x", .first_number = 1, .link = LINK_OF(LINK_IDENTITY)};
}

void ensemble_free(struct ensemble *ensemble)
{
    EACH (feature, ensemble->features) {
        free(feature->name);
        free(feature->codes.items);
        text_list_free(&feature->labels);
    }
    EACH (member, ensemble->members)
        block_free(&member->tree);
    free(ensemble->features.items);
    free(ensemble->members.items);
    free(ensemble->intercepts.items);
    text_list_free(&ensemble->classes);
}

bool ensemble_need_features(struct ensemble *ensemble, size_t count)
{
    if (count > MOST_FEATURES)
        return input_fail(ensemble->input, "%zu features are more than the limit of %d", count,
                          MOST_FEATURES);
    while (ensemble->features.count < count)
        PUSH(ensemble->features, (struct feature){0});
    return true;
}

struct walk {
    struct ensemble *ensemble;
    const struct tree_source *source;
    struct member *member;
    struct raw_node raw;
    bool *reached;
    VECTOR(size_t) pending;
};

static const char *use_feature(struct walk *walk, long feature)
{
    if (feature < 0 || feature >= MOST_FEATURES ||
        !ensemble_need_features(walk->ensemble, (size_t)feature + 1))
        return "its feature's number is out of range";
    return NULL;
}

static const char *add_leaf(struct walk *walk)
{
    const struct raw_node *raw = &walk->raw;
    struct block *tree = &walk->member->tree;
    if (!tree->face_count) {
        walk->member->width = (uint32_t)raw->values.count;
        while (tree->targets.count < raw->values.count)
            PUSH(tree->targets, (struct symbol){SYMBOL_OUTPUT, 0});
    }
    if (!raw->values.count || raw->values.count != walk->member->width)
        return "the leaf has the wrong number of values";
    EACH (value, raw->values)
        if (!isfinite(*value))
            return "the leaf's value is not a finite number";
    EACH (term, raw->terms.polynomial.terms)
        if (!isfinite(term->coefficient) || isinf(raw->terms.fallback))
            return "a coefficient of the leaf is not a finite number";
    EACH (factor, raw->terms.polynomial.factors)
        if (use_feature(walk, factor->symbol.index))
            return "the leaf uses a feature whose number is out of range";
    block_add_face(tree, raw->values.items);
    block_set_terms(tree, &raw->terms);
    return NULL;
}

static const char *reach(struct walk *walk, long node)
{
    if (node < 0 || (size_t)node >= walk->source->node_count)
        return "it leads to a node that does not exist; the file is damaged or cut off";
    if (walk->reached[node])
        return "it leads to a node that has been reached before; a tree has no cycles and shares no nodes";
    walk->reached[node] = true;
    PUSH(walk->pending, (size_t)node);
    return NULL;
}

static const char *add_split(struct walk *walk)
{
    const struct raw_node *raw = &walk->raw;
    const char *fault = use_feature(walk, raw->feature);
    if (fault)
        return fault;
    EACH (span, raw->spans) {
        if (isnan(span->low) || isnan(span->high))
            return "its threshold is not a number";
        if (raw->of_codes && (span->high < OTHER_CATEGORY || span->high > INT32_MAX))
            return "one of its categories is out of range";
    }
    struct feature *feature = &walk->ensemble->features.items[raw->feature];
    if (raw->spans.count)
        *(raw->of_codes ? &feature->split_as_set : &feature->split_as_number) = true;
    if (feature->split_as_set && feature->split_as_number)
        return "its feature is split both as a number and as a category";

    struct block *tree = &walk->member->tree;
    block_add_condition(tree, block_make_condition(tree, (uint32_t)raw->feature, raw->spans.items,
                                                   raw->spans.count, raw->missing_holds));
    fault = reach(walk, raw->no);
    return fault ? fault : reach(walk, raw->yes);
}

static const char *add_node(struct walk *walk, size_t node)
{
    struct raw_node *raw = &walk->raw;
    raw->split = raw->of_codes = false;
    raw->spans.count = raw->values.count = 0;
    raw->terms.polynomial.terms.count = raw->terms.polynomial.factors.count = 0;
    raw->terms.fallback = NAN;
    const char *fault = walk->source->describe(walk->source->data, node, raw);
    return fault ? fault : raw->split ? add_split(walk) : add_leaf(walk);
}

static bool walk_tree(struct walk *walk)
{
    const struct tree_source *source = walk->source;
    struct input *input = walk->ensemble->input;
    if (reach(walk, source->root))
        return fail_at(input->error, input->name, source->line, "tree %ld has no root", source->number);
    while (walk->pending.count) {
        size_t node = walk->pending.items[--walk->pending.count];
        const char *fault = add_node(walk, node);
        if (!fault)
            continue;
        size_t line = source->line;
        long number = (long)node + source->first_node;
        if (source->locate)
            source->locate(source->data, node, &line, &number);
        return fail_at(input->error, input->name, line, "tree %ld, node %ld: %s", source->number, number,
                       fault);
    }
    block_finish(&walk->member->tree);
    return true;
}

bool ensemble_add_tree(struct ensemble *ensemble, const struct tree_source *source)
{
    PUSH(ensemble->members, (struct member){.tree = {.kind = BLOCK_TREE},
                                            .round = (uint32_t)ensemble->members.count,
                                            .weight = 1});
    struct walk walk = {ensemble, source, &LAST(ensemble->members), .reached = NEW(bool, source->node_count)};
    bool ok = walk_tree(&walk);
    free(walk.reached);
    free(walk.pending.items);
    free(walk.raw.spans.items);
    free(walk.raw.values.items);
    polynomial_free(&walk.raw.terms.polynomial);
    return ok;
}
