/* The attributes that XGBoost's wrappers leave in a model, where they bear on its predictions. */
#include "base/context.h"
#include "formats/xgboost/xgboost.h"

static void read_missing(struct json *json)
{
    double missing = json_number(json);
    if (!isnan(missing) && json_ok(json))
        notice(
            json->input->context, NOTICE_WARNING,
            "%s: the estimator's predict takes %s for a missing value; here it is a number like any other, "
            "so keep it out with --bound",
            json->input->name, NUMBER(missing));
}

/* Before 2.0 the scikit-learn wrapper saves its own settings, as JSON within a string. */
static bool read_estimator(struct xgboost *model, struct json *outer)
{
    struct input input;
    struct json json;
    json_text(outer);
    json_open_string(&json, &input, outer);
    for (json_enter_object(&json); json_next_key(&json);) {
        if (json_key_is(&json, "classes_") && json_peek(&json) == JSON_ARRAY)
            json_labels(&json, &model->ensemble->classes);
        else if (json_key_is(&json, "missing") && json_peek(&json) == JSON_NUMBER)
            read_missing(&json);
        else
            json_skip(&json);
    }
    return json_close(&json);
}

void xgboost_read_attributes(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "best_iteration"))
            model->best_iteration = xgboost_parameter(json, -1, INT32_MAX - 1);
        else if (json_key_is(json, "best_ntree_limit"))
            model->best_tree_limit = xgboost_parameter(json, -1, INT32_MAX);
        else if (json_key_is(json, "scikit_learn"))
            read_estimator(model, json);
        else
            json_skip(json);
    }
}
