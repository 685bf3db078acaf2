#include "model/variable.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "table/cell_number.h"

const char *const VARIABLE_KINDS[] = {"real", "integer", "category", NULL};

bool variable_add_label(struct variable *variable, const char *label)
{
    if (hash_string_find(&variable->label_index, label) != NONE)
        return false;
    PUSH(variable->labels, text_copy(label));
    hash_string_add(&variable->label_index, LAST(variable->labels), (uint32_t)variable->labels.count - 1);
    return true;
}

uint32_t variable_find_label(const struct variable *variable, const char *label)
{
    uint32_t category = hash_string_find(&variable->label_index, label);
    double value = 0;
    if (category == NONE && number_parse(label, &value) && cell_number_equal(label, NUMBER(value)))
        category = hash_string_find(&variable->label_index, NUMBER(value));
    return category;
}

double variable_least(const struct variable *variable)
{
    return fmax(variable->kind == VARIABLE_INTEGER ? ceil(variable->lower) : variable->lower, -DBL_MAX);
}

double variable_greatest(const struct variable *variable)
{
    return fmin(variable->kind == VARIABLE_INTEGER ? floor(variable->upper) : variable->upper, DBL_MAX);
}

struct interval variable_bounds(const struct variable *variable)
{
    if (variable->kind == VARIABLE_CATEGORY)
        return (struct interval){0, (double)variable->labels.count - 1};
    return variable->kind == VARIABLE_INTEGER
               ? (struct interval){ceil(variable->lower), floor(variable->upper)}
               : (struct interval){variable->lower, variable->upper};
}

bool variable_is_fixed(const struct variable *variable)
{
    return variable->kind != VARIABLE_CATEGORY && variable_least(variable) == variable_greatest(variable);
}

bool variable_is_binary(const struct variable *variable)
{
    return variable->kind == VARIABLE_INTEGER && variable_least(variable) >= 0 &&
           variable_greatest(variable) <= 1;
}

void variable_narrow(struct variable *variable, double lower, double upper)
{
    variable->lower = variable->lower_assumed ? lower : fmax(variable->lower, lower);
    variable->upper = fmin(variable->upper, upper);
    variable->lower_assumed = false;
}

bool variable_admits(const struct variable *variable, double value)
{
    if (isnan(value))
        return variable->missing;
    if (variable->kind == VARIABLE_CATEGORY)
        return value != OTHER_CATEGORY || variable->other;
    return value >= variable->lower && value <= variable->upper &&
           (variable->kind == VARIABLE_REAL || value == floor(value));
}

void variable_free(struct variable *variable)
{
    free(variable->name);
    text_list_free(&variable->labels);
    hash_string_free(&variable->label_index);
}
