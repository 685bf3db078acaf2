#include "formats/onnx/onnx_targets.h"

#include "base/context.h"

static double base_value(const struct onnx_forest *forest, size_t target)
{
    return target < forest->base_values->count ? forest->base_values->items[target] : 0;
}

/* In opset 5 a transform is a number, and onnxruntime has two of them the other way round. */
static void swap_transform(struct onnx_forest *forest, const char *name)
{
    enum onnx_transform stated = forest->transform;
    if (!onnx_is(forest->node, "TreeEnsemble") || forest->target_count == 1 ||
        (stated != ONNX_SOFTMAX && stated != ONNX_LOGISTIC))
        return;
    forest->transform = stated == ONNX_SOFTMAX ? ONNX_LOGISTIC : ONNX_SOFTMAX;
    notice(forest->graph->input->context, NOTICE_WARNING,
           "%s: is read as by onnxruntime, which takes post_transform %d for %s; ONNX means %s", name,
           (int)stated, ONNX_TRANSFORMS[forest->transform], ONNX_TRANSFORMS[stated]);
}

static bool set_transform(const struct onnx_forest *forest, struct ensemble *ensemble)
{
    const char *name = ensemble->input->name;
    if (forest->transform == ONNX_PROBIT) {
        ensemble->link = LINK_OF(LINK_PROBIT);
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: its PROBIT is computed exactly, and by onnxruntime only to about 3 digits", name);
    } else if (forest->transform != ONNX_NO_TRANSFORM && forest->target_count == 1) {
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: its %s is left out, as onnxruntime does for one target; --link sets a link", name,
               ONNX_TRANSFORMS[forest->transform]);
    } else if (forest->transform == ONNX_LOGISTIC) {
        ensemble->link = LINK_OF(LINK_LOGISTIC);
    } else if (forest->transform == ONNX_SOFTMAX_ZERO && forest->target_count == 2) {
        return onnx_fail(forest->graph, "SOFTMAX_ZERO of two scores is not a link of their difference; "
                                        "export the model with SOFTMAX");
    } else {
        ensemble->softmax = forest->transform != ONNX_NO_TRANSFORM;
    }
    return true;
}

static bool votes_for(const struct onnx_forest *forest, const struct onnx_vertex *leaf, uint32_t target)
{
    uint32_t v = leaf->vote;
    while (v != NONE && forest->votes.items[v].target != target)
        v = forest->votes.items[v].next;
    return v != NONE;
}

/* Whether some tree votes for the class in every leaf. */
static bool always_scored(const struct onnx_forest *forest, uint32_t target)
{
    for (size_t t = 0; t < forest->roots.count; t++) {
        size_t end = t + 1 < forest->roots.count ? forest->roots.items[t + 1].vertex : forest->vertices.count;
        bool always = true;
        for (size_t i = forest->roots.items[t].vertex; always && i < end; i++)
            always = forest->vertices.items[i].mode != ONNX_LEAF ||
                     votes_for(forest, &forest->vertices.items[i], target);
        if (always)
            return true;
    }
    return false;
}

/* Makes the scores -s and s, where s is the sum of the first class's votes and `base`. */
static void mirror(struct onnx_forest *forest, double base, struct ensemble *ensemble)
{
    EACH (vertex, forest->vertices) {
        double sum = 0;
        for (uint32_t v = vertex->vote; v != NONE; v = forest->votes.items[v].next)
            sum += forest->votes.items[v].target ? 0 : forest->votes.items[v].weight;
        if (vertex->vote == NONE)
            continue;
        vertex->vote = NONE;
        onnx_add_vote(forest, vertex, 0, -sum);
        onnx_add_vote(forest, vertex, 1, sum);
    }
    PUSH(ensemble->intercepts, -base);
    PUSH(ensemble->intercepts, base);
}

/*
 * The usual binary classifier: all votes name the first class, and their sum s is the score of the second.
 * The first has 1 - s if no weight is negative, and else -s. Neither softmax is applied.
 */
static bool set_one_score(struct onnx_forest *forest, struct ensemble *ensemble)
{
    if (forest->transform == ONNX_PROBIT)
        return onnx_fail(forest->graph, "onnxruntime gives a binary classifier with PROBIT no second score; "
                                        "export the model as a regressor");
    bool negative = false;
    EACH (vote, forest->votes)
        negative |= vote->weight < 0;
    if (forest->transform == ONNX_LOGISTIC)
        ensemble->link = LINK_OF(LINK_LOGISTIC);
    else if (forest->transform != ONNX_NO_TRANSFORM)
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: its %s is left out, as onnxruntime does for one score", ensemble->input->name,
               ONNX_TRANSFORMS[forest->transform]);
    if (negative && forest->transform != ONNX_LOGISTIC)
        mirror(forest, base_value(forest, 0), ensemble);
    else
        PUSH(ensemble->intercepts, base_value(forest, 0));
    return true;
}

static bool set_two_classes(struct onnx_forest *forest, struct ensemble *ensemble)
{
    bool voted[2] = {false, false}, two_bases = forest->base_values->count == 2;
    EACH (vote, forest->votes)
        voted[vote->target] = true;
    if (!voted[1] && !two_bases)
        return set_one_score(forest, ensemble);
    for (uint32_t k = 0; k < 2; k++)
        if (voted[k] && !always_scored(forest, k))
            return onnx_fail(forest->graph,
                             "some leaves give class %u no weight, which changes how onnxruntime reads "
                             "two classes; export the model with a weight in every leaf",
                             k);

    const char *departure = NULL;
    if (voted[1] && two_bases) {
        departure = "scores the second class by the weights of the first, and the first as its negative";
        mirror(forest, base_value(forest, 1), ensemble);
        /* A class that has no votes scores 0. */
        ensemble->intercepts.items[0] *= voted[0];
    } else {
        if (base_value(forest, voted[0]) != 0)
            departure = "leaves out the base value of the class that has no weights";
        PUSH(ensemble->intercepts, voted[0] ? base_value(forest, 0) : 0);
        PUSH(ensemble->intercepts, 0);
    }
    if (departure)
        notice(ensemble->input->context, NOTICE_WARNING, "%s: is read as by onnxruntime, which %s",
               ensemble->input->name, departure);
    return set_transform(forest, ensemble);
}

bool onnx_set_targets(struct onnx_forest *forest, double weight, struct ensemble *ensemble)
{
    if (forest->classifier) {
        EACH (label, onnx_attribute(forest->node, "classlabels_strings")->texts)
            PUSH(ensemble->classes, text_copy(*label));
        EACH (label, onnx_attribute(forest->node, "classlabels_int64s")->numbers)
            PUSH(ensemble->classes, text_copy(NUMBER(*label)));
        if (forest->target_count == 2)
            return set_two_classes(forest, ensemble);
    }
    if (ensemble->intercepts.count && ensemble->intercepts.count != forest->target_count)
        return onnx_fail(forest->graph,
                         "the output adds up ensembles of %zu and of %zu targets; export them apart",
                         ensemble->intercepts.count, forest->target_count);
    while (ensemble->intercepts.count < forest->target_count)
        PUSH(ensemble->intercepts, 0);
    for (size_t k = 0; k < forest->target_count; k++)
        ensemble->intercepts.items[k] += weight * base_value(forest, k);
    swap_transform(forest, ensemble->input->name);
    return set_transform(forest, ensemble);
}
