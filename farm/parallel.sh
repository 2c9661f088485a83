#!/usr/bin/env bash
# Renders a scene in parts with GNU parallel, and merges them.
#
#     PARALLEL='--sshlogin one,two' farm/parallel.sh SCENE OUT PARTS [flags for `ivyray render`]
#
# All hosts need `ivyray` on their path and this folder in the same place. Without hosts, the parts run here.
set -euo pipefail
(($# >= 3)) || { echo "usage: $0 SCENE OUT PARTS [flags]" >&2; exit 2; }
scene=$1 out=$2 count=$3
shift 3
mkdir -p "$out.parts"

seq "$count" | parallel --jobs 1 --workdir . --halt soon,fail=1 --quote \
    ivyray render "$scene" "$@" --resume --part "{}/$count" -o "$out.parts/{}.exr"
mapfile -t parts < <(seq "$count" | while read -r k; do echo "$out.parts/$k.exr"; done)
ivyray merge "${parts[@]}" -o "$out"
