#include "formats/readers.h"

#include "base/context.h"
#include "formats/catboost/catboost.h"
#include "formats/lightgbm/lightgbm.h"
#include "formats/node_table/node_table.h"
#include "formats/onnx/onnx.h"
#include "formats/xgboost/xgboost.h"

enum { SAMPLE_SIZE = 1 << 16 };

/* In the order in which they are tried. */
static const struct ensemble_reader *const READERS[] = {
    &UNREADABLE_READER,    &XGBOOST_READER,       &XGBOOST_DUMP_READER, &CATBOOST_READER,
    &LIGHTGBM_TEXT_READER, &LIGHTGBM_JSON_READER, &ONNX_READER,         &NODE_TABLE_READER,
};

bool ensemble_read(struct ensemble *ensemble, const struct reader_hints *hints)
{
    struct input *input = ensemble->input;
    input_skip_mark(input);
    size_t length = input_fill(input, SAMPLE_SIZE);
    if (!length)
        return input_fail(input, "is empty, where a saved model is expected");
    for (size_t i = 0; i < COUNT_OF(READERS); i++) {
        if (READERS[i]->recognises(input->at, length)) {
            notice(input->context, NOTICE_DETAIL, "%s: reading %s", input->name, READERS[i]->name);
            return READERS[i]->read(ensemble, hints) && !input_failed(input);
        }
    }
    return fail_at(input->error, input->name, 1,
                   "not a model in a known format; ens2mop(1) says how to save one");
}
