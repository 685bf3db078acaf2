/* The trees of an ONNX operator, as members of an ensemble. */
#ifndef MOP_FORMATS_ONNX_ONNX_TREES_H
#define MOP_FORMATS_ONNX_ONNX_TREES_H

#include "formats/onnx/onnx_columns.h"
#include "formats/onnx/onnx_forest.h"

/*
 * ONNX does not declare categories. A feature is taken for one if its splits only ask whether it equals
 * some code; this marks the others as `split_as_number`. Call it for every forest before adding any.
 */
MUST_CHECK bool onnx_mark_numbers(const struct onnx_forest *forest, const onnx_column_list *columns,
                                  struct ensemble *ensemble);

MUST_CHECK bool onnx_add_trees(const struct onnx_forest *forest, const onnx_column_list *columns,
                               double weight, struct ensemble *ensemble);

#endif
