#!/usr/bin/env bash
# The scripts behind `make tables` and `make tables-check`, in a copy of the tree without corpora.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

copy_tree() {
    mkdir build corpora results
    cp -r "$ROOT/scripts" "$ROOT/experiments" .
    cp "$ROOT/corpora/manifest.txt" corpora
    cp "$BUILD/lzhide" "$BUILD/sample-corpus" build
    echo committed >results/gzips.csv
}

tables() {
    env -u CORPORA -u NO_SAMPLE -u NO_TIMING -u RESUME BUILD=build \
        CORPORA_URL="file://$PWD/nowhere" "$@" scripts/tables.sh
}

test_without_corpora_every_experiment_runs_on_the_sample() {
    copy_tree
    expect 0 "NOT the papers' files" tables
    same "$(ls -A results) $(cat results/gzips.csv)" 'gzips.csv committed'
    absent paper-figures
    grep -q "not the papers' files" build/sample/results/README.md
    local ini name
    for ini in experiments/*.ini; do
        name=$(basename "$ini" .ini)
        [[ -s build/sample/results/$name.csv || -s build/sample/results/timing/$name.csv ]] ||
            die "$name wrote no table"
    done
    [[ -s build/sample/paper-figures/ihzip-figure-11.png ]]
}

test_the_sample_never_stands_in_for_corpora_that_were_asked_for() {
    copy_tree
    expect 2 'out of reach' tables NO_SAMPLE=1
    mkdir mine
    expect 2 'calgary' tables CORPORA=mine
    absent build/sample
}

test_stale_results_fail_the_check() {
    copy_tree
    mkdir results/timing
    echo 1 >results/timing/ihzip-time.csv
    export GIT_CONFIG_GLOBAL=/dev/null
    git init -q
    git add results
    git -c user.name=test -c user.email=test@example.org commit -qm results
    echo 2 >results/timing/ihzip-time.csv
    expect 0 '' scripts/tables-check.sh

    echo changed >results/gzips.csv
    expect 2 'results/gzips.csv' scripts/tables-check.sh
    git add results/gzips.csv
    expect 2 'results/gzips.csv' scripts/tables-check.sh
    git checkout -q HEAD results
    touch results/pattern.csv
    expect 2 'results/pattern.csv' scripts/tables-check.sh
    rm results/pattern.csv experiments/gzips.ini
    expect 2 'gzips.csv \(no experiment writes it' scripts/tables-check.sh
}

run_tests
