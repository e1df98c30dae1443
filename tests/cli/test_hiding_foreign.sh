#!/usr/bin/env bash
# inspect, extract and verify on what other programs write, and on damaged files.
# shellcheck source=tests/cli/hiding.sh
source "$(dirname "$0")/hiding.sh"

make_hidden() {
    make_inputs
    lzhide embed -k key -p payload -o hidden.gz text
}

# holds_payload FILE OPTION...
holds_payload() {
    lzhide extract -k key "$@" | cmp - payload
    lzhide inspect "$@" >lines
    grep -q '^end text_bytes=30000 ' lines
    refused 1 'does not hold' lzhide verify -k key "$1"
}

# unreadable PATTERN FILE: all three commands name the file and the cause.
unreadable() {
    expect 2 "^lzhide: $2: .*$1" lzhide inspect "$2"
    refused 2 "^lzhide: $2: .*$1" lzhide extract -k key -o out "$2"
    refused 2 "^lzhide: $2: .*$1" lzhide verify -k key "$2"
}

test_inspect_prints_the_example_of_the_ih_lzss_paper() {
    printf ABBAABBABBAABB | lzhide compress -m ih-lzss - | lzhide inspect - | sed '$d' >lines
    diff lines - <<'END'
gzip member 1 name=""
block fixed last
0 literal 'A'
1 literal 'B'
2 literal 'B'
3 literal 'A'
4 match length=4 offset=4
8 match length=6 offset=7
END
}

test_inspect_reads_every_hiding_method() {
    make_inputs
    for method in "${HIDING_METHODS[@]}"; do
        lzhide sign -m "$method" -k key -o file text
        lzhide inspect -m "$method" file >lines
        grep -q 'text_bytes=30000 ' lines
        (($(wc -l <lines) > 1000))
    done
}

test_gzip_header_fields() {
    make_hidden
    for fields in extra name comment crc extra,name,comment,crc; do
        craft gzip_fields hidden.gz "$fields" >file.gz
        gzip -t file.gz
        holds_payload file.gz
    done
    grep -qx 'gzip member 1 name="old name"' lines
    craft flip file.gz 20 >bad.gz
    unreadable 'bad CRC: the gzip header' bad.gz
    craft flip hidden.gz 2 >bad.gz
    unreadable 'method 9 is not DEFLATE' bad.gz
}

test_several_gzip_members() {
    make_hidden
    cat <(gzip -c doc) <(gzip </dev/null) hidden.gz <(pigz -i -b 32 <doc) >file.gz
    holds_payload file.gz
    same "$(grep -c '^gzip member' lines)" 4
    holds_payload file.gz --entry 3
    refused 1 'nothing is hidden' lzhide extract -k key --entry doc file.gz
    refused 2 "unknown entry '5'" lzhide extract -k key --entry 5 file.gz

    cat hidden.gz <(head -c 512 /dev/zero) >padded.gz
    holds_payload padded.gz
    grep -qx 'trailing bytes=512' lines
    cat hidden.gz hidden.gz >two.gz
    refused 2 'members 1 and 2 .* --entry' lzhide extract -k key two.gz
    holds_payload two.gz --entry 2
}

test_zip_features() {
    make_hidden
    for features in descriptor zip64 comment descriptor,zip64,comment; do
        craft zip_of hidden.gz 'carpeta/día.txt' "$features" >file.zip
        unzip -tq file.zip >/dev/null
        holds_payload file.zip --entry 'carpeta/día.txt'
    done
    craft zip_of hidden.gz text | cat <(echo 'a program that unpacks the rest') - >stub.zip
    holds_payload stub.zip
    zip -qA stub.zip
    holds_payload stub.zip
    craft zip_of hidden.gz text overlap >overlap.zip
    expect 2 'entries overlap' lzhide inspect overlap.zip
}

test_zip_files_of_other_tools() {
    make_inputs
    zip -q - text | cat >streamed.zip
    zip -q -fz forced64.zip text
    7z a 7z.zip text >/dev/null
    "$PYTHON" -m zipfile -c python.zip text
    pigz -K -c text >pigz.zip
    for file in *.zip; do
        same "$(lzhide inspect "$file" | tail -n 1 | cut -d ' ' -f 2)" text_bytes=30000
        refused 1 'nothing is hidden' lzhide extract -k key "$file"
        refused 1 'does not hold' lzhide verify -k key "$file"
    done
    { printf 'PK\5\6' && head -c 18 /dev/zero; } >none.zip
    refused 1 'holds no file' lzhide extract -k key none.zip
    refused 1 'this has 0' lzhide verify -k key none.zip
}

test_several_zip_entries() {
    make_inputs
    lzhide embed -k key -p payload -o file.zip text
    mkdir folder
    cp doc folder/stored
    cp doc 1
    zip -q -r -0 file.zip folder
    zip -q file.zip 1
    holds_payload file.zip
    grep -qx 'zip entry 2 name="folder/" folder' lines
    grep -qx '0 bytes length=20000' lines
    holds_payload file.zip --entry text
    same "$(grep -c '^zip entry' lines)" 1
    same "$(lzhide inspect --entry 1 file.zip | sed -n 1p)" 'zip entry 4 name="1"'
    refused 1 'a folder' lzhide extract -k key --entry 2 file.zip
    refused 1 'stored' lzhide extract -k key --entry folder/stored file.zip
    refused 2 "did you mean 'text'" lzhide extract -k key --entry test file.zip

    zip -q -P password file.zip doc
    lzhide extract -k key file.zip | cmp - payload
    refused 2 "entry 'doc': it is encrypted" lzhide extract -k other.key file.zip

    lzhide embed -m lzs77 -k key -p payload -o file.lzhide text
    refused 2 'no entries' lzhide extract -m lzs77 -k key --entry 1 file.lzhide
    refused 2 'no entries' lzhide inspect --entry 1 file.lzhide
}

test_what_cannot_be_read_is_named() {
    make_inputs
    zip -q -P password old.zip text
    7z a -ppassword -mem=AES256 aes.zip text >/dev/null
    unreadable encrypted old.zip
    unreadable encrypted aes.zip
    for compression in bzip2 LZMA Deflate64 PPMd; do
        7z a -mm="$compression" "$compression.zip" text >/dev/null
        unreadable "\($compression\) is not DEFLATE" "$compression.zip"
    done
    prose 400000 >long
    zip -q -0 -s 64k split.zip long
    unreadable 'several parts' split.zip
    expect 2 'not a gzip, ZIP or lzhide file' lzhide inspect text
}

test_cut_files_and_bad_checksums() {
    make_hidden
    lzhide embed -k key -p payload -o hidden.zip text
    for file in hidden.gz hidden.zip; do
        for nbytes in 2 9 10 40 3000 -9 -8 -1; do
            head -c "$nbytes" "$file" >short
            unreadable 'cut short' short
        done
    done
    craft flip hidden.gz -8 >crc.gz
    unreadable 'bad CRC' crc.gz
    craft flip hidden.gz -4 >length.gz
    unreadable 'bad length' length.gz
    craft zip_of crc.gz text >crc.zip
    unreadable 'bad CRC' crc.zip
    zip -q -0 stored.zip text
    craft flip stored.zip 1000 >crc.zip
    unreadable 'bad CRC' crc.zip
}

test_odd_and_broken_deflate_streams() {
    make_inputs
    "$PYTHON" -B "$ROOT/tests/cli/odd_deflate.py"
    for file in good-*.gz; do
        lzhide decompress "$file" | cmp - "${file%.gz}"
        lzhide inspect "$file" >"$file.lines"
        for method in "${DEFLATE_METHODS[@]}"; do
            refused 1 'nothing is hidden' lzhide extract -m "$method" -k key "$file"
            refused 1 'does not hold' lzhide verify -m "$method" -k key "$file"
        done
    done
    same "$(grep -lx '1 match length=258 offset=1' good-258-*.lines | wc -l)" 2
    same "$(grep ^block good-empty-blocks.gz.lines | xargs)" \
        'block stored block fixed block fixed last'
    unreadable over-subscribed bad-over-subscribed.gz
    unreadable over-subscribed bad-over-subscribed-distances.gz
    unreadable 'reserved length' bad-reserved-length.gz
    unreadable 'reserved distance' bad-reserved-distance.gz
    unreadable 'reserved type' bad-reserved-type.gz
    unreadable 'before the start' bad-before-the-start.gz
    unreadable 'lengths disagree' bad-stored-lengths.gz
}

run_tests
