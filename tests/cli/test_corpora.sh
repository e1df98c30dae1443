#!/usr/bin/env bash
# scripts/corpora.sh, with a manifest of our own files and a folder for the server.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

corpora() {
    CORPORA_MANIFEST=$PWD/manifest CORPORA_URL=file://$PWD/server "$ROOT/scripts/corpora.sh" "$@"
}

make_originals() {
    local path
    mkdir -p original/{calgary,canterbury,dna,large} server
    prose 3000 1 >original/calgary/unix
    prose 3000 2 | sed 's/\.$/.\r/' >original/canterbury/dos
    printf ACGTTTAACG >original/dna/mito
    prose 3000 3 >original/large/bible.txt
    for path in calgary/unix canterbury/dos dna/mito large/bible.txt; do
        echo "$path $(wc -c <"original/$path") $(sha256sum <"original/$path" | cut -c 1-64)" \
            "$(tr -d '\r\n' <"original/$path" | sha256sum | cut -c 1-12)"
    done >manifest
}

serve_archives() {
    tar -czf server/calgary.tar.gz -C original/calgary unix
    tar -czf server/cantrbry.tar.gz -C original/canterbury .
    tar -czf server/large.tar.gz -C original/large bible.txt
    printf '>a genome\nACGTT\nTAACG\n' >server/chrmt.fsa
}

test_archives_are_unpacked_and_then_not_needed() {
    make_originals
    serve_archives
    expect 0 'downloading 4 of 4' corpora fetch 'my corpora'
    diff -r original 'my corpora'
    rm -r server
    expect 0 '' corpora fetch 'my corpora'
    same "$(cat stderr)" ''
}

test_plain_files_replace_a_bad_or_missing_archive() {
    make_originals
    cp -r original/* server
    echo other >unix
    tar -czf server/calgary.tar.gz unix
    expect 0 "calgary/unix, as downloaded: its SHA-256 is not" corpora fetch got
    diff -r original got
}

test_a_wrong_download_is_not_kept() {
    make_originals
    cp -r original/* server
    tr -d '\r' <original/canterbury/dos >server/canterbury/dos
    expect 2 'canterbury/dos, as downloaded: its line ends' corpora fetch got
    absent got/canterbury/dos
}

test_out_of_reach_has_a_status_of_its_own() {
    make_originals
    expect 1 'could not download calgary/unix and 3 more' corpora fetch got
    same "$(ls -A got)" ''
}

test_a_check_names_each_file_and_the_cause() {
    make_originals
    expect 0 '' corpora check original
    sed -i 's/$/\r/' original/calgary/unix
    sed -i 's/\r//' original/canterbury/dos
    printf ACGTTTAACC >original/dna/mito
    rm original/large/bible.txt
    expect 2 'calgary/unix: its line ends have been converted' corpora check original
    grep -q 'canterbury/dos: its line ends have been converted' stderr
    grep -q 'dna/mito: its SHA-256 is not' stderr
    grep -q 'large/bible.txt: missing' stderr
}

test_bad_arguments() {
    make_originals
    expect 2 'nowhere: no such folder' corpora check nowhere
    expect 2 'no folder calgary' corpora check server
    expect 2 "the manifest has no 'calgry'" corpora check original calgry
    expect 2 usage corpora get original
}

run_tests
