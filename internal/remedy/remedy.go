// Package remedy holds the phrases with which a library's errors point to one of its options. They
// name no flag, since the caller may be a Go program. The commands print their flags in their place.
package remedy

// The remedies.
const (
	Force         = "set the option Force"
	Resume        = "set the option Resume"
	FinishIt      = "resume and finish its training"
	OtherSeed     = "generate with another seed"
	SmallerBatch  = "use a smaller batch"
	LongerTimeout = "needs a longer timeout"
	Maximize      = "a maximisation needs its sense set"
	UseCPU        = "use the device cpu"
	OtherCard     = "pick another as the device cuda:N"
	GiveTable     = "give the same table as the option Problems"
	GiveFiles     = "give the same files as the option Problems"
	Repair        = "generate the dataset again with its settings, which makes only what is missing or damaged"
	Replace       = "generate the dataset again with its settings (the option Force overwrites the file)"
)
