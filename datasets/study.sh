#!/bin/sh
# Runs the density study of docs/study.md in the folder given. It takes about 90 minutes of one core,
# and 6 GB for each core. Further arguments, such as --threads 4, go to both sweeps.
set -eu
out=${1:?usage: study.sh FOLDER [FLAG...]}
shift

surfmove sweep --dim 3-6,10 --field cube,cross,star --density 3,5,7 --seeds 3 --max-data 6GB --out "$out/density" "$@"

# A finite radius and convolutions are what might make up for a cross's few pixels.
surfmove sweep --dim 4 --field cube,cross --density 3,5 --radius 0,0.25 --arch mlp,cnn --seeds 3 --out "$out/variants" "$@"
