/*
 * lib/formats/problem reads the files in which solvers take problems: LP, PIP, OPB and MPS. That is the work
 * of lp2mop.
 *
 * Each format is told by its content. To add one, define a reader, and list it in problem_read.c.
 */
#ifndef MOP_FORMATS_PROBLEM_PROBLEM_READ_H
#define MOP_FORMATS_PROBLEM_PROBLEM_READ_H

#include "cli/options.h"
#include "formats/problem/problem_builder.h"

struct problem_reader {
    const char *name;

    /* Looks at the text from the first word that is in no comment, up to a NUL that may cut it short. */
    bool (*recognises)(const char *start);

    /* Reads all of problem->input, and reports there. */
    bool (*read)(struct problem_builder *problem);
};

extern const struct problem_reader LP_READER, MPS_READER, OPB_READER;

/* For messages: lp_solve has an LP format of its own, which is not read. */
#define LP_SOLVE_RECIPE "'lp_solve FILE -wfmps NEW'"

enum problem_sense { SENSE_AS_WRITTEN, SENSE_MINIMIZE, SENSE_MAXIMIZE };

/* Zeroed, these are the defaults. */
struct problem_options {
    int sense;
};

extern const struct option PROBLEM_OPTIONS[];

/* Reads the file at `path`, or standard input. NULL on a fault. */
struct model *problem_read(const char *path, const struct problem_options *options,
                           const struct context *context, struct error *error);

#endif
