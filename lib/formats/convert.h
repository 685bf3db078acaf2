/*
 * lib/formats has the file formats of other programs. Each library of tree ensembles has a subfolder, whose
 * reader fills in the ensemble of ensemble/. The files here choose the reader (readers.h) and turn that
 * ensemble into a model (features.h, target_selection.h). problem/ stands apart, and reads the files of
 * solvers.
 *
 * This header is the work of ens2mop: from a saved ensemble to a model with one output, which is its
 * objective.
 */
#ifndef MOP_FORMATS_CONVERT_H
#define MOP_FORMATS_CONVERT_H

#include "cli/options.h"
#include "formats/readers.h"
#include "formats/target_selection.h"
#include "model/model.h"

struct convert_options {
    int minimize;
    const char *name;
    const char *feature_names; /* with commas between them */
    long rounds;               /* 0 for as many as the library predicts with */
    int combination;
    double offset;
    int link; /* -1 for the file's */
    struct target_selection_options selection;
    struct reader_hints hints;
    const struct dialect *dialect; /* of a node table; may be NULL */
};

extern const struct option CONVERT_OPTIONS[];

struct convert_options convert_defaults(void);

/* Reads the file at `path`, or standard input. NULL on a fault. */
struct model *convert_ensemble(const char *path, const struct convert_options *options,
                               const struct context *context, struct error *error);

#endif
