#include "base/tuning.h"

#include "base/number.h"
#include "base/text.h"

#define DEFAULT_VALUE(type, name, value, ...) .name = (value),
#define CONSTANT(type, name, value, least, greatest, meaning) \
    {#name,                                                   \
     meaning,                                                 \
     least,                                                   \
     greatest,                                                \
     _Generic((type)0, size_t                                 \
              : true, double                                  \
              : false),                                       \
     offsetof(struct tuning, name)},

const struct tuning DEFAULT_TUNING = {TUNING_TABLE(DEFAULT_VALUE)};
const struct tuning_constant TUNING_CONSTANTS[] = {TUNING_TABLE(CONSTANT){0}};

double tuning_get(const struct tuning *tuning, const struct tuning_constant *constant)
{
    const void *member = (const char *)tuning + constant->offset;
    return constant->whole ? (double)*(const size_t *)member : *(const double *)member;
}

static const struct tuning_constant *find(const char *name, struct error *error)
{
    struct suggestion suggestion = {name};
    for (const struct tuning_constant *constant = TUNING_CONSTANTS; constant->name; constant++) {
        if (text_equal(constant->name, name))
            return constant;
        suggestion_offer(&suggestion, constant->name);
    }
    fail_as(error, FAULT_USAGE, "MOP_TUNE: there is no constant '%s'; %s", name,
            suggestion_advice(&suggestion, "MOP_TUNE=list shows them all"));
    return NULL;
}

static bool set(struct tuning *tuning, const struct tuning_constant *constant, const char *text,
                struct error *error)
{
    double value = NAN,
           greatest = constant->whole ? fmin(constant->greatest, (double)SIZE_MAX) : constant->greatest;
    if (!text || !number_parse(text, &value) || value < constant->least || value > greatest ||
        (constant->whole && value != floor(value)))
        return fail_as(error, FAULT_USAGE, "MOP_TUNE: %s needs a %snumber from %g to %g, as in %s=%s",
                       constant->name, constant->whole ? "whole " : "", constant->least, greatest,
                       constant->name, NUMBER(tuning_get(&DEFAULT_TUNING, constant)));
    void *member = (char *)tuning + constant->offset;
    if (constant->whole)
        *(size_t *)member = (size_t)value;
    else
        *(double *)member = value;
    return true;
}

bool tuning_set(struct tuning *tuning, const char *settings, struct error *error)
{
    char *copy = text_copy(settings), *rest = copy;
    bool ok = true;
    for (char *setting; ok && (setting = text_next_field(&rest, ','));) {
        setting += strspn(setting, " ");
        if (!*setting)
            continue;
        const struct tuning_constant *constant = find(text_next_field(&setting, '='), error);
        ok = constant && set(tuning, constant, setting, error);
    }
    free(copy);
    return ok;
}
