/* Files that hold a model in a form that cannot be read. Each is named, with the way to one that can. */
#include "formats/readers.h"

#define SAVE_XGBOOST "save_model(\"model.json\")"
#define SAVE_CATBOOST "save_model(\"model.json\", format=\"json\")"
#define UNPICKLE \
    "load it in Python and call the model's save_model, or for scikit-learn convert it with sklearn2ens"

#define COMPRESSED(method) \
    "compressed with " method ", and only gzip is read; decompress it, or if it is a joblib file, " UNPICKLE

static const char PICKLE[] = "a Python pickle or joblib file; " UNPICKLE;
static const char ZLIB[] = "a compressed joblib file; " UNPICKLE;
static const char LEGACY[] =
    "a model in XGBoost's old binary format; load it with XGBoost 1.0 to 3.0, and call " SAVE_XGBOOST;
static const char TEXT_DUMP[] =
    "a text dump of XGBoost, which lacks the intercept and the link; use " SAVE_XGBOOST;
static const char LINEAR_DUMP[] =
    "a dump of XGBoost's gblinear, which has no trees; train with booster=\"gbtree\", and use " SAVE_XGBOOST;
static const char SOURCE[] = "a CatBoost model as source code; use " SAVE_CATBOOST;

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct signature {
    const char *bytes;
    size_t length;
    size_t latest; /* the last offset at which they may start */
    const char *description;
} SIGNATURES[] = {
    {BYTES("binf"), 0, LEGACY},
    /* Without that mark, the booster's name follows a header of fixed size and the objective's name. */
    {BYTES("\6\0\0\0\0\0\0\0gbtree"), 200, LEGACY},
    {BYTES("\4\0\0\0\0\0\0\0dart"), 200, LEGACY},
    {BYTES("\10\0\0\0\0\0\0\0gblinear"), 200, LEGACY},
    {BYTES("booster[0]"), 0, TEXT_DUMP},
    {BYTES("0:["), 0, TEXT_DUMP},
    {BYTES("0:leaf="), 0, TEXT_DUMP},
    {BYTES("\"0:["), 8, TEXT_DUMP},
    {BYTES("\"0:leaf="), 8, TEXT_DUMP},
    {BYTES("{ \"bias\": ["), 8, LINEAR_DUMP},

    {BYTES("CBM1"), 0, "a CatBoost model in its binary format; load it, and call " SAVE_CATBOOST},
    {BYTES("class catboost_model"), 40, SOURCE},
    {BYTES("/* Model data */"), 200, SOURCE},
    {BYTES("<PMML"), 200,
     "a PMML document; save the model in its library's own format, as ens2mop(1) describes"},
    {BYTES("X\n\0\0\0"), 5,
     "an R object saved by saveRDS or save; load it in R, and save the model as ens2mop(1) describes"},
    {BYTES("version https://git-lfs"), 0, "a Git LFS pointer, and not the model itself; run 'git lfs pull'"},

    {BYTES("\x80\x02"), 0, PICKLE},
    {BYTES("\x80\x03"), 0, PICKLE},
    {BYTES("\x80\x04"), 0, PICKLE},
    {BYTES("\x80\x05"), 0, PICKLE},
    {BYTES("ccopy_reg\n"), 0, PICKLE},
    {BYTES("\x78\x01"), 0, ZLIB},
    {BYTES("\x78\x5E"), 0, ZLIB},
    {BYTES("\x78\x9C"), 0, ZLIB},
    {BYTES("\x78\xDA"), 0, ZLIB},

    {BYTES("BZh"), 0, COMPRESSED("bzip2")},
    {BYTES("\3757zXZ"), 0, COMPRESSED("xz")},
    {BYTES("]\0\0"), 0, COMPRESSED("lzma")},
    {BYTES("\x04\x22\x4D\x18"), 0, COMPRESSED("lz4")},
    {BYTES("\x28\xB5\x2F\xFD"), 0, COMPRESSED("zstd")},
    {BYTES("PK\3\4"), 0, "a zip archive or a workbook; unpack the model, or save the sheet as CSV"},
    {BYTES("\0ustar"), 256, "a tar archive; unpack the model"},
};

static const char *describe(const char *start, size_t length)
{
    for (const struct signature *sign = SIGNATURES; sign < SIGNATURES + COUNT_OF(SIGNATURES); sign++)
        for (size_t at = 0; at <= sign->latest && at + sign->length <= length; at++)
            if (memcmp(start + at, sign->bytes, sign->length) == 0)
                return sign->description;
    return NULL;
}

static bool recognises(const char *start, size_t length)
{
    return describe(start, length);
}

static bool refuse(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct input *input = ensemble->input;
    return input_fail(input, "is %s", describe(input->at, (size_t)(input->end - input->at)));
}

const struct ensemble_reader UNREADABLE_READER = {"a file that needs saving again", recognises, refuse};
