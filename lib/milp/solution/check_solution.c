#include "milp/solution/check_solution.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

/* The form of the objective at a point. */
struct tally {
    double value;
    double size;     /* of its terms */
    double rounding; /* that a solver's arithmetic can leave where they cancel, or are 0 */
};

/* A file measures a variable from near its lower bound, if that is far from zero. */
static double distance_moved(const struct variable *variable, double value)
{
    return fmin(fabs(value), variable->upper - variable->lower);
}

static void tally_slope(struct tally *tally, const struct model *model, uint32_t v, double slope,
                        const double *point)
{
    if (slope == 0)
        return;
    tally->size += fabs(slope) * distance_moved(&model->variables.items[v], point[v]);
    tally->rounding += SUM_ROUNDING * fabs(slope * point[v]);
}

static void tally_block(struct tally *tally, const struct program *program, const struct block *block,
                        const double *point, double *gradient)
{
    uint32_t own = block->kind == BLOCK_FACES ? NONE : block_locate(block, point);
    for (uint32_t face = 0; face < block->face_count; face++) {
        double value = form_face_value(&program->objective, block, face);
        tally->rounding += SUM_ROUNDING * fabs(value);
        if (own == NONE ? !block_face_holds(block, face, point) : face != own)
            continue;
        const struct face_terms *terms = block_terms(block, face);
        if (terms) {
            double weight = entries_find(&program->objective.sums, block->targets.items->index);
            value += weight * polynomial_value(&terms->polynomial, point, NULL);
            polynomial_add_gradient(&terms->polynomial, weight, point, gradient);
        }
        tally->size += fabs(value);
    }
}

static struct tally tally_objective(const struct program *program, double *point)
{
    const struct model *model = program->model;
    double *sums = NEW(double, model->outputs.count), *gradient = NEW(double, model->variables.count);
    model_sum_blocks(model, point, sums);
    struct tally tally = {form_value(&program->objective, sums, point, &(double){0})};
    EACH (block, model->blocks)
        tally_block(&tally, program, block, point, gradient);
    for (uint32_t v = 0; v < model->variables.count; v++) {
        tally_slope(&tally, model, v, gradient[v], point);
        tally_slope(&tally, model, v, entries_find(&program->objective.variables, v), point);
    }
    free(gradient);
    free(sums);
    return tally;
}

double solution_objective_size(const struct program *program, double *point)
{
    return tally_objective(program, point).size;
}

/* What the file's objective was multiplied by. */
static double objective_factor(const struct solution *solution)
{
    EACH (column, solution->values)
        if (column->name.letter == 'e')
            return pow(10, round(column->value));
    return 1;
}

static bool agrees(struct tally tally, double claimed, double share, double resolution)
{
    return fabs(claimed - tally.value) <=
           share * tally.size + tally.rounding + PRINTED_OBJECTIVE * fabs(claimed) + resolution;
}

void check_solution_objective(const struct solution *solution, const struct program *program, double *own,
                              double *printed, const struct context *context)
{
    struct tally before = tally_objective(program, own), after = tally_objective(program, printed);
    double factor = objective_factor(solution), resolution = solution->resolution / factor;
    double claimed = solution->objective / factor;
    if (program->maximize && fabs(claimed + before.value) < fabs(claimed - before.value))
        claimed = -claimed;
    if (isnan(claimed) || agrees(after, claimed, PRINTED_TOLERANCE, resolution))
        return;
    bool improved = (after.value > claimed) == program->maximize &&
                    agrees(before, claimed, PRINTED_TOLERANCE, resolution);
    bool slight = improved && agrees(after, claimed, MARGINS_COST, resolution);
    notice(context, slight ? NOTICE_DETAIL : NOTICE_WARNING,
           "%s: the solver's objective comes to %.10g, but at the printed point the model's is %.10g; %s",
           solution->file, envelope_apply(program->envelope, claimed),
           envelope_apply(program->envelope, after.value),
           improved ? "the solver stopped early, or the file's margins held it back"
                    : "the point may not be the optimum");
}

bool solution_is_beaten(const struct program *program, double *point, double *rival)
{
    struct tally own = tally_objective(program, point), other = tally_objective(program, rival);
    return (other.value > own.value) == program->maximize && !agrees(own, other.value, MARGINS_COST, 0) &&
           !agrees(other, own.value, MARGINS_COST, 0);
}

void check_solution_constraints(const struct model *model, double *point, const struct context *context)
{
    uint32_t broken = model_broken_constraint(model, point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    if (broken == NONE)
        return;
    const struct constraint *constraint = &model->constraints.items[broken];
    double *outputs = NEW(double, model->outputs.count);
    model_evaluate(model, point, outputs);
    double value = polynomial_value(&constraint->body, point, outputs);
    bool low = value < constraint->lower, strict = low ? constraint->strict.lower : constraint->strict.upper;
    double limit = low ? constraint->lower : constraint->upper;
    const char *relation = strict ? low ? "not above" : "not below" : low ? "below" : "above";
    notice(context, NOTICE_WARNING, "the point breaks the constraint '%s': %s is %s %s", constraint->name,
           NUMBER(value), relation, NUMBER(strict ? nextafter(limit, low ? -INFINITY : INFINITY) : limit));
    free(outputs);
}
