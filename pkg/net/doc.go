// Package net trains, stores and runs the networks that stand in for the exact
// direction. [Train] fits one to datasets, [Load] reads one from its safetensors
// file, and the resulting [Model] is a [surface.Policy].
package net
