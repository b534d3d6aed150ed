// Package dataset generates, stores and streams pairs of an image and its label, the direction in
// which to move.
//
// # Making pairs
//
// [Settings] decide every byte of a dataset: the problems, which are random or come from files, the
// field that makes the images, the [Labeller], and perhaps a [Guide] that chooses the steps. Each
// problem is walked from a seeded start, and each point of the walk gives a [Pair]. The
// [OptionalColumns] add the active rows and the point to it.
//
// [Generate] writes the pairs to a folder of Arrow IPC files, the shards, with a manifest.json. A
// shard depends only on the settings and its number. So the same call also resumes, repairs and
// extends a dataset, and several processes can each make a part. A [Sampler] makes the same pairs in
// memory, and [WriteProblems] writes the problems themselves for another solver.
//
// # Reading pairs
//
// [Open] checks that a folder is complete. A [Reader] then fills a [Batch], which holds about a
// megabyte of pairs column by column. Batches can be read in any order, and each is checked against
// its checksum. [Verify] checks them all at once. A fault wraps [ErrDamaged] if Generate can repair
// it, and [ErrForeign] if another program wrote the file.
//
// # Keeping validation honest
//
// The pairs of one walk are alike, and so are all the walks on one file. Split by Batch.Problem for
// random problems, and by [Settings.FileOf] for files. [Settings.Overlap] finds what two datasets
// have in common.
//
// Begin with the example. docs/datasets.md describes the files for readers in other languages.
package dataset
