#include "io/encoding.h"

#include <ctype.h>
#include <stdint.h>

#include "base/text.h"

struct signature {
    const char *bytes;
    size_t length;
    const char *meaning;
};

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct signature MARKS[] = {
    {BYTES("\xEF\xBB\xBF"), "UTF-8"},    {BYTES("\xFF\xFE\0\0"), "UTF-32LE"},
    {BYTES("\0\0\xFE\xFF"), "UTF-32BE"}, {BYTES("\xFF\xFE"), "UTF-16LE"},
    {BYTES("\xFE\xFF"), "UTF-16BE"},     {0},
};

#define FROM_SPREADSHEET "; save the sheet as CSV from the spreadsheet program"
#define FROM_PANDAS(reader) "; save it as CSV, as with pandas." reader "(FILE).to_csv(CSV)"

static const struct signature FOREIGN[] = {
    {BYTES("\xD0\xCF\x11\xE0"), "an Excel workbook (xls)" FROM_SPREADSHEET},
    {BYTES("PAR1\x15"), "a Parquet file" FROM_PANDAS("read_parquet")},
    {BYTES("ARROW1\0"), "an Arrow or Feather file" FROM_PANDAS("read_feather")},
    {BYTES("\x89HDF"), "an HDF5 file" FROM_PANDAS("read_hdf")},
    {BYTES("<stata_dta>"), "a Stata file" FROM_PANDAS("read_stata")},
    {BYTES("$FL2@"), "an SPSS file" FROM_PANDAS("read_spss")},
    {BYTES("\x80\x04\x95"), "a Python pickle" FROM_PANDAS("read_pickle")},
    {BYTES("\x80\x05\x95"), "a Python pickle" FROM_PANDAS("read_pickle")},
    {BYTES("[{\""), "JSON" FROM_PANDAS("read_json")},
    {BYTES("[\n  {"), "JSON" FROM_PANDAS("read_json")},
    {BYTES("{\""), "JSON" FROM_PANDAS("read_json")},
    {BYTES("{\n"), "JSON" FROM_PANDAS("read_json")},
    {BYTES("<?xml"), "XML" FROM_SPREADSHEET},
    {BYTES("<html"), "a web page" FROM_PANDAS("read_html")},
    {BYTES("\x93NUMPY"), "a NumPy array; save it as text with numpy.savetxt"},
    {BYTES("X\n\0\0\0"), "an R object (rds); save it with write.csv"},
    {BYTES("RDX3\n"), "an R workspace; save the data frame with write.csv"},
    {BYTES("SQLite format 3"), "an SQLite database; export the table with sqlite3 -csv -header"},
    {BYTES("BZh91AY"), "compressed with bzip2; pipe it through bzcat"},
    {BYTES("\xFD\x37zXZ"), "compressed with xz; pipe it through xzcat"},
    {BYTES("\x28\xB5\x2F\xFD"), "compressed with zstd; pipe it through zstdcat"},
    {0},
};

/* The signature that `start` has, or the zeroed one that ends the list. */
static const struct signature *find_signature(const struct signature *list, const char *start, size_t length)
{
    while (list->bytes && (length < list->length || memcmp(start, list->bytes, list->length) != 0))
        list++;
    return list;
}

/* Read in this byte order, text has no control characters, and its digits and delimiters are ASCII. */
static bool is_utf16(const unsigned char *bytes, size_t units, size_t high)
{
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        unsigned unit = (unsigned)bytes[2 * i + high] << 8 | bytes[2 * i + !high];
        if (unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r')
            return false;
        ascii += unit < 0x80;
    }
    return ascii >= 2 && 4 * ascii > units;
}

/*
 * A long word in single bytes, as binary formats have between lists of small numbers that look like UTF-16.
 */
static bool has_narrow_word(const char *start, size_t length)
{
    size_t run = 0;
    for (size_t i = 0; i < length && run < 12; i++)
        run = isalpha((unsigned char)start[i]) || start[i] == '_' ? run + 1 : 0;
    return run == 12;
}

const char *encoding_detect(const char *start, size_t length, size_t *mark)
{
    const struct signature *signature = find_signature(MARKS, start, length);
    *mark = signature->length;
    if (signature->bytes)
        return signature->meaning;
    size_t units = MIN(length, ENCODING_SAMPLE) / 2;
    if (has_narrow_word(start, 2 * units))
        return NULL;
    if (is_utf16((const unsigned char *)start, units, 1))
        return "UTF-16LE";
    return is_utf16((const unsigned char *)start, units, 0) ? "UTF-16BE" : NULL;
}

const char *encoding_foreign_format(const char *start, size_t length)
{
    if (!text_starts(start, "PK\3\4"))
        return find_signature(FOREIGN, start, length)->meaning;
    if (memmem(start, length, BYTES("opendocument")))
        return "an OpenDocument spreadsheet (ods)" FROM_SPREADSHEET;
    if (memmem(start, length, BYTES("[Content_Types]")) || memmem(start, length, BYTES("xl/")))
        return "an Excel workbook (xlsx)" FROM_SPREADSHEET;
    return "a zip archive; pipe the table in it through unzip -p";
}

bool encoding_is_utf8(const char *text, size_t length)
{
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    for (size_t step = 1; step && at < length; at += step)
        step = text[at] & 0x80 ? text_sequence_length(text + at) : 1;
    return at == length;
}

char *encoding_mend(const char *text)
{
    /* From 0x80. The rest of the code page is Latin-1, whose bytes are their own code points. */
    static const uint16_t WINDOWS[] = {0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                       0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                       0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                       0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    char *mended = NEW(char, 3 * strlen(text) + 1), *to = mended;
    while (*text) {
        size_t length = text_sequence_length(text);
        unsigned byte = (unsigned char)*text;
        memcpy(to, text, length);
        to += length ? length : text_encode(byte < 0xA0 ? WINDOWS[byte - 0x80] : byte, to);
        text += length ? length : 1;
    }
    return mended;
}
