#include <math.h>

#include "base/number.h"
#include "symreg/minlp/minlp.h"

static void write_term(const struct minlp *minlp, struct minlp_term term, struct output *output)
{
    const struct minlp_variable *variables = minlp->variables.items;
    output_format(output, "  %c %s %s", term.coefficient < 0 ? '-' : '+', NUMBER(fabs(term.coefficient)),
                  variables[term.first].name);
    if (term.op == OP_MUL)
        output_format(output, term.first == term.second ? "^2" : " %s", variables[term.second].name);
    output_format(output, "\n");
}

static void write_kind(const struct minlp *minlp, enum minlp_kind kind, const char *heading,
                       struct output *output)
{
    EACH (variable, minlp->variables)
        if (variable->kind == kind) {
            output_format(output, "%s %s\n", heading, variable->name);
            heading = "";
        }
}

void minlp_write_pip(const struct minlp *minlp, struct output *output)
{
    output_format(output, "Minimize\n loss:\n");
    for (uint32_t v = 0; v < minlp->variables.count; v++)
        if (minlp->variables.items[v].kind == MINLP_IN_OBJECTIVE)
            write_term(minlp, (struct minlp_term){OP_MUL, minlp->objective_weight, v, v}, output);
    output_format(output, "Subject To\n");
    for (size_t r = 0; r < minlp->rows.count; r++) {
        struct interval sides = minlp->rows.items[r].sides;
        output_format(output, " r%zu:\n", r + 1);
        for (size_t k = minlp_row_start(minlp, r); k < minlp->rows.items[r].end; k++)
            write_term(minlp, minlp->terms.items[k], output);
        output_format(output, "  %s %s\n",
                      sides.lower == sides.upper ? "="
                      : isfinite(sides.lower)    ? ">="
                                                 : "<=",
                      NUMBER(isfinite(sides.lower) ? sides.lower : sides.upper));
    }
    output_format(output, "Bounds\n");
    EACH (variable, minlp->variables)
        output_format(output, " %s <= %s <= %s\n", NUMBER(variable->bounds.lower), variable->name,
                      NUMBER(variable->bounds.upper));
    write_kind(minlp, MINLP_BINARY, "Binaries\n", output);
    write_kind(minlp, MINLP_INTEGER, "Generals\n", output);
    output_format(output, "End\n");
}
