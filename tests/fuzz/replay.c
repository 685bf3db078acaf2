/* replay TARGET FILE...: runs a target of targets.h on each file. */
#include "targets.h"

int main(int argc, char **argv)
{
    if (argc < 3 || !target_choose(argv[1]))
        return 2;
    for (int i = 2; i < argc; i++)
        target_run(argv[i]);
    return 0;
}
