/* What onnxruntime makes of a tree operator's sums: its base values, its transform, and two classes. */
#ifndef MOP_FORMATS_ONNX_ONNX_TARGETS_H
#define MOP_FORMATS_ONNX_ONNX_TARGETS_H

#include "formats/ensemble/ensemble.h"
#include "formats/onnx/onnx_forest.h"

/*
 * Adds `weight` times the forest's base values to the intercepts, and sets any classes and link. May rewrite
 * the votes. A classifier, or a forest with a transform, must be alone and of weight 1.
 */
MUST_CHECK bool onnx_set_targets(struct onnx_forest *forest, double weight, struct ensemble *ensemble);

#endif
