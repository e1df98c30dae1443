#!/usr/bin/env bash
# Programs from different compilers and options must write the same files, and read each other's.
# Usage: PROGRAMS=/A/lzhide:/B/lzhide same_files.sh
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

IFS=: read -ra programs <<<"${PROGRAMS:?}"
((${#programs[@]} > 1)) || die "PROGRAMS must name two or more"

make_inputs() {
    { prose 120000 && head -c 9000 /dev/zero && cat "$ROOT"/src/base/*.c; } >text
    prose 900 2 >payload
    echo 'one key for all' >key
}

test_hidden_files_are_equal_and_cross_over() {
    local spec writer reader
    make_inputs
    for spec in gibbs gibbs:lambda={0,0.9,1.5} ih-lzss:len_th=5:code=radix gzips lzs77; do
        rm -f first
        for writer in "${programs[@]}"; do
            "$writer" embed -m "$spec" -k key -p payload text >file
            [[ -e first ]] || cp file first
            cmp first file
        done
        for reader in "${programs[@]}"; do
            "$reader" extract -m "$spec" -k key first | cmp - payload
        done
    done
}

test_sweeps_are_equal() {
    local program
    make_inputs
    for program in "${programs[@]}"; do
        "$program" sweep -m gibbs -m self-embed -m idbe text >rows
        [[ -e first ]] || cp rows first
        cmp first rows
    done
}

run_tests
