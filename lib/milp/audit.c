#include "milp/audit.h"

#include "base/notice.h"
#include "model/evaluate.h"
#include "model/feasibility.h"

/* Some solvers print the objective with a fixed number of decimals. */
static const double LEAST_DIFFERENCE = 1e-6;

void audit_objective(const struct solution *solution, const struct program *program, double *point)
{
    double *sums = NEW(double, program->model->outputs.count);
    model_sum_blocks(program->model, point, sums);
    double size = 0, value = form_value(&program->objective, sums, point, &size);
    free(sums);

    double claimed = solution->objective;
    if (program->maximize && fabs(claimed + value) < fabs(claimed - value))
        claimed = -claimed;
    if (fabs(claimed - value) > PRINTED_TOLERANCE * size + 1e-9 * fabs(value) + LEAST_DIFFERENCE)
        notice(NOTICE_WARNING,
               "%s: the solver's objective comes to %.8g, but at its point the model's is %.8g",
               solution->file, envelope_apply(program->envelope, claimed),
               envelope_apply(program->envelope, value));
}

void audit_constraints(const struct model *model, double *point)
{
    uint32_t broken = model_broken_constraint(model, point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    if (broken == NONE)
        return;
    const struct constraint *constraint = &model->constraints.items[broken];
    double *outputs = NEW(double, model->outputs.count);
    model_evaluate(model, point, outputs);
    double value = polynomial_value(&constraint->body, point, outputs);
    bool low = value < constraint->lower;
    notice(NOTICE_WARNING, "the point breaks the constraint '%s': %s is %s %s", constraint->name,
           NUMBER(value), low ? "below" : "above", NUMBER(low ? constraint->lower : constraint->upper));
    free(outputs);
}
