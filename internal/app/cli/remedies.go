package cli

import (
	"strings"

	"github.com/surfmove/surfmove/internal/remedy"
)

const genAgain = "run the gen command that made the dataset again"

// withFlags words the libraries' remedies for the command line.
var withFlags = strings.NewReplacer(
	remedy.Force, "pass --force",
	remedy.Resume, "pass --resume",
	remedy.FinishIt, "finish its training with train --resume",
	remedy.OtherSeed, "give gen another --seed",
	remedy.SmallerBatch, "use a smaller --batch",
	remedy.LongerTimeout, "needs a longer --timeout",
	remedy.Maximize, "a maximisation needs --maximize",
	remedy.UseCPU, "use --device cpu",
	remedy.OtherCard, "pick another with --device cuda:N",
	remedy.GiveTable, "give the same table with --instances",
	remedy.GiveFiles, "give the same files with --lp",
	remedy.Repair, genAgain+", which makes only what is missing or damaged (beside --slurm, give --verify)",
	remedy.Replace, genAgain+" (with --force, gen overwrites it)",
).Replace
