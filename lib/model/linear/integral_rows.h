/*
 * Strict rows on sums that move in whole steps, such as the votes of a random forest. With 100 trees,
 * "prediction > 0.5" is "prediction >= 0.51", which no tolerance confuses with a tie.
 */
#ifndef MOP_MODEL_LINEAR_INTEGRAL_ROWS_H
#define MOP_MODEL_LINEAR_INTEGRAL_ROWS_H

#include "model/linear/program.h"

/*
 * Moves each strict limit of such a row to the nearest value that passes it, less what rounding can take off,
 * and sets the row's step. No point is lost that model_admits accepts. The time is linear in the model's
 * size.
 */
void program_round_integral_rows(struct program *program);

#endif
