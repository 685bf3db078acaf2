#!/bin/sh
# Runs the tests of the threaded engines under ThreadSanitizer, in a build folder of its own.
set -eu
cd "$(dirname "$0")/.."
export TSAN_OPTIONS='halt_on_error=1 exitcode=70' MOP_TEST_EFFORT=0.2
export BUILD=build-races CONFIGURE="CFLAGS='-O1 -g -fsanitize=thread'"
./bootstrap all
cd "$BUILD"
make check VERBOSE=1 TESTS='tests/unit/contexts tests/unit/engines tests/unit/constraints tests/unit/groups tests/unit/links tests/groups.bats tests/unit/spatial tests/mopsolve.bats tests/shards.bats tests/symreg.bats'
