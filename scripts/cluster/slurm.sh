#!/usr/bin/env bash
# lzhide-slurm: a sweep as a Slurm job array, and then the merge.
set -u
# shellcheck source=scripts/cluster/launcher.sh
source "$(dirname "$(readlink -f "$0")")/launcher.sh"

usage() {
    cat <<END
Usage: $name [OPTION]... sweep|profile ARGUMENT... -o FILE

Submits the sweep as a job array with a task for each shard, and a job that then
merges the parts into FILE. The nodes must share this folder. Parts and logs lie
in FILE.parts until the merge succeeds, and the same command goes on from them.

  --shards N        split the sweep N ways (default: $nshards)
  --wait            wait for the merge, and exit as the sweep would have
  --lzhide PATH     the program on the nodes (default: the path that it has here)

Any other OPTION goes to sbatch. Write those as one word: --time=2:00:00.

Example:
  $name --shards 40 --cpus-per-task=4 sweep -m ih-lzss:len_th=1..10 -o all.csv texts/
END
}

write_shard_script() {
    # shellcheck disable=SC2016  # the job expands these
    {
        ((has_threads)) || local threads='-j ${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}} '
        printf '#!/bin/sh\ncd %s || exit 2\nparts=%s\n' "$(quote "$PWD")" "$(quote "$parts")"
        echo "exec $(shard_command '$SLURM_ARRAY_TASK_ID' \
            '"$parts/$SLURM_ARRAY_TASK_ID.csv" '"${threads-}")"
    } >"$parts/shard.sh"
}

write_merge_script() {
    {
        printf '#!/bin/sh\ncd %s || exit 2\n' "$(quote "$PWD")"
        merge_script "$lzhide"
    } >"$parts/merge.sh"
}

# submit SCRIPT LOG OPTION...: prints the job's number.
submit() {
    local answer status=0 folder
    folder=$(realpath "$parts")
    # Slurm expands % in a log's path, unless the path has a backslash. The shards then share a log.
    if [[ $folder == *\\* ]]; then
        folder=${folder//\\/\\\\}
    else
        folder=${folder//%/%%}
    fi
    answer=$(sbatch --parsable --job-name=lzhide "${sbatch_options[@]}" --open-mode=append \
        --output="$folder/$2" "${@:3}" "$parts/$1") || status=$?
    echo "${answer%%;*}"
    return "$status"
}

read_command_line "$@"
waits=0
sbatch_options=()
for option in "${scheduler_options[@]}"; do
    if [[ $option == --wait || $option == -W ]]; then
        waits=1
    else
        sbatch_options+=("$option")
    fi
done
type -P sbatch >/dev/null || stop "sbatch is not installed; run this on a login node of the cluster"
check_command

shards=()
for ((shard = 1; shard <= nshards; shard++)); do
    left=1
    if [[ -e $parts/$shard.csv || -e $parts/$shard.csv.partial ]]; then
        left=$(count_left "$shard") || exit
    fi
    [[ $left == 0 && -e $parts/$shard.csv ]] || shards+=("$shard")
done
write_shard_script && write_merge_script || exit 2

merge=()
: >"$parts/merge.log"
if ((${#shards[@]})); then
    array=(--array="$(IFS=, && echo "${shards[*]}")")
    ((${#shards[@]} < nshards)) || array[0]=--array=1-$nshards
    ((!is_timed)) || array+=(--exclusive)
    array_job=$(submit shard.sh %a.log "${array[@]}") || stop "sbatch refused the job array"
    echo "$name: job $array_job runs ${#shards[@]} of $nshards shards" >&2
    # After failed shards too, so that the merge names them.
    merge+=(--dependency="afterany:$array_job")
fi

if ((!waits)); then
    merge_job=$(submit merge.sh merge.log "${merge[@]}") || stop "sbatch refused the merge"
    echo "$name: job $merge_job then writes $output" >&2
    echo "$merge_job"
    exit "$least_status"
fi
# The log is opened first, since a merge that succeeds removes it.
{
    merge_job=$(submit merge.sh merge.log --wait "${merge[@]}")
    status=$?
    cat >&2 2>/dev/null
} <"$parts/merge.log"
[[ -n $merge_job ]] || stop "sbatch refused the merge"
# sbatch also gives 1 for a job that was cancelled, but then the parts are still there.
[[ $status == 0 || ! -e $parts/merge.sh ]] || stop "job $merge_job ended with a failure"
exit "$status"
