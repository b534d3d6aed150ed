#!/bin/sh
# Retrains the model builtin:graph in the folder given, from generated problems only. It takes about
# 20 minutes of one core, 2 GB of memory and 3 GB of disk. Run again, it goes on where it stopped. To
# ship the result, copy graph.safetensors to pkg/net.
set -eu
mkdir -p "${1:?usage: builtin-graph.sh FOLDER}"
cd "$1"

# A family that is listed three times gets three turns.
families=sphere,sparse,degenerate,sphere,parallel,scaled,sphere,balanced,fragen

# Small problems are cheap, and teach most of what large ones need. Every epoch has new ones.
surfmove gen --family $families --dim 3-30 --field facets --problems 18000 --seed 1 --out small
surfmove train --data small --arch graph --layers 48 --hidden 16 --fresh --epochs 30 --threads 1 --resume --out first.safetensors

# Then larger problems, and the points that the network's own walks reach when it sees only a mosaic.
surfmove gen --family $families --dim 6-64 --field facets --problems 9000 --seed 2 --out large
surfmove gen --family $families --dim 6-40 --field facets --problems 1800 --seed 3 \
	--model first.safetensors --model-field mosaic --model-density 5 --out reached
surfmove train --data large --data reached --from first.safetensors --fresh --epochs 24 --rate 0.002 --buffer 2048 --threads 1 --resume \
	--out graph.safetensors
