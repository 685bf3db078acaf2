#!/usr/bin/env bats

load helpers

@test "the fuzzers' seeds, and the inputs that once broke a parser, break none" {
    for folder in "$TESTS"/fuzz/inputs/*; do
        replay "$(basename "$folder")" "$folder"/*
    done
}
