#!/usr/bin/env bash
# Peak memory of the window methods on 1 GB, beyond what they read and write.
# shellcheck source=scripts/bench/lib.sh
source "$(dirname "$0")/lib.sh"

mib_of() {
    stat -c %s "$@" | awk '{ sum += $1 } END { printf "%.1f", sum / 1048576 }'
}

# report LABEL FILES COMMAND...: FILES are those that the command reads and writes.
report() {
    local label=$1 peak files
    read -ra files <<<"$2"
    peak=$(peak_mib "${@:3}")
    row "$label" "$(calc %.0f "$(stat -c %s large) / 1e6")" "$(mib_of "${files[@]}")" "$peak" \
        "$(calc %.1f "$peak - $(mib_of "${files[@]}")")"
}

heading command 'text (MB)' 'input and output (MiB)' 'peak (MiB)' 'beyond them (MiB)'
# The copies lie further apart than a window, so each holds what one does.
while read -r spec ncopies; do
    for ((i = 0; i < ncopies; i++)); do cat joined; done >large
    random_bytes $((ncopies * $(lzhide capacity -m "$spec" joined) * 99 / 100)) >payload
    report "embed -m $spec" 'large payload hidden.gz' \
        lzhide embed -m "$spec" -k key -p payload -o hidden.gz large
    report "extract -m $spec" 'hidden.gz back' lzhide extract -m "$spec" -k key -o back hidden.gz
    cmp payload back
done <<'END'
ih-lzss 166
gzips 166
gibbs:lambda=1.2 17
END
