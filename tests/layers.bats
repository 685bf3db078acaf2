#!/usr/bin/env bats
# The lint of the library's layers, on a small library that breaks one rule at a time.

load helpers

# library: two layers, of which the upper calls the lower.
library() {
    mkdir -p lib/low lib/high
    printf '%s\n' 'low low.h' 'high high.h low' 'only ^secret low/' 'globals low/state' >lib/layers
    printf '/* lib/low counts. */\nint low(void);\nint secret(void);\n' >lib/low/low.h
    printf '/* lib/high counts on. */\nint high(void);\n' >lib/high/high.h
    printf '#include "low/low.h"\nint low(void) { return secret(); }\n' >lib/low/low.c
    printf 'static int count;\nint secret(void) { return count++; }\n' >lib/low/state.c
    printf '#include "low/low.h"\nint high(void) { return low() + 1; }\n' >lib/high/high.c
}

lint() {
    for file in lib/*/*.c; do cc -Ilib -c "$file" -o "${file%c}o"; done
    "$TESTS/lint/layers.sh" lib lib
}

@test "a library that keeps to its layers passes" {
    library
    run -0 lint
    [ -z "$output" ]
}

@test "a call up the layers is found, even where no include shows it" {
    library
    printf 'int high(void);\nint up(void) { return high(); }\n' >lib/low/up.c
    run -1 lint
    [ "$output" = 'lib/low/up.c: uses high of high, which is not among the layers below it' ]
}

@test "an include up the layers is found, even where no symbol shows it" {
    library
    echo '#include "high/high.h"' >>lib/low/low.h
    run -1 lint
    [[ $output == 'lib/low/low.h: uses high/high.h of high'* ]]
}

@test "a private symbol, and a global variable, stay in their modules" {
    library
    printf 'int secret(void);\nstatic int calls;\nint pry(void) { return secret() + calls++; }\n' >lib/high/pry.c
    run -1 lint
    [[ $output == *'pry.c: uses secret, which is only for low/'* ]]
    [[ $output == *'pry.c: has the global variable calls'* ]]
}

@test "the table has every folder, and no cycle" {
    library
    mkdir lib/new
    echo 'int new_one(void);' >lib/new/new.h
    sed -i 's/^low low.h/& high/' lib/layers
    run -1 lint
    [[ $output == *'lib/new: is not in lib/layers'* ]]
    [[ $output == *'low builds on high, which does not come before it'* ]]
}

@test "a folder says what it is for, and stays small" {
    library
    echo 'int high(void);' >lib/high/high.h
    for n in {1..21}; do echo "int part$n(void);" >"lib/low/part$n.h"; done
    run -1 lint
    [[ $output == *'lib/high/high.h: must open by saying what lib/high is for'* ]]
    [[ $output == *'lib/low: has 23 modules'* ]]
}
