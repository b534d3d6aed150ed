// Package dataset generates, stores and streams pairs of an image and its exact direction.
//
// A dataset is a folder of Arrow IPC files, the shards, and a manifest.json. [Generate] makes,
// repairs or extends one, and [Open] reads it. A [Sampler] makes the same pairs in memory.
package dataset
