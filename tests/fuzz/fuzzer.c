/* libFuzzer's entry, to the target of targets.h that MOP_FUZZ_TARGET names. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *name = getenv("MOP_FUZZ_TARGET");
    if (!target_spare_file() && !(name && target_choose(name)))
        abort();
    FILE *file = fopen(target_spare_file(), "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    target_run(target_spare_file());
    return 0;
}
