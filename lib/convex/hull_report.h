/* The last line of mopcomplete and mopdecomp. */
#ifndef MOP_CONVEX_HULL_REPORT_H
#define MOP_CONVEX_HULL_REPORT_H

#include "base/context.h"
#include "model/model.h"

/* Says whether the model's relaxation is its hull; and if not, gives the advice, which may be NULL. */
void hull_report(const struct model *model, const char *advice, const struct context *context);

#endif
