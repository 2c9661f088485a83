#!/usr/bin/env bash
# Renders a scene as a Slurm job array, and merges the parts once all have succeeded.
#
#     farm/slurm.sh SCENE OUT PARTS [flags for `ivyray render`]
#
# All nodes need `ivyray` on their path and this folder in the same place. Choose a partition, an account or a time
# with Slurm's variables, such as SBATCH_PARTITION. A task that is requeued goes on from its checkpoint.
set -euo pipefail
(($# >= 3)) || { echo "usage: $0 SCENE OUT PARTS [flags]" >&2; exit 2; }
scene=$1 out=$2 count=$3
shift 3
mkdir -p "$out.parts"

# Slurm hands a wrapped command to /bin/sh, which knows single quotes, but not all that `printf %q` writes.
quote() {
    local word apostrophe="'\\''"
    for word; do printf "'%s' " "${word//\'/"$apostrophe"}"; done
}
folder=$(quote "$out.parts/")
parts=()
for ((k = 1; k <= count; k++)); do parts+=("$out.parts/$k.exr"); done

array=$(sbatch --parsable --job-name=ivyray --array="1-$count" --exclusive --requeue --output="$out.parts/%a.log" \
    --wrap="exec ivyray render $(quote "$scene" "$@") --resume --part \$SLURM_ARRAY_TASK_ID/$count \
        -o ${folder% }\$SLURM_ARRAY_TASK_ID.exr")
sbatch --job-name=ivyray-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
    --output="$out.parts/merge.log" \
    --wrap="ivyray merge $(quote "${parts[@]}" -o "$out")"
