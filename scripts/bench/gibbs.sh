#!/usr/bin/env bash
# Times gibbs beside zopfli on the 29 files, one command for each file. The commands take turns
# file by file, so that a slow spell of the machine hits them alike.
# shellcheck source=scripts/bench/lib.sh
source "$(dirname "$0")/lib.sh"

LAMBDAS=(4 1.2 0)

# add NAME COMMAND: adds the command's time to seconds[NAME].
add() {
    measure once "$2" 2
    seconds[$1]=$(calc %f "${seconds[$1]:-0} + ${seconds[once]}")
}

for file in files/*; do
    add zopfli "zopfli -c $file"
    add 'sign -m gibbs' "lzhide sign -m gibbs -k key $file"
    add 'compress -m self-embed' "lzhide compress -m self-embed $file"
    for lambda in "${LAMBDAS[@]}"; do
        spec=gibbs:lambda=$lambda
        # At a high lambda a small file may hold no payload, and is only compressed.
        if ! nbytes=$(lzhide capacity -m "$spec" "$file" 2>/dev/null); then
            add "embed $lambda" "lzhide compress -m $spec $file"
            continue
        fi
        random_bytes "$nbytes" >payload
        lzhide embed -m "$spec" -k key -p payload "$file" >hidden
        add "embed $lambda" "lzhide embed -m $spec -k key -p payload $file"
        add "extract $lambda" 'lzhide extract -m gibbs -k key hidden'
    done
done

heading work seconds '/ zopfli' 'extract / embed'
for lambda in "${LAMBDAS[@]}"; do
    row "embed -m gibbs:lambda=$lambda" "$(calc %.1f "${seconds[embed $lambda]}")" \
        "$(ratio "embed $lambda" zopfli)" "$(ratio "extract $lambda" "embed $lambda")"
done
for work in 'sign -m gibbs' 'compress -m self-embed'; do
    row "$work" "$(calc %.1f "${seconds[$work]}")" "$(ratio "$work" zopfli)" ''
done
