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

# Pieces of 1,000 bytes of this project's own source.
mkdir "$folder/files"
for _ in 1 2 3 4; do find src -name '*.[ch]' | sort | xargs cat; done >"$folder/source"
cd "$folder"
head -c 1000000 source | split -b 1000 -d -a 3 - files/

sweep='lzhide sweep -m ih-lzss:len_th=1..6:code=tree,radix files'
$sweep --dry-run
hyperfine --warmup 1 --runs "${1:-5}" --export-csv times.csv \
    -n 'one thread' "$sweep -j 1 -o one.csv" \
    -n 'two threads' "$sweep -j 2 -o two.csv" \
    -n 'two sweeps at once' "$sweep -j 1 -o a.csv & $sweep -j 1 -o b.csv && wait \$!"
cmp one.csv two.csv
awk -F, '{ median[NR - 1] = $4 } END {
    printf "\ntwo threads are %.2f times as fast as one; two separate sweeps reach %.2f\n",
        median[1] / median[2], 2 * median[1] / median[3] }' times.csv

mkdir many
head -c 1000000 source | split -b 10 -d -a 5 - many/
for inputs in files many; do
    command time -f %M -o "$inputs.kib" lzhide sweep -m gzips --summary -o "$inputs.csv" "$inputs"
done
echo "peak memory: $(<files.kib) KiB for 1,000 files, $(<many.kib) KiB for 100,000"
