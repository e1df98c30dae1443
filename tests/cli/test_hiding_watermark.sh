#!/usr/bin/env bash
# sign and verify, with every hiding method.
# shellcheck source=tests/cli/hiding.sh
source "$(dirname "$0")/hiding.sh"

export SOURCE_DATE_EPOCH=1700000000
VALID='valid: signed at 2023-11-14T22:13:20Z (1700000000)'

# fails PATTERN: the file on standard input does not verify under $method.
fails() {
    cat >changed
    refused 1 "^lzhide: changed: .*$1" lzhide verify -m "$method" -k key changed
}

test_every_method_signs_with_either_hash() {
    make_inputs
    for method in "${HIDING_METHODS[@]}"; do
        for extension in $(extensions_of "$method"); do
            for hash in sha256 sha1; do
                file=$hash.$extension
                lzhide sign -m "$method" --hmac "$hash" -k key -o "$file" text
                same "$(TZ=Asia/Tokyo lzhide verify -m "$method" -k key "$file")" "$VALID"
                refused 1 'does not hold' lzhide verify -m "$method" -k other.key "$file"
            done
            expect 1 '' cmp -s "sha256.$extension" "sha1.$extension"
            [[ $extension == lzhide ]] || craft unpack "$file" | cmp - text
        done
        for other in "${HIDING_METHODS[@]}"; do
            [[ $other == "$method" ]] || refused 1 "$file" lzhide verify -m "$other" -k key "$file"
        done
    done
    refused 2 'sha256.*sha1' lzhide sign --hmac md5 -k key -o out text
}

test_the_time_of_signing() {
    make_inputs
    signed_at() { lzhide sign -k key text | lzhide verify -k key - | cut -d ' ' -f 4-; }
    lzhide sign -k key text | cmp - <(lzhide sign -k key text)
    same "$(SOURCE_DATE_EPOCH=0 signed_at)" '1970-01-01T00:00:00Z (0)'
    same "$(SOURCE_DATE_EPOCH=253402300799 signed_at)" '9999-12-31T23:59:59Z (253402300799)'
    for epoch in -1 1.5 yesterday 253402300800 18446744073709551617; do
        refused 2 SOURCE_DATE_EPOCH env SOURCE_DATE_EPOCH="$epoch" lzhide sign -k key -o out text
    done
    unset SOURCE_DATE_EPOCH
    before=$(date +%s)
    now=$(signed_at | tr -d '()' | cut -d ' ' -f 2)
    # time() may lag behind the clock that `date` reads by a tick.
    ((before - 1 <= now && now <= $(date +%s)))
}

test_a_text_too_small_is_refused() {
    make_inputs
    for method in "${HIDING_METHODS[@]}"; do
        for nbytes in 0 20; do
            head -c "$nbytes" text >small
            refused 1 'too small to sign' lzhide sign -m "$method" -k key -o out small
            lzhide compress -m "$method" small | fails 'does not hold'
        done
        lzhide compress -m "$method" text | fails 'does not hold'
        fails 'not a gzip' <text
    done
}

test_changes_to_a_gzip_file() {
    make_inputs
    for method in "${DEFLATE_METHODS[@]}"; do
        lzhide sign -m "$method" -k key -o signed.gz text
        craft with_last_stored signed.gz ' and more' | fails 'the file was changed'
        gzip -dc signed.gz | sed '$s/e/E/' | gzip | fails 'the file was changed'
        gzip -dc signed.gz | gzip -9 | fails 'the file was changed'
        gzip -dc signed.gz | lzhide compress -m "$method" - | fails 'the file was changed'
        cat signed.gz <(echo more | gzip) | fails 'another gzip member'
        cat signed.gz <(gzip </dev/null) | fails 'another gzip member'
        cat signed.gz signed.gz | fails 'another gzip member'
        cat <(echo first | gzip) signed.gz | fails 'another gzip member'
        for bytes in more '\0' '\37' '\37\213'; do
            cat signed.gz <(printf %b "$bytes") | fails 'trailing bytes'
        done
        for field in name extra comment crc; do
            craft gzip_fields signed.gz "$field" | fails 'a header was changed'
        done
        craft zip_of signed.gz text | fails 'the file was changed'
    done
}

test_changes_to_a_zip_file() {
    make_inputs
    mkdir folder
    for method in "${DEFLATE_METHODS[@]}"; do
        lzhide sign -m "$method" -k key -o signed.zip text
        for added in doc folder; do
            cp signed.zip added.zip
            zip -q added.zip "$added"
            fails 'one entry, and this has 2' <added.zip
        done
        cp signed.zip edited.zip
        7z rn edited.zip text other >/dev/null
        fails 'the file was changed' <edited.zip
        cp signed.zip edited.zip
        echo 'a comment' | zip -qz edited.zip
        fails 'a header was changed' <edited.zip
        zip -q -9 - text | fails 'the file was changed'
        zip -q -0 - text | fails 'is stored'
        cat signed.zip <(echo more) | fails 'bytes added'
        cat <(echo stub) signed.zip | fails 'bytes added'
        cat signed.zip signed.zip | fails 'bytes added'

        # The name is 30 bytes into the local header, and ends 22 before the end in the central.
        craft flip signed.zip 30 >local.zip
        fails 'a header was changed' <local.zip
        craft flip signed.zip -26 | fails 'the file was changed'
        craft flip local.zip -26 >renamed.zip
        same "$(craft names renamed.zip)" uext
        unzip -tq renamed.zip >/dev/null
        fails 'the file was changed' <renamed.zip
        # The local header's flags, method, CRC and two sizes.
        for offset in 6 8 14 18 22; do
            craft flip signed.zip "$offset" | fails 'a header was changed'
        done
    done
}

test_bytes_after_an_lzhide_file() {
    make_inputs
    method=lzs77
    cat <(lzhide sign -m "$method" -k key text) <(echo more) | fails '5 bytes follow'
}

run_tests
