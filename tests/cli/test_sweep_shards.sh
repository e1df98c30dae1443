#!/usr/bin/env bash
# sweep --shard and merge.
# shellcheck source=tests/cli/sweeps.sh
source "$(dirname "$0")/sweeps.sh"

# shards N COMMAND...: writes part1.csv to partN.csv.
shards() {
    rm -f part*.csv
    for k in $(seq "$1"); do
        "${@:2}" --shard "$k/$1" -o "part$k.csv"
    done
}

test_the_parts_join_into_the_single_machine_output() {
    texts 3
    odd_texts
    local sweep=(lzhide sweep -m 'ih-lzss:len_th=1,3' -m zlib --seeds 2 texts odd)
    "${sweep[@]}" >whole.csv
    for n in 1 2 5; do
        shards "$n" "${sweep[@]}"
        # shellcheck disable=SC2046
        lzhide merge $(seq -f 'part%g.csv' "$n" -1 1) | cmp - whole.csv
    done
    for format in csv table json markdown latex; do
        lzhide merge --summary --format $format part*.csv |
            cmp - <("${sweep[@]}" --summary --format $format)
    done
}

test_profiles_and_empty_shards_join_too() {
    texts 2
    shards 4 lzhide profile -m lzs77 --seeds 2 texts
    same "$(wc -l <part4.csv)" 1
    lzhide merge part*.csv | cmp - <(lzhide profile -m lzs77 --seeds 2 texts)
}

test_the_inputs_may_lie_elsewhere_on_another_machine() {
    texts 3
    mkdir there
    cp -r texts there
    lzhide sweep --shard 1/2 texts >part1.csv
    lzhide sweep --shard 2/2 -C there -j 3 texts | lzhide merge part1.csv - |
        cmp - <(lzhide sweep texts)
}

test_shards_get_equal_work_from_unequal_files() {
    mkdir texts
    for i in $(seq 24); do
        prose $((i % 4 ? 1000 : 20000)) "$i" >"texts/$((10 + i))"
    done
    shards 3 lzhide sweep -m gzips texts
    for k in 1 2 3; do
        same "$(cells "part$k.csv" input_bytes | awk -v RS=' ' '{ n += $1 } END { print n }')" 46000
    done
}

test_a_missing_doubled_or_foreign_part_is_named() {
    texts 4
    lzhide sweep --shard 2/3 -m gzips:level=2 texts >settings.csv
    lzhide sweep --shard 2/3 -m gzips texts/{1,2,3}.txt >inputs.csv
    lzhide sweep --shard 2/4 -m gzips texts >count.csv
    lzhide sweep -m gzips texts >whole.csv
    shards 3 lzhide sweep -m gzips texts
    cp part2.csv copy.csv
    echo kept >out.csv
    refuses() {
        expect 2 "$1" lzhide merge -o out.csv "${@:2}"
    }
    refuses 'shard 2/3 is missing' part1.csv part3.csv
    refuses 'shards 1/3, 3/3 are missing' part2.csv
    refuses 'copy.csv: shard 2/3 is doubled: part2.csv' part*.csv copy.csv
    refuses 'settings.csv: from another sweep.*other settings' part{1,3}.csv settings.csv
    refuses 'inputs.csv: from another sweep.*other inputs' part{1,3}.csv inputs.csv
    refuses 'count.csv: .*number of shards' part{1,3}.csv count.csv
    refuses 'whole.csv: not a part' whole.csv
    refuses 'lost.csv: No such file' part1.csv lost.csv
    same "$(cat out.csv)" kept
    expect 2 'would overwrite an input' lzhide merge -o part1.csv part*.csv
}

test_a_damaged_part_is_named() {
    texts 6
    shards 2 lzhide sweep -m gzips texts
    sed '$d' part2.csv >bad.csv
    expect 2 'bad.csv: shard 2/2 is incomplete' lzhide merge part1.csv bad.csv
    head -c -20 part2.csv >bad.csv
    expect 2 'bad.csv: line 4' lzhide merge part1.csv bad.csv
    sed '2s/,ok,/,failed,/' part2.csv >bad.csv
    expect 2 'bad.csv: line 2: the row is not as it was written' lzhide merge part1.csv bad.csv
    sed 2p part2.csv >bad.csv
    expect 2 'bad.csv: line 3: the row is doubled' lzhide merge part1.csv bad.csv
    sed 's/,v1-/,v2-/' part2.csv >bad.csv
    expect 2 'later version' lzhide merge part1.csv bad.csv
    same "$(cat stdout)" ''
}

test_a_part_may_have_been_through_another_system() {
    texts 4
    shards 2 lzhide sweep -m gzips texts
    lzhide merge part*.csv >whole.csv
    { printf '\xef\xbb\xbf' && sed 's/$/\r\n\r/; 1s/.*/\U&/' part1.csv; } >windows.csv
    iconv -t UTF-16 part2.csv >wide.csv
    lzhide merge windows.csv wide.csv | cmp - whole.csv
}

test_a_finished_shard_redoes_only_its_failed_rows() {
    texts 3
    gate_tool
    touch break/2.txt
    local sweep=(lzhide sweep --tools gate.ini -m gate --shard 1/1 -o part.csv texts)
    expect 2 '1 of 3 rows failed' "${sweep[@]}"
    expect 2 '1 of 3 rows failed' lzhide merge part.csv
    same "$(cells stdout status)" 'ok failed ok'
    rm break/2.txt calls
    "${sweep[@]}" --resume
    same "$(cat calls)" 2.txt
    expect 0 '' lzhide merge part.csv
}

test_a_shard_leaves_the_presentation_to_merge() {
    texts 1
    expect 2 "to 'lzhide merge'" lzhide sweep --shard 1/2 --summary texts
    expect 2 "to 'lzhide merge'" lzhide sweep --shard 1/2 -o part.json texts
}

run_tests
