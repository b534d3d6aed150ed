#!/bin/sh
# Retrains the model builtin:facet in the folder given, from generated problems only. It takes about a
# quarter of an hour on one core, and 5 GB. To ship the result, copy builtin.safetensors to pkg/net.
set -eu
mkdir -p "${1:?usage: builtin-facet.sh FOLDER}"
cd "$1"

# A family that is listed twice gets two turns. These two are the hardest.
families=sphere,sparse,degenerate,parallel,scaled,scaled,balanced,balanced

# Few rounds are cheap, and leave many points hard enough to learn from.
surfmove gen --family $families --dim 3-50 --field facets --problems 20000 --seed 1 --out exact
[ -e short.safetensors ] ||
	surfmove train --data exact --hidden 16 --rounds 32 --epochs 3 --threads 1 --resume --out short.safetensors

# Then the points that the network's own walks reach, at the rounds that it will run.
surfmove gen --family $families --dim 20-70 --field facets --problems 6000 --seed 2 --model short.safetensors --out reached
surfmove train --data reached --from short.safetensors --rounds 128 --epochs 2 --rate 0.002 --threads 1 --resume \
	--out builtin.safetensors
