// Package problems holds sets of linear programs, which every other package takes in the same way.
//
// A [Set] is one of three things:
//
//   - a [Family] of random problems;
//   - [Files], which [Expand] finds in folders, patterns and lists, and [ReadFiles] reads;
//   - [Instances] of one LP, which share its matrix and differ in costs, bounds and sides. [OpenTable]
//     reads them from CSV or Arrow, [NewInstances] takes them from memory, and [Vary] draws them.
//
// [Solve] gives each problem of a set a proved verdict. dataset.Settings.Use makes a set the source of a
// dataset, and evaluate.Own walks one with a network.
package problems
