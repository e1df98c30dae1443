#!/usr/bin/env bash
# dict build, dict seal and dict open.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

FORMATS=$ROOT/tests/formats/baselines

test_build_agrees_with_sort_and_uniq() {
    export LC_ALL=C
    prose 20000 >one
    cp "$ROOT/LICENSE" two
    {
        echo 'lzhide dictionary 1'
        grep -ohE '[A-Za-z]{2,}' one two | sort | uniq -c | sort -k1,1nr -k2,2 | awk '{print $2}'
    } >expected
    lzhide dict build one two | cmp - expected
    lzhide dict build - one <two | cmp - expected
}

test_build_takes_a_text_without_words() {
    echo '1 + 2 = x' >sum
    lzhide dict build -o dict sum
    same "$(cat dict)" 'lzhide dictionary 1'
    lzhide compress -m idbe:dict=dict sum | lzhide decompress -m idbe:dict=dict - | cmp - sum
}

test_build_writes_nothing_after_a_bad_file() {
    prose 100 >text
    expect 2 'lost: No such file' lzhide dict build -o dict text lost
    absent dict
    expect 2 'input' lzhide dict build -o text text
}

test_a_dictionary_saved_on_windows_is_the_same_dictionary() {
    prose 3000 >text
    lzhide dict build -o dict text
    lzhide compress -m star:dict=dict -o packed text
    sed 's/$/\r/' dict | iconv -f UTF-8 -t UTF-16 >saved
    lzhide decompress -m star:dict=saved packed | cmp - text
}

test_sealed_files_open_only_whole_and_under_their_key() {
    echo one >key
    echo two >other
    prose 50000 >plain
    lzhide dict seal -k key -o sealed plain
    lzhide dict open -k key - <sealed | cmp - plain
    expect 1 '' cmp sealed <(lzhide dict seal -k key plain)
    expect 1 'sealed: .*the key is wrong' lzhide dict open -k other -o out sealed
    head -c -1 sealed >short
    expect 1 'fragment 4 is cut short' lzhide dict open -k key short
    same "$(wc -c <stdout)" 0
    expect 2 "plain: not a file that 'lzhide dict seal' wrote" lzhide dict open -k key -o out plain
    expect 2 'dict open' lzhide compress -m idbe:dict=sealed -o out plain
    expect 2 'input' lzhide dict seal -k key -o key plain
    absent out
}

test_version_1_files() {
    lzhide dict build "$FORMATS/key-document.txt" | cmp - "$FORMATS/words-1.dict"
    lzhide dict open -k "$FORMATS/test.key" "$FORMATS/words-1.sealed" | cmp - "$FORMATS/words-1.dict"
}

run_tests
