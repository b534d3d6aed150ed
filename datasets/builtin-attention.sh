#!/bin/sh
# Retrains the model builtin:attention in the folder given, from generated problems only. It takes
# about 45 minutes of one core, 2 GB of memory and 2 GB of disk. Run again, it goes on where it
# stopped. To ship the result, copy attention.safetensors to pkg/net.
set -eu
mkdir -p "${1:?usage: builtin-attention.sh FOLDER}"
cd "$1"

# A family that is listed six times gets six turns.
families=sphere,sparse,sphere,degenerate,sphere,parallel,sphere,scaled,sphere,balanced,sphere,fragen

# The datasets hold rows, from which the trainer draws an image of a random field each time. Large
# problems cost the reader ten times as much, so they are few. Every epoch has new ones.
surfmove gen --family $families --dim 3-12 --field facets --problems 360000 --seed 1 --out small
surfmove gen --family $families --dim 13-20 --field facets --problems 12000 --seed 2 --out large
surfmove train --data small --data large --arch attention --fresh --epochs 19 --batch 64 --rate 0.0016 --threads 1 --resume \
	--out attention.safetensors
