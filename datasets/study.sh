#!/bin/sh
# Runs the density study of docs/study.md in the folder given. Further arguments, such as
# --threads 4, go to every sweep.
#
# It has three parts, and an option runs one alone. On one core, --plain-only takes about 10 minutes,
# --mosaic-only about 15, and --mlp-only, which is the one that trains, about 90 and 6 GB for each core.
set -eu
parts="plain mosaic mlp"
case "${1:-}" in
--plain-only | --mosaic-only | --mlp-only)
	parts=${1#--}
	parts=${parts%-only}
	shift
	;;
esac
out=${1:?usage: study.sh [--plain-only | --mosaic-only | --mlp-only] FOLDER [FLAG...]}
shift

# merge prints results that have the same columns, under one head.
merge() { awk 'NR == 1 || FNR > 1' "$@"; }

# cells takes a field, a floor, a dimension, densities and a number of problems. A walk costs more in
# more dimensions, so those get fewer.
cells() {
	these="--field=$1 --floor=$2 --dim=$3 --density=$4 --eval-problems=$5"
	name=$1-$2-$3
	shift 5
	# shellcheck disable=SC2086 # $these is five flags
	surfmove sweep --model builtin:attention $these --out "$out/plain/$name" "$@"
}

plain() {
	cells star true 3 3,5,7,13,25 1000 "$@"
	cells star true 4 3,5,7,13,25,49 1000 "$@"
	cells star true 6 3,5,9,17,33,65 1000 "$@"
	cells star true 10 7,15,29,57,113,225 1000 "$@"
	cells star true 14 29,57,113,225,451 300 "$@"
	cells star true 20 113,225,431,863 200 "$@"
	cells star false 4 7,43 1000 "$@"
	cells star false 6 9,33,49 1000 "$@"
	cells star false 10 57,225 1000 "$@"
	cells cube false 3-6 3,5 1000 "$@"
	cells cross false 3-6,10 3,5 1000 "$@"
	merge "$out"/plain/*/results.csv >"$out/plain.csv"
	echo "docs/study takes plain.csv from $out, and go generate ./internal/dev/pictures then plots it"
}

mosaic() {
	for size in 4-6,10:1000 20:500 50:100; do
		dims=${size%:*}
		these="--dim=$dims --eval-problems=${size#*:} --model=builtin:graph --field=mosaic"
		# shellcheck disable=SC2086 # $these is four flags
		{
			surfmove sweep $these --density 3,9,57 --out "$out/mosaic/one-image-$dims" "$@"
			surfmove sweep $these --density 3 --looks 2,8,32,128 --out "$out/mosaic/looks-$dims" "$@"
		}
	done
	merge "$out"/mosaic/*/results.csv >"$out/mosaic.csv"
	echo "docs/study takes mosaic.csv from $out"
}

mlp() {
	surfmove sweep --dim 3-6,10 --field cube,cross,star --density 3,5,7 --seeds 3 --max-data 6GB --out "$out/density" "$@"
	# A finite radius and convolutions are what might make up for a cross's few pixels.
	surfmove sweep --dim 4 --field cube,cross --density 3,5 --radius 0,0.25 --arch mlp,cnn --seeds 3 --out "$out/variants" "$@"
	echo "docs/study takes the results.csv of $out/density and of $out/variants, as density.csv and variants.csv"
}

for part in $parts; do
	"$part" "$@"
done
