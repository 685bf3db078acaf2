#include <strings.h>

#include "base/context.h"
#include "formats/problem/mps.h"

static bool field_is(const struct mps *mps, size_t field, const char *word)
{
    return field < mps->field_count && strcasecmp(mps->fields[field], word) == 0;
}

static bool malformed(const struct mps *mps, const char *what)
{
    return input_fail(mps->problem->input, "expected %s; names in free MPS have no blanks", what);
}

static bool read_number(const struct mps *mps, const char *field, double *value)
{
    return number_parse(field, value) || input_fail(mps->problem->input, "'%s' is not a number", field);
}

bool mps_find_row(const struct mps *mps, const char *name, uint32_t *row)
{
    *row = hash_string_find(&mps->row_index, name);
    return *row != NONE || input_fail(mps->problem->input, "the row '%s' is not in ROWS", name);
}

static bool find_column(const struct mps *mps, const char *name, uint32_t *column)
{
    *column = hash_string_find(&mps->problem->model->variable_index, name);
    return *column != NONE || input_fail(mps->problem->input, "the column '%s' is not in COLUMNS", name);
}

static struct polynomial *body_of(const struct mps *mps, uint32_t row)
{
    return &mps->problem->model->constraints.items[row].body;
}

/* Solvers disagree on whether a second set is ignored or added. */
static bool enter_set(struct mps *mps, const char *name)
{
    if (!mps->set)
        mps->set = text_copy(name);
    return text_equal(mps->set, name) ||
           input_fail(mps->problem->input, "several sets in one section are not supported; keep '%s' or '%s'",
                      mps->set, name);
}

bool mps_read_sense(struct mps *mps)
{
    const char *sense = mps->fields[mps->field_count - 1];
    mps->problem->model->maximize = strncasecmp(sense, "MAX", 3) == 0;
    return mps->problem->model->maximize || strncasecmp(sense, "MIN", 3) == 0 ||
           input_fail(mps->problem->input, "expected MAX or MIN, and found '%s'", sense);
}

bool mps_read_objective_name(struct mps *mps)
{
    if (mps->rows.count || mps->objective_name)
        return input_fail(mps->problem->input, "OBJNAME must come once, and before ROWS");
    mps->objective_name = text_copy(mps->fields[mps->field_count - 1]);
    return true;
}

bool mps_read_row(struct mps *mps)
{
    if (field_is(mps, 0, "N") && mps->field_count == 6)
        return problem_refuse(mps->problem, "multiple objectives");
    char type = (char)(*mps->fields[0] & ~' ');
    if (mps->field_count != 2 || mps->fields[0][1] || !type || !strchr("NLGE", type))
        return malformed(mps, "N, L, G or E, and the name of a row");
    const char *name = mps->fields[1];
    if (hash_string_find(&mps->row_index, name) != NONE)
        return input_fail(mps->problem->input, "the row '%s' is declared twice", name);
    uint32_t row = (uint32_t)mps->rows.count;
    hash_string_add(&mps->row_index, problem_add_constraint(mps->problem, name)->name, row);
    PUSH(mps->rows, (struct mps_row){type, 0, NAN});
    if (type == 'N' && mps->objective == NONE &&
        (!mps->objective_name || text_equal(mps->objective_name, name)))
        mps->objective = row;
    return true;
}

static bool read_marker(struct mps *mps)
{
    size_t last = mps->field_count - 1;
    if (field_is(mps, last, "'SOSORG'"))
        return problem_refuse(mps->problem, "special ordered sets (SOS)");
    mps->marking = field_is(mps, last, "'INTORG'");
    return mps->marking || field_is(mps, last, "'INTEND'") || malformed(mps, "'INTORG' or 'INTEND'");
}

bool mps_read_column(struct mps *mps)
{
    if (field_is(mps, 1, "'MARKER'") || field_is(mps, 2, "'MARKER'"))
        return read_marker(mps);
    if (mps->field_count != 3 && mps->field_count != 5)
        return malformed(mps, "a column, and one or two rows with their coefficients");
    uint32_t column = NONE, row = NONE;
    if (!problem_variable(mps->problem, mps->fields[0], &column))
        return false;
    if (column == mps->bounded.count)
        PUSH(mps->bounded, false);
    if (mps->marking)
        problem_at(mps->problem, column)->kind = VARIABLE_INTEGER;
    for (size_t i = 1; i < mps->field_count; i += 2) {
        double value = 0;
        if (!mps_find_row(mps, mps->fields[i], &row) || !read_number(mps, mps->fields[i + 1], &value))
            return false;
        polynomial_add_linear(body_of(mps, row), value, (struct symbol){SYMBOL_VARIABLE, column});
        if (!problem_end_term(mps->problem, body_of(mps, row)))
            return false;
    }
    return true;
}

/* [set] row number [row number] */
static bool read_row_numbers(struct mps *mps, bool ranges)
{
    if (mps->field_count < 2 || mps->field_count > 5)
        return malformed(mps, "the name of a set, and one or two rows with their numbers");
    bool named = mps->field_count % 2;
    if (named && !enter_set(mps, mps->fields[0]))
        return false;
    for (size_t i = named; i < mps->field_count; i += 2) {
        uint32_t row = NONE;
        if (!mps_find_row(mps, mps->fields[i], &row) ||
            !read_number(mps, mps->fields[i + 1],
                         ranges ? &mps->rows.items[row].range : &mps->rows.items[row].side))
            return false;
    }
    return true;
}

bool mps_read_side(struct mps *mps)
{
    return read_row_numbers(mps, false);
}

bool mps_read_range(struct mps *mps)
{
    return read_row_numbers(mps, true);
}

static bool set_upper(struct problem_builder *problem, uint32_t column, double upper)
{
    if (upper < 0 && problem_at(problem, column)->lower_assumed) {
        notice(problem->input->context, NOTICE_WARNING,
               "%s:%zu: '%s' has a negative upper bound, so its lower bound is taken for -inf",
               problem->input->name, problem->input->line, problem_at(problem, column)->name);
        if (!problem_set_lower(problem, column, -INFINITY))
            return false;
    }
    return problem_set_upper(problem, column, upper);
}

/* NaN leaves a bound as it is, and GIVEN stands for the number on the line. */
#define GIVEN 2

static const struct bound_type {
    const char *name;
    double lower, upper;
    bool integer;
} BOUND_TYPES[] = {
    {"UP", NAN, GIVEN},          {"LO", GIVEN, NAN},       {"FX", GIVEN, GIVEN},
    {"FR", -INFINITY, INFINITY}, {"MI", -INFINITY, NAN},   {"PL", NAN, INFINITY},
    {"BV", NAN, NAN, true},      {"LI", GIVEN, NAN, true}, {"UI", NAN, GIVEN, true},
};

/* type [set] column [number]. A type that needs no number may have one, which means nothing. */
static bool apply_bound(struct mps *mps, const struct bound_type *type)
{
    struct problem_builder *problem = mps->problem;
    bool valued = type->lower == GIVEN || type->upper == GIVEN;
    if (mps->field_count < 2U + valued || mps->field_count > 4)
        return malformed(mps, "the type of a bound, the name of a set, a column and a number");
    double value = 0;
    bool named = mps->field_count == 4 ||
                 (mps->field_count == 3 && !valued &&
                  (hash_string_find(&problem->model->variable_index, mps->fields[2]) != NONE ||
                   !number_parse(mps->fields[2], &value)));
    uint32_t column = NONE;
    if ((named && !enter_set(mps, mps->fields[1])) || !find_column(mps, mps->fields[1 + named], &column) ||
        (valued && !read_number(mps, mps->fields[2 + named], &value)))
        return false;
    mps->bounded.items[column] = true;
    if (type->integer)
        problem_at(problem, column)->kind = VARIABLE_INTEGER;
    if (type->integer && !valued)
        problem_make_binary(problem, column);
    return (isnan(type->lower) ||
            problem_set_lower(problem, column, type->lower == GIVEN ? value : type->lower)) &&
           (isnan(type->upper) || set_upper(problem, column, type->upper == GIVEN ? value : type->upper));
}

bool mps_read_bound(struct mps *mps)
{
    for (size_t i = 0; i < COUNT_OF(BOUND_TYPES); i++)
        if (field_is(mps, 0, BOUND_TYPES[i].name))
            return apply_bound(mps, &BOUND_TYPES[i]);
    if (field_is(mps, 0, "SC") || field_is(mps, 0, "SI"))
        return problem_refuse(mps->problem, "semi-continuous variables");
    return input_fail(mps->problem->input, "'%s' is not a type of bound", mps->fields[0]);
}

bool mps_read_product(struct mps *mps)
{
    if (mps->field_count != 3)
        return malformed(mps, "two columns and a coefficient");
    uint32_t first = NONE, second = NONE;
    double value = 0;
    if (!find_column(mps, mps->fields[0], &first) || !find_column(mps, mps->fields[1], &second) ||
        !read_number(mps, mps->fields[2], &value))
        return false;
    struct polynomial *body = body_of(mps, mps->quadratic);
    polynomial_add_term(body, value * (first == second ? mps->square : mps->product));
    return problem_multiply(mps->problem, body, MIN(first, second), 1) &&
           problem_multiply(mps->problem, body, MAX(first, second), 1) &&
           problem_end_term(mps->problem, body);
}
