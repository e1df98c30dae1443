#!/usr/bin/env bash
# Times a sweep of 1,000 small files x 12 settings on one thread and on two, and prints the ratio.
# Beside it stands the most that this machine allows: two one-thread sweeps at once against one.
# Then it compares the peak memory of sweeps over 1,000 and 100,000 files.
# Usage: scripts/bench/scaling.sh [RUNS], from the top folder, on a machine with nothing else to do.
set -euo pipefail
export LC_ALL=C

PATH=$(cd "${BUILD:-build}" && pwd):$PATH
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# Pieces of 4,000 bytes of this project's own source.
mkdir "$folder/files"
for _ in {1..8}; do find src -name '*.[ch]' | sort | xargs cat; done >"$folder/source"
cd "$folder"
head -c 4000000 source | split -b 4000 -d -a 3 - files/

sweep='lzhide sweep -m ih-lzss:len_th=1..6:code=tree,radix files'
$sweep --dry-run
# The three take turns, so that a slow spell of the machine hits them alike.
for ((run = 0; run < ${1:-9}; run++)); do
    hyperfine --style none --runs 1 --export-csv times.csv \
        -n one "$sweep -j 1 -o one.csv" -n two "$sweep -j 2 -o two.csv" \
        -n both "$sweep -j 1 -o a.csv & $sweep -j 1 -o b.csv && wait \$!"
    awk -F, '{ seconds[$1] = $4 } END {
        print seconds["one"], seconds["one"] / seconds["two"], 2 * seconds["one"] / seconds["both"]
    }' times.csv
done >rounds
cmp one.csv two.csv

median() {
    cut -d ' ' -f "$1" rounds | sort -g |
        awk '{ at[NR] = $1 } END { printf "%.2f (%.2f to %.2f)", at[int((NR + 1) / 2)], at[1], at[NR] }'
}
echo "seconds on one thread: $(median 1)"
echo "speed-up on two threads: $(median 2)"
echo "speed-up of two separate sweeps: $(median 3)"

mkdir many
head -c 1000000 source | split -b 10 -d -a 5 - many/
for inputs in files many; do
    command time -f %M -o "$inputs.kib" lzhide sweep -m gzips --summary -o "$inputs.csv" "$inputs"
done
echo "peak memory: $(<files.kib) KiB for 1,000 files, $(<many.kib) KiB for 100,000"
