#!/usr/bin/env bash
# Downloads and checks the corpus files of corpora/manifest.txt.
#
# Usage: corpora.sh fetch|check DIR [NAME]...
#
# A NAME is a folder or a file of the manifest; the default is all that the experiments read.
# `fetch` downloads what DIR lacks. CORPORA_URL replaces every public source by one address, which
# holds either the archives (calgary.tar.gz, ..., chrmt.fsa) or the files (calgary/bib, ...).
# Exit 0: all is there and right. 1: some could not be downloaded. 2: anything else.
set -u -o pipefail

MANIFEST=${CORPORA_MANIFEST:-$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../corpora/manifest.txt}
ARCHIVES_URL=${CORPORA_URL:-https://corpus.canterbury.ac.nz/resources}
GENOME_URL=${CORPORA_URL:-https://downloads.yeastgenome.org/sequence/S288C_reference/chromosomes/fasta}
FILES_URL=${CORPORA_URL:-https://raw.githubusercontent.com/pfalcon/canterbury-corpus/c380ef9}

declare -A size_of sum_of bare_sum_of unreachable unpacked
wanted=()

say() {
    echo "corpora: $*" >&2
}

stop() {
    say "$@"
    exit 2
}

read_manifest() {
    local name path size sum bare_sum count
    [[ -r $MANIFEST ]] || stop "$MANIFEST: cannot read the manifest"
    for name; do
        count=${#wanted[@]}
        while read -r path size sum bare_sum; do
            [[ $path == "$name" || $path == "${name%/}"/* ]] || continue
            wanted+=("$path")
            size_of[$path]=$size sum_of[$path]=$sum bare_sum_of[$path]=${bare_sum%$'\r'}
        done <"$MANIFEST"
        ((${#wanted[@]} > count)) || stop "the manifest has no '$name'"
    done
}

# check_file PATH FILE LABEL: whether FILE is the manifest's PATH. Says why not.
check_file() {
    local path=$1 file=$2 label=$3 sizes
    if [[ ! -r $file || ! -f $file ]]; then
        say "$label: missing or unreadable"
        return 1
    fi
    [[ $(sha256sum <"$file") == "${sum_of[$path]}"* ]] && return
    sizes="$(wc -c <"$file") bytes; the original has ${size_of[$path]}"
    if [[ $(tr -d '\r\n' <"$file" | sha256sum) == "${bare_sum_of[$path]}"* ]]; then
        say "$label: its line ends have been converted ($sizes); get an unconverted copy"
    else
        say "$label: its SHA-256 is not the manifest's ($sizes); get a fresh copy"
    fi
    return 1
}

# download BASE NAME FILE. A source that does not answer is not asked again.
download() {
    local base=${1%/} status
    [[ -z ${unreachable[$base]:-} ]] || return 1
    curl --silent --show-error --fail --location --globoff --connect-timeout 10 --speed-time 30 \
        --speed-limit 100 --output "$3" --url "$base/$2" 2>"$scratch/curl.log"
    status=$?
    case $status in
        0 | 22 | 37 | 78) ;; # the last three: it answers, but lacks this file
        *)
            unreachable[$base]=1
            say "$base: $(head -n 1 "$scratch/curl.log")"
            ;;
    esac
    return "$status"
}

archive_of() {
    case $1 in
        canterbury) echo cantrbry.tar.gz ;;
        artificial) echo artificl.tar.gz ;;
        dna) echo chrmt.fsa ;;
        *) echo "$1.tar.gz" ;;
    esac
}

# from_archive PATH FILE. Only the wanted member is read, so an archive can write nowhere else.
from_archive() {
    local folder=${1%%/*} name=${1#*/} base=$ARCHIVES_URL archive
    archive=$(archive_of "$folder")
    [[ $folder != dna ]] || base=$GENOME_URL
    if [[ -z ${unpacked[$folder]:-} ]]; then
        unpacked[$folder]=no
        download "$base" "$archive" "$scratch/$archive" && unpacked[$folder]=yes
    fi
    [[ ${unpacked[$folder]} == yes ]] || return 1
    if [[ $folder == dna ]]; then
        grep -v '^>' "$scratch/$archive" | tr -d '\r\n' >"$2"
    else
        tar -xzOf - "$name" <"$scratch/$archive" >"$2" 2>/dev/null ||
            tar -xzOf - "./$name" <"$scratch/$archive" >"$2" 2>/dev/null
    fi
}

from_mirror() {
    download "$FILES_URL" "$1" "$2"
}

# Returns as the script exits. A file takes its name only once it has passed the check.
fetch_file() {
    local path=$1 source status=1
    for source in from_archive from_mirror; do
        "$source" "$path" "$scratch/file" || continue
        status=2
        check_file "$path" "$scratch/file" "$path, as downloaded" || continue
        mkdir -p "$dir/${path%/*}" && mv "$scratch/file" "$dir/$path" && return
    done
    return "$status"
}

fetch_all() {
    local path lacking=() is_wrong=0
    for path in "${wanted[@]}"; do
        [[ -e $dir/$path ]] || lacking+=("$path")
    done
    ((${#lacking[@]})) || return 0
    type -P curl >/dev/null || stop "downloading needs curl"
    mkdir -p "$dir" && scratch=$(mktemp -d "$dir/.download.XXXXXX") || exit 2
    trap 'rm -rf "$scratch"' EXIT
    say "downloading ${#lacking[@]} of ${#wanted[@]} files into $dir"
    set -- "${lacking[@]}"
    lacking=()
    for path; do
        fetch_file "$path"
        case $? in
            1) lacking+=("$path") ;;
            2) is_wrong=1 ;;
        esac
    done
    ((is_wrong == 0)) || exit 2
    ((${#lacking[@]})) || return 0
    say "could not download ${lacking[0]}${lacking[1]:+ and $((${#lacking[@]} - 1)) more}"
    exit 1
}

check_all() {
    local path status=0
    [[ -d $dir ]] || stop "$dir: no such folder"
    for path in "${wanted[@]}"; do
        [[ -d $dir/${path%/*} ]] || stop "$dir: there is no folder ${path%/*} in it"
    done
    for path in "${wanted[@]}"; do
        check_file "$path" "$dir/$path" "$dir/$path" || status=2
    done
    return "$status"
}

[[ $# -ge 2 && $1 =~ ^(fetch|check)$ ]] || stop "usage: corpora.sh fetch|check DIR [NAME]..."
action=$1 dir=${2%/}
[[ $dir != -* ]] || dir=./$dir
shift 2
(($#)) || set -- calgary canterbury dna large/bible.txt
read_manifest "$@"
[[ $action == check ]] || fetch_all
check_all
