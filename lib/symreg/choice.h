/* Which formula of a front to recommend. */
#ifndef MOP_SYMREG_CHOICE_H
#define MOP_SYMREG_CHOICE_H

#include "symreg/method.h"

/* Sets `front->chosen`, by description length: of the validation rows too, if there are any. */
void choice_recommend(const struct regression *regression, struct front *front);

#endif
