#!/usr/bin/env bash
# Usage: run.sh [SECONDS [TARGET...]]
# Fuzzes each target of targets.c under ASan and UBSan, for 300 s by default, with a job on each core. What breaks
# one is left in build-fuzz/found/TARGET; once it is mended, keep a small such file in inputs/TARGET.
set -euo pipefail
cd "$(dirname "$0")/../.."
seconds=${1:-300}
targets=${*:2}
: "${targets:=mop xgboost lightgbm catboost onnx nodes lp mps opb table infix solution arguments records}"

flags='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
BUILD=build-fuzz CONFIGURE="CC=clang CFLAGS='$flags'" ./bootstrap -s fuzz
root=$PWD
cd build-fuzz

# sow TARGET FOLDER PATTERN: takes the small files of that name for seeds, unpacked.
sow() {
    mkdir -p "corpus/$1" "found/$1"
    find "$2" -type f -name "$3" -size -40k | while read -r file; do
        gzip -dcf "$file" >"corpus/$1/$(cksum <"$file" | cut -d ' ' -f 1)" 2>/dev/null || true
    done
}

# The readers' tests write most of their fixtures as they run.
if [ ! -d written ]; then
    mkdir written
    PATH=$PWD/bin:$PATH TMPDIR=$PWD/written bats --no-tempdir-cleanup \
        "$root"/tests/{format,lp2mop,sol2csv,sr2minlp,table}.bats >/dev/null
    for library in xgboost lightgbm catboost; do sow $library "$root/tests/fixtures/$library" '*.[jtu][sxb][otj]*'; done
    sow onnx "$root/tests/fixtures" '*.onnx.gz'
    sow nodes "$root/tests/fixtures" '*.nodes.csv.gz'
    for folder in written "$root/tests/fixtures"; do
        for format in mop lp mps opb; do sow $format "$folder" "*.$format"; done
    done
    sow lp written '*.pip'
    sow table written '*.csv'
    sow solution written '*.sol'
fi
for target in $targets; do
    mkdir -p "corpus/$target" "found/$target"
    [ ! -d "$root/tests/fuzz/inputs/$target" ] || sow "$target" "$root/tests/fuzz/inputs/$target" '*'
done

# shellcheck disable=SC2016
echo "$targets" | xargs -n 1 -P "$(nproc)" sh -c '
    MOP_FUZZ_TARGET=$1 tests/fuzz/fuzzer -max_total_time="$0" -max_len=16384 -timeout=10 -rss_limit_mb=2048 \
        -fork=1 -ignore_crashes=1 -artifact_prefix="found/$1/" "corpus/$1" 2>"$1.log"
    echo "$1: $(grep "^#" "$1.log" | tail -n 1)"' "$seconds"
! find found -type f ! -name 'slow-unit-*' | grep .
