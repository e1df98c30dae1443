#!/usr/bin/env bash
# What `make tables` does once the program is built: gets the corpora, and runs every experiment.
# It runs from the top folder, and takes BUILD, CORPORA, CORPORA_URL, JOBS, NO_TIMING, RESUME and
# NO_SAMPLE (fail, rather than fall back on the sample corpus) from the environment.
set -u

BUILD=${BUILD:-build}
run=("$BUILD/lzhide" run --report experiments/*.ini)
[[ -z ${JOBS:-} ]] || run+=(--jobs "$JOBS")
[[ ${NO_TIMING:-0} == 0 ]] || run+=(--no-timing)
[[ ${RESUME:-0} == 0 ]] || run+=(--resume)

say_not_the_papers() {
    cat >&2 <<END

The corpora are out of reach, so this run is on a small generated sample, in $BUILD/sample/.
These are NOT the papers' files: the numbers do not compare with theirs, and results/ is untouched.
To get the real files, run 'make tables' with a network, or give one of these:
    make tables CORPORA=DIR        a folder with the files of corpora/manifest.txt
    make tables CORPORA_URL=URL    a mirror of that folder, or of the archives

END
}

if [[ -n ${CORPORA:-} ]]; then
    corpora=${CORPORA/#\~\//$HOME/}
    scripts/corpora.sh check "$corpora" || exit 2
    exec "${run[@]}" --corpora "$corpora"
fi

scripts/corpora.sh fetch corpora
case $? in
    0) exec "${run[@]}" --corpora corpora ;;
    1) ;;
    *) exit 2 ;;
esac

if [[ ${NO_SAMPLE:-0} != 0 ]]; then
    echo "tables: the corpora are out of reach; give CORPORA=DIR or CORPORA_URL=URL" >&2
    exit 2
fi
echo "tables: going on with the sample corpus" >&2
mkdir -p "$BUILD/sample/files" && "$BUILD/sample-corpus" "$BUILD/sample/files" &&
    "${run[@]}" --files "$BUILD/sample/files" --output "$BUILD/sample" || exit 2
say_not_the_papers
