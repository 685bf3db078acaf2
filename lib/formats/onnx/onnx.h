/*
 * lib/formats/onnx reads ONNX tree ensembles, as onnxruntime evaluates them.
 *
 * protobuf.h and onnx_graph.h parse the file, and onnx_forest.h brings the tree operators to one form.
 * onnx_columns.h follows the graph from its inputs to those operators, and onnx_scores.h back from its
 * output. onnx_trees.h and onnx_targets.h then fill in the ensemble.
 */
#ifndef MOP_FORMATS_ONNX_ONNX_H
#define MOP_FORMATS_ONNX_ONNX_H

#include "formats/ensemble/ensemble_reader.h"

extern const struct ensemble_reader ONNX_READER;

#endif
