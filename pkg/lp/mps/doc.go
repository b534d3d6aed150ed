// Package mps reads and writes linear programs in the MPS format.
//
// [Read] takes free and fixed MPS, and tells them apart line by line. It returns an [lp.Problem]
// with the file's own names and units, and warnings for whatever it relaxed or ignored. Show those
// to the user. [Write] writes free MPS with every digit, and keeps the start point in comments
// that Read understands and other solvers skip.
//
// To read a file whose format you do not know, use package lpfile. docs/formats.md lists the
// conventions on which dialects of MPS differ.
package mps
