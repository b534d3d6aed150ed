#!/bin/sh
# Runs the density study of docs/study.md in the folder given. Further arguments, such as
# --threads 4, go to every sweep.
#
# The first part trains networks, and takes about 90 minutes of one core and 6 GB for each core.
# The second trains none, and takes about 15 minutes. --mosaic-only runs just that, and plots it
# beside the published figures of the first.
set -eu
trained=
if [ "${1:-}" = --mosaic-only ]; then
	trained=$(dirname "$0")/../docs/study/density.csv
	shift
fi
out=${1:?usage: study.sh [--mosaic-only] FOLDER [FLAG...]}
shift

if [ -z "$trained" ]; then
	surfmove sweep --dim 3-6,10 --field cube,cross,star --density 3,5,7 --seeds 3 --max-data 6GB --out "$out/density" "$@"
	# A finite radius and convolutions are what might make up for a cross's few pixels.
	surfmove sweep --dim 4 --field cube,cross --density 3,5 --radius 0,0.25 --arch mlp,cnn --seeds 3 --out "$out/variants" "$@"
	trained=$out/density/results.csv
fi

# A walk costs more in more dimensions, so those get fewer problems.
for size in 4-6,10:1000 20:500 50:100; do
	dims=${size%:*}
	these="--dim=$dims --eval-problems=${size#*:}"
	# shellcheck disable=SC2086 # $these is two flags
	{
		surfmove sweep $these --model builtin:graph --field mosaic --density 3,9,57 --out "$out/mosaic/one-image-$dims" "$@"
		surfmove sweep $these --model builtin:graph --field mosaic --density 3 --looks 2,8,32,128 --out "$out/mosaic/looks-$dims" "$@"
		surfmove sweep $these --arch none --field cube,cross --density 3,5,7 --out "$out/ceilings/lattices-$dims" "$@"
		surfmove sweep $these --arch none --field star --floor=false,true --density 3,7,57 --out "$out/ceilings/star-$dims" "$@"
	}
done

# The trained networks beside the ceilings of their own fields, on the same problems.
surfmove sweep --dim 3-6,10 --arch none --field cube,cross,star --density 3,5,7 --beside "$trained" --out "$out/density-ceilings" "$@"
cp "$out/density-ceilings/figures/solved-density.svg" "$out"

# merge prints results that have the same columns, under one head.
merge() { awk 'NR == 1 || FNR > 1' "$@"; }
merge "$out"/mosaic/*/results.csv >"$out/mosaic.csv"
merge "$out"/ceilings/*/results.csv >"$out/ceilings.csv"
grep -v '^3,' "$trained" >"$out/mlp.csv"

# The cells of this sweep are done, so it only draws them beside all the others.
last=$out/mosaic/looks-50
surfmove sweep --dim=50 --eval-problems=100 --model builtin:graph --field mosaic --density 3 --looks 2,8,32,128 --out "$last" \
	--beside "$out/mosaic.csv" --beside "$out/mlp.csv" --beside "$out/ceilings.csv" "$@"
cp "$last/figures/solved-pixels.svg" "$last/figures/solved-looks.svg" "$out"
echo "docs/study takes mosaic.csv, ceilings.csv and the figures solved-*.svg from $out"
