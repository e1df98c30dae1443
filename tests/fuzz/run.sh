#!/usr/bin/env bash
# Runs fuzz targets one after another, and goes on after one that fails.
# Usage: tests/fuzz/run.sh BUILD SECONDS TARGET..., from the top folder; `make fuzz` does so.
set -u

build=$1 seconds=$2
shift 2
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "FUZZ_SECONDS is '$seconds', not a whole number above 0" >&2
    exit 2
fi
for target in "$@"; do
    if [[ ! -f tests/fuzz/target_$target.c ]]; then
        echo "no fuzz target is named '$target'; tests/fuzz/README.md lists them" >&2
        exit 2
    fi
done

status=0
for target in "$@"; do
    folder=$build/$target
    mkdir -p "$folder/corpus" "$folder/scratch"
    echo "fuzzing $target for $seconds s; the log is $folder/log"
    if FUZZ_TARGET=$target FUZZ_SEEDS=$folder/corpus TMPDIR=$folder/scratch "$build/driver" \
        -max_total_time="$seconds" -max_len=8192 -len_control=20 -timeout=30 \
        -print_final_stats=1 -artifact_prefix="$folder/" "$folder/corpus" \
        >"$folder/log" 2>&1 </dev/null; then
        echo "ok    $target: $(grep DONE "$folder/log")"
    else
        echo "FAIL  $target"
        grep -v '^#[0-9]' "$folder/log" | tail -n 60
        status=1
    fi
    rm -rf "$folder/scratch"
done
exit "$status"
