/*
 * The COIN-OR libraries, CBC and Clp. They are loaded when they are first needed, as that takes longer than
 * most searches do. Only cbc.c and clp.c use this header.
 */
#ifndef MOP_BACKEND_COIN_H
#define MOP_BACKEND_COIN_H

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
#include <Cbc_C_Interface.h>
#include <Clp_C_Interface.h>

#include "base/error.h"
#pragma GCC diagnostic pop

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

/* Safe on any thread. A second call does nothing. */
MUST_CHECK bool coin_load(struct error *error);

#endif
