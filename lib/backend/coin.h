/* The CBC library, loaded when it is first needed: that takes longer than most searches do. */
#ifndef MOP_BACKEND_COIN_H
#define MOP_BACKEND_COIN_H

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
#include <Cbc_C_Interface.h>
#include <Clp_C_Interface.h>
#pragma GCC diagnostic pop

#include "backend/milp.h"

#define COIN_FUNCTIONS(X)        \
    X(Cbc_addCutCallback)        \
    X(Cbc_bestSolution)          \
    X(Cbc_getObjValue)           \
    X(Cbc_isContinuousUnbounded) \
    X(Cbc_isProvenInfeasible)    \
    X(Cbc_isProvenOptimal)       \
    X(Cbc_loadProblem)           \
    X(Cbc_newModel)              \
    X(Cbc_setInteger)            \
    X(Cbc_setParameter)          \
    X(Cbc_solve)                 \
    X(Clp_addRows)               \
    X(Clp_chgColumnLower)        \
    X(Clp_chgColumnUpper)        \
    X(Clp_chgObjCoefficients)    \
    X(Clp_chgRowLower)           \
    X(Clp_chgRowUpper)           \
    X(Clp_copyinStatus)          \
    X(Clp_deleteModel)           \
    X(Clp_dual)                  \
    X(Clp_freeRay)               \
    X(Clp_getColSolution)        \
    X(Clp_infeasibilityRay)      \
    X(Clp_getRowPrice)           \
    X(Clp_loadProblem)           \
    X(Clp_newModel)              \
    X(Clp_numberIterations)      \
    X(Clp_primal)                \
    X(Clp_scaling)               \
    X(Clp_setDualTolerance)      \
    X(Clp_setLogLevel)           \
    X(Clp_setMaximumIterations)  \
    X(Clp_setPrimalTolerance)    \
    X(Clp_status)                \
    X(Clp_statusArray)           \
    X(OsiCuts_addRowCut)         \
    X(Osi_getColSolution)        \
    X(Osi_getNumCols)

#define COIN_POINTER(name) __typeof__(&name) name;

/* Filled by coin_load. */
extern struct coin {
    COIN_FUNCTIONS(COIN_POINTER)
} coin;

/* Call it before any thread needs the library. A second call does nothing. */
MUST_CHECK bool coin_load(struct error *error);

/*
 * A factor for a MILP's costs that makes it a minimisation, as CBC can call a wrong maximum optimal, and
 * gives them a size that suits COIN-OR's tolerances.
 */
double coin_scale(const struct milp *milp);

/* A MILP as the arrays that COIN-OR takes, in the units of mip_conditioning.h, and with the costs times a
 * scale.
 */
struct coin_arrays {
    int columns, rows;
    int *starts, *indices;
    double *values, *lower, *upper, *costs, *row_lower, *row_upper;
};

MUST_CHECK bool coin_check_size(const struct milp *milp, struct error *error);

/* The size must have been checked. The arrays are for a child process, and last as long as it does. */
void coin_arrays_make(struct coin_arrays *arrays, const struct milp *milp, double scale);

#endif
