#!/usr/bin/env bash
# Times the experiments of `make tables` on two threads, timing tables aside, beside gzip -9.
# shellcheck source=scripts/bench/lib.sh
source "$(dirname "$0")/lib.sh"

papers=() beyond=()
for experiment in "$ROOT"/experiments/*.ini; do
    if grep -Eq '^method *=.*(gibbs|self-embed)' "$experiment"; then
        beyond+=("$experiment")
    else
        papers+=("$experiment")
    fi
done

time_experiments() {
    command time -f %e -o seconds.txt lzhide run --jobs 2 --no-timing --corpora "$CORPORA" \
        --output out "${@:2}" >/dev/null
    seconds[run]=$(<seconds.txt)
    row "$1" "$(calc %.0f "${seconds[run]}")" "$(calc %.0f "${seconds[run]} / ${seconds[gzip]}")"
}

measure gzip 'gzip -9 -c joined'
heading experiments seconds '/ gzip -9 on the files joined'
time_experiments 'without gibbs or self-embed' "${papers[@]}"
time_experiments 'with them' "${beyond[@]}"
