#!/usr/bin/env bash
# Times gibbs beside zopfli on the 29 files, one command for each file.
# shellcheck source=scripts/bench/lib.sh
source "$(dirname "$0")/lib.sh"

files=(files/*)

# measure_each NAME COMMAND RUNS: in the command, $f is the file.
measure_each() {
    echo "for f in ${files[*]}; do $2 || exit; done" >each.sh
    measure "$1" 'sh each.sh' "$3"
}

# A small file may hold no payload at a high lambda. It is compressed, and has nothing to extract.
# shellcheck disable=SC2016  # $f belongs to the inner shell
hide_each() {
    local spec=$1 file
    for file in "${files[@]}"; do
        if lzhide capacity -m "$spec" "$file" >nbytes 2>/dev/null; then
            random_bytes "$(<nbytes)" >"$file.payload"
            lzhide embed -m "$spec" -k key -p "$file.payload" "$file" >"$file.gz"
        else
            rm -f "$file.payload"
        fi
    done
    measure_each embed "if [ -e \$f.payload ]; then lzhide embed -m $spec -k key -p \$f.payload \$f
        else lzhide compress -m $spec \$f; fi" 3
    measure_each extract '[ ! -e $f.payload ] || lzhide extract -m gibbs -k key $f.gz' 3
}

heading work 'seconds' '/ zopfli' 'extract / embed'
# shellcheck disable=SC2016
measure_each zopfli 'zopfli -c $f' 2
for lambda in 4 1.2 0; do
    hide_each "gibbs:lambda=$lambda"
    row "embed -m gibbs:lambda=$lambda" "$(calc %.1f "${seconds[embed]}")" \
        "$(ratio embed zopfli)" "$(ratio extract embed)"
done
for work in 'sign -m gibbs -k key' 'compress -m self-embed'; do
    measure_each ours "lzhide $work \$f" 3
    row "${work% -k key}" "$(calc %.1f "${seconds[ours]}")" "$(ratio ours zopfli)" ''
done
