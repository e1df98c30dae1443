#!/usr/bin/env bash
# Writes the source tarball to standard output. Usage: tools/dist.sh NAME, from the top folder.
set -euo pipefail
shopt -s nullglob

# Without git, only the project's own folders count, so that no key or corpus goes along.
list_files() {
    if [[ -e .git ]] && git ls-files -z 2>/dev/null; then
        return
    fi
    local path
    for path in Makefile LICENSE ./*.md mypy.ini .flake8 .clang-* .git[ia]* .ci corpora/*.* \
        docs experiments mk paper-figures results scripts src tests tools; do
        [[ ! -e $path ]] || find "${path#./}" -name __pycache__ -prune -o ! -type d -print0
    done
}

list_files | LC_ALL=C sort -z |
    tar --create --null --files-from=- --transform="s,^,$1/,S" --owner=0 --group=0 \
        --numeric-owner --mode=u+w,go-w,a+rX ${SOURCE_DATE_EPOCH:+"--mtime=@$SOURCE_DATE_EPOCH"} |
    gzip -9n
