#include "symreg/report.h"

#include <math.h>

#include "symreg/formula/formula_tape.h"
#include "symreg/formula/identifier.h"
#include "symreg/formula/print.h"

const char *const REPORT_FORMATS[] = {"csv", "json", "table", "latex", "c", "dot", "mop", NULL};

static const char C_RESERVED[] = "auto bool break case char const continue default do double else enum errno "
                                 "extern fabs false float for goto "
                                 "if inline int long pow register restrict return short signed sizeof static "
                                 "struct switch true typedef union "
                                 "unsigned void volatile while INFINITY NAN";

/* The weighted root mean square of the errors; NaN where a row has none. */
static double root_mean_square(const struct formula *formula, const struct observations *data, bool relative)
{
    double *errors = NEW(double, data->rows), largest = 0, sum = 0;
    formula_evaluate(formula, data->x, data->rows, errors);
    for (size_t i = 0; i < data->rows; i++) {
        errors[i] = (errors[i] - data->y[i]) / (relative ? data->y[i] : 1);
        largest = fmax(largest, fabs(errors[i]));
    }
    double unit = largest > 0 && isfinite(largest) ? ldexp(1, ilogb(largest)) : 1;
    for (size_t i = 0; i < data->rows; i++)
        sum += data->weight[i] * (errors[i] / unit) * (errors[i] / unit);
    free(errors);
    return isfinite(sum) ? unit * sqrt(sum / (double)data->rows) : NAN;
}

/*
 * A spreadsheet would run a cell that starts with a minus, and brackets stop it without spoiling the Python.
 */
static void write_formula(struct table_writer *writer, const struct formula *formula, const text_list *names)
{
    char *text = formula_python(formula, names);
    char *cell = text_format(writer->format == TABLE_CSV && cell_needs_guard(text) ? "(%s)" : "%s", text);
    table_write_text(writer, cell);
    free(cell);
    free(text);
}

static void write_row(struct table_writer *writer, const struct regression *regression,
                      const struct pareto_front *front, const struct fitted_formula *member)
{
    const struct formula *formula = &member->formula;
    write_formula(writer, formula, &regression->data->names);
    table_write_number(writer, formula->count);
    table_write_number(writer, root_mean_square(formula, regression->data, false));
    table_write_number(writer, root_mean_square(formula, regression->data, true));
    if (regression->validation)
        table_write_number(writer, root_mean_square(formula, regression->validation, false));
    table_write_text(writer, front->status);
}

static void write_table(const struct regression *regression, const struct pareto_front *front,
                        const struct fitted_formula *first, struct output *output)
{
    struct table_writer writer;
    table_write_open(&writer, output, report_table_format((enum report_format)regression->options->format));
    table_write_column(&writer, "formula");
    table_write_column(&writer, "size");
    table_write_column(&writer, "rmse");
    table_write_column(&writer, "relative_rmse");
    if (regression->validation)
        table_write_column(&writer, "validation_rmse");
    table_write_column(&writer, "status");
    write_row(&writer, regression, front, first);
    EACH (member, front->members)
        if (member->formula.count != first->formula.count)
            write_row(&writer, regression, front, member);
    table_write_close(&writer);
}

static char *c_function(const struct formula *formula, const struct observations *data)
{
    text_list headings = {0}, parameters = {0};
    EACH (name, data->names)
        PUSH(headings, text_format(identifier_among(*name, C_RESERVED) ? "%s_" : "%s", *name));
    text_list names = identifiers_for(&headings);
    for (uint32_t j = 0; j < names.count; j++)
        if (formula_uses(formula, j))
            PUSH(parameters, text_format("double %s", names.items[j]));
    char *list = text_join(&parameters, ", "), *body = formula_c(formula, &names);
    char *text = text_format("#include <math.h>\n\ndouble predict_%s(%s)\n{\n    return %s;\n}", data->target,
                             *list ? list : "void", body);
    free(list);
    free(body);
    text_list_free(&headings);
    text_list_free(&names);
    text_list_free(&parameters);
    return text;
}

void report_write(const struct regression *regression, const struct pareto_front *front,
                  struct output *output)
{
    const struct observations *data = regression->data;
    const struct fitted_formula *first = &front->chosen;
    int format = regression->options->format;
    char *text = format == REPORT_LATEX ? formula_latex(&first->formula, &data->names)
                 : format == REPORT_C   ? c_function(&first->formula, data)
                 : format == REPORT_DOT ? formula_dot(&first->formula, &data->names, data->target)
                                        : NULL;
    if (text)
        output_format(output, "%s\n", text);
    else
        write_table(regression, front, first, output);
    free(text);
}
