/* What an XGBoost objective makes of base_score and of the margin. */
#include "base/context.h"
#include "formats/xgboost/xgboost.h"

/* How base_score, which is on the scale of the prediction, becomes the margin's intercept. */
enum start { AS_STORED, LOGIT, LOGARITHM, GAPS };

static const struct objective {
    const char *name;
    enum start start;
    enum link_kind link;
} OBJECTIVES[] = {
    {"reg:squarederror", AS_STORED, LINK_IDENTITY},
    {"reg:linear", AS_STORED, LINK_IDENTITY},
    {"reg:squaredlogerror", AS_STORED, LINK_IDENTITY},
    {"reg:pseudohubererror", AS_STORED, LINK_IDENTITY},
    {"reg:absoluteerror", AS_STORED, LINK_IDENTITY},
    {"reg:quantileerror", AS_STORED, LINK_IDENTITY},
    {"reg:expectileerror", GAPS, LINK_IDENTITY},
    {"reg:logistic", LOGIT, LINK_LOGISTIC},
    {"reg:gamma", LOGARITHM, LINK_EXP},
    {"reg:tweedie", LOGARITHM, LINK_EXP},
    {"count:poisson", LOGARITHM, LINK_EXP},
    {"survival:cox", LOGARITHM, LINK_EXP},
    {"survival:aft", LOGARITHM, LINK_EXP},
    {"binary:logistic", LOGIT, LINK_LOGISTIC},
    {"binary:logitraw", AS_STORED, LINK_IDENTITY},
    {"binary:hinge", AS_STORED, LINK_STEP},
    {"multi:softprob", AS_STORED, LINK_IDENTITY},
    {"multi:softmax", AS_STORED, LINK_IDENTITY},
    {"rank:pairwise", AS_STORED, LINK_IDENTITY},
    {"rank:ndcg", AS_STORED, LINK_IDENTITY},
    {"rank:map", AS_STORED, LINK_IDENTITY},
};

static const float EPSILON = 1e-6F;

/* "5E-1", or from 3.1 "[5E-1,2E0]". */
static bool parse_scores(const char *text, number_list *scores)
{
    bool listed = *text == '[';
    text += listed;
    for (;; text++) {
        double score = 0;
        text = number_scan(text + strspn(text, " "), &score);
        if (!text || !isfinite(number_to_single(score)))
            return false;
        PUSH(*scores, number_to_single(score));
        if (!listed || *text != ',')
            return text_equal(text, listed ? "]" : "");
    }
}

/* The arithmetic is XGBoost's, in single precision: near 1 the logit depends on that. */
static double intercept(enum start start, float score, float previous, long version)
{
    switch (start) {
    case LOGIT:
        if (version >= XGBOOST_VERSION(3, 2, 0))
            score = fminf(fmaxf(score, EPSILON), 1 - EPSILON);
        return -logf(1 / score - 1);
    case LOGARITHM:
        return logf(score);
    case GAPS: {
        float gap = fmaxf(score - previous - EPSILON, EPSILON);
        return gap + logf(-expm1f(-gap));
    }
    default:
        return score;
    }
}

static bool apply_scores(const struct xgboost *model, enum start start)
{
    number_list *scores = &model->ensemble->intercepts;
    size_t count = (size_t)MAX(MAX(model->classes, model->targets), 1);
    if (!parse_scores(model->base_score, scores) || (scores->count != 1 && scores->count != count))
        return xgboost_fail(model, "base_score '%.40s' is not a number for each output" JSON_DAMAGED,
                            model->base_score);
    while (scores->count < count)
        PUSH(*scores, scores->items[0]);

    /* The first expectile has no gap below it. */
    for (size_t k = count; k-- > (start == GAPS);) {
        double *score = &scores->items[k];
        *score = intercept(start, (float)*score, k ? (float)score[-1] : 0, model->version);
        if (!isfinite(*score))
            return xgboost_fail(model,
                                "base_score '%.40s' is out of range for %s; set another and train again",
                                model->base_score, model->objective);
    }
    return true;
}

/* Where `predict` is not the link of one margin. target_selection.c warns of the softmax itself. */
static void warn_of_prediction(const struct xgboost *model)
{
    const char *difference = NULL;
    bool several = model->ensemble->intercepts.count > 1;
    if (text_equal(model->objective, "multi:softmax"))
        difference = "gives the number of the likeliest class; the output here is as for multi:softprob";
    else if (several && text_equal(model->objective, "reg:expectileerror"))
        difference = "adds the softplus of each later margin to the expectile before it; the output here is "
                     "a margin, and so an expectile only for --class 0";
    else if (several && text_equal(model->objective, "reg:quantileerror") &&
             model->version >= XGBOOST_VERSION(3, 4, 0))
        difference = "sorts each row's quantiles; the output here is unsorted, and differs where they cross";
    if (difference)
        notice(model->ensemble->input->context, NOTICE_WARNING, "%s: with %s, XGBoost's predict %s",
               model->ensemble->input->name, model->objective, difference);
}

/* Names from scikit-learn's wrapper stay only if they fit. A probability has two classes, named or not. */
static void name_classes(const struct xgboost *model)
{
    struct ensemble *ensemble = model->ensemble;
    bool binary = text_equal(model->objective, "binary:logistic") && ensemble->intercepts.count == 1;
    if (ensemble->classes.count == (binary ? 2 : ensemble->softmax ? ensemble->intercepts.count : 0))
        return;
    text_list_free(&ensemble->classes);
    for (int k = 0; binary && k < 2; k++)
        PUSH(ensemble->classes, text_format("%d", k));
}

bool xgboost_apply_objective(const struct xgboost *model)
{
    const struct objective *objective = OBJECTIVES;
    while (!text_equal(objective->name, model->objective))
        if (++objective == OBJECTIVES + COUNT_OF(OBJECTIVES))
            return xgboost_fail(
                model,
                "the link and intercept of XGBoost's objective '%.40s' are unknown; save with "
                "dump_model(dump_format=\"json\"), and give them with --link and --offset",
                model->objective);

    bool old_logit =
        text_equal(objective->name, "binary:logitraw") && model->version < XGBOOST_VERSION(1, 3, 1);
    if (!apply_scores(model, old_logit ? LOGIT : objective->start))
        return false;
    model->ensemble->link = LINK_OF(objective->link);
    model->ensemble->softmax = text_starts(objective->name, "multi:");
    name_classes(model);
    warn_of_prediction(model);
    return true;
}
