#!/usr/bin/env bash
# Runs the unit, command-line and plot tests side by side, and shows the output of those that fail.
# Usage: tests/run.sh [WORD], from the top folder; WORD picks the tests whose path holds it.
set -u
shopt -s nullglob

BUILD=$(cd "${BUILD:-build}" && pwd) || exit 2
LOGS=$BUILD/test-logs
export BUILD LOGS

run_one() {
    local source=$1 log=$LOGS/${1//\//-}.log command
    case $source in
        *.c) command=("$BUILD/tests/$(basename "$source" .c)") ;;
        *) command=(bash "$source") ;;
    esac
    if "${command[@]}" >"$log" 2>&1 </dev/null; then
        touch "$log.passed"
        echo "ok    $source (${SECONDS} s)"
    else
        printf 'FAIL  %s\n%s\n' "$source" "$(tail -n 60 "$log")"
    fi
}
export -f run_one

tests=()
for source in tests/unit/test_*.c tests/*/test_*.sh; do
    [[ $source == *"${1:-}"* ]] && tests+=("$source")
done
if ((${#tests[@]} == 0)); then
    echo "no test has '${1:-}' in its path" >&2
    exit 2
fi

rm -rf "$LOGS"
mkdir -p "$LOGS"
# shellcheck disable=SC2016  # $1 belongs to the inner shell
printf '%s\n' "${tests[@]}" | xargs -P "${JOBS:-1}" -I {} bash -c 'run_one "$1"' _ {}
passed=("$LOGS"/*.passed)
echo "${#passed[@]} passed, $((${#tests[@]} - ${#passed[@]})) failed"
((${#passed[@]} == ${#tests[@]}))
