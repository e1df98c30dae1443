#!/usr/bin/env bash
# Runs the commands of docs/guide.md, as they stand on the page, on a folder of texts.
# shellcheck source=tests/cli/sweeps.sh
source "$(dirname "$0")/sweeps.sh"

test_the_guide_leads_from_a_folder_to_a_table_and_a_figure() {
    mkdir texts
    prose 9000 1 >texts/book.txt
    prose 4000 2 >'texts/my notes, 2.txt'
    awk '/^```/ { is_code = $0 == "```sh"; next } is_code' "$ROOT/docs/guide.md" >guide.sh
    bash -e -o pipefail guide.sh >shown
    grep -q '^(total) ' shown
    same "$(grep -c '^\(ih-lzss\|gzips\) .*&' table.tex)" 6
    grep -q '"sha256"' record.json
    for figure in *.png *.pdf; do
        head -c 4 "$figure" | grep -Eaq 'PNG|PDF'
    done
    # Every file that the page says is written has been.
    grep -Eo -- '-o [a-z_]+\.[a-z]+' "$ROOT/docs/guide.md" | cut -c4- | xargs ls >/dev/null
}

run_tests
