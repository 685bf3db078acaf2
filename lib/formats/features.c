#include "formats/features.h"

#include "base/context.h"

static bool is_categorical(const struct feature *feature)
{
    return feature->categorical || feature->split_as_set || feature->labels.count;
}

static bool rename_features(struct ensemble *ensemble, const char *names)
{
    size_t count = 0;
    char *list = text_copy(names);
    for (char *rest = list; rest && ensemble_need_features(ensemble, count + 1); count++) {
        free(ensemble->features.items[count].name);
        ensemble->features.items[count].name = text_copy(text_next_field(&rest, ','));
    }
    free(list);
    return count == ensemble->features.count ||
           fail_as(ensemble->input->error, FAULT_USAGE, "--features gives %zu names, and %s has %zu features",
                   count, ensemble->input->name, ensemble->features.count);
}

/* Adds the codes that the splits name to those that the file lists, for features without labels. */
static void collect_codes(struct ensemble *ensemble)
{
    EACH (member, ensemble->members) {
        EACH_CONDITION (condition, &member->tree) {
            struct feature *feature = &ensemble->features.items[condition->variable];
            if (!feature->split_as_set || feature->labels.count)
                continue;
            for (uint32_t i = 0; i < condition->span_count; i++) {
                struct span span = member->tree.spans.items[condition->first_span + i];
                for (long code = MAX((long)span.low + 1, 0); code <= (long)span.high; code++)
                    PUSH(feature->codes, (double)code);
            }
        }
    }
}

/*
 * Codes that no split names all go the same way, and one of them may be the best. Without a list, take
 * the codes up to the highest named, and if that leaves no unnamed one, the next as well.
 */
static void guess_codes(struct feature *feature, const char *name, const struct input *input)
{
    number_list *codes = &feature->codes;
    size_t named = codes->count, count = named ? (size_t)LAST(*codes) + 1 : 0;
    if (count > MOST_CATEGORIES)
        count = named;
    for (size_t code = 0; code < count + (count == named); code++)
        PUSH(*codes, (double)code);
    number_sort_distinct(codes);
    if (named)
        notice(input->context, NOTICE_WARNING,
               "%s: does not list the categories of '%s', so codes 0 to %s are allowed; "
               "--bound or --bounds-from narrows them",
               input->name, name, NUMBER(LAST(*codes)));
}

static bool declare_categories(struct variable *variable, struct feature *feature, bool listed,
                               struct input *input)
{
    variable->other = !feature->closed;
    variable->coded = !feature->labels.count;
    if (variable->coded) {
        number_sort_distinct(&feature->codes);
        if (!listed)
            guess_codes(feature, variable->name, input);
        EACH (code, feature->codes)
            variable_add_label(variable, NUMBER(*code));
        return true;
    }
    feature->codes.count = 0;
    EACH (label, feature->labels) {
        PUSH(feature->codes, (double)feature->codes.count);
        if (!variable_add_label(variable, *label))
            return fail_at(input->error, input->name, 0, "'%s' has two categories called '%s'",
                           variable->name, *label);
    }
    return true;
}

static bool declare(struct model *model, struct ensemble *ensemble, size_t index, bool listed)
{
    struct input *input = ensemble->input;
    struct feature *feature = &ensemble->features.items[index];
    if (!feature->name)
        feature->name = text_format("%s%zu", ensemble->name_prefix, index + ensemble->first_number);
    const char *fault = model_name_fault(model, feature->name);
    if (fault)
        return fail_at(input->error, input->name, 0,
                       "the feature's name '%s' %s; rename the features with --features", feature->name,
                       fault);
    if (feature->categorical && feature->split_as_number && !feature->labels.count)
        return fail_at(input->error, input->name, 0, "the category '%s' is split as a number", feature->name);

    bool categorical = is_categorical(feature);
    enum variable_kind number = feature->integer ? VARIABLE_INTEGER : VARIABLE_REAL;
    struct variable *variable =
        model_add_variable(model, feature->name, categorical ? VARIABLE_CATEGORY : number);
    variable->missing = ensemble->missing && !feature->never_missing && !feature->integer;
    variable->single = ensemble->single && !categorical;
    return !categorical || declare_categories(variable, feature, listed, input);
}

/* A category is its code's place among the feature's codes, so a span of codes is a span of categories. */
static void recode(struct block *tree, struct condition *condition, const struct feature *feature,
                   span_list *spans)
{
    spans->count = 0;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = tree->spans.items[condition->first_span + i];
        PUSH(*spans, (struct span){(double)number_rank(&feature->codes, floor(span.low) + 1) - 1,
                                   (double)number_rank(&feature->codes, floor(span.high) + 1) - 1});
    }
    if (feature->unlisted_is_missing ? condition->missing : condition_holds(tree, condition, OTHER_CATEGORY))
        PUSH(*spans, span_of_category(OTHER_CATEGORY));
    *condition =
        block_make_condition(tree, condition->variable, spans->items, spans->count, condition->missing);
}

static bool recode_trees(struct ensemble *ensemble)
{
    struct input *input = ensemble->input;
    span_list spans = {0};
    EACH (member, ensemble->members) {
        EACH_CONDITION (condition, &member->tree)
            if (is_categorical(&ensemble->features.items[condition->variable]))
                recode(&member->tree, condition, &ensemble->features.items[condition->variable], &spans);
        EACH (terms, member->tree.terms)
            EACH (factor, terms->polynomial.factors)
                if (is_categorical(&ensemble->features.items[factor->symbol.index]))
                    fail_at(input->error, input->name, 0, "a linear leaf multiplies the category '%s'",
                            ensemble->features.items[factor->symbol.index].name);
    }
    free(spans.items);
    return !input_failed(input);
}

bool features_declare(struct model *model, struct ensemble *ensemble, const char *names)
{
    if (names && !rename_features(ensemble, names))
        return false;
    size_t count = ensemble->features.count;
    bool *listed = NEW(bool, count), categories = false;
    for (size_t f = 0; f < count; f++) {
        listed[f] = ensemble->features.items[f].codes.count;
        categories |= is_categorical(&ensemble->features.items[f]);
    }
    if (categories)
        collect_codes(ensemble);

    bool ok = true;
    for (size_t f = 0; ok && f < count; f++)
        ok = declare(model, ensemble, f, listed[f]);
    free(listed);
    return ok && (!categories || recode_trees(ensemble));
}
