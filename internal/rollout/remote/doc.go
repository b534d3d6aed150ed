// Package remote puts a network that runs in another program into the walk. docs/protocol.md
// defines what the two exchange.
//
// [Start] runs the program, and [Attach] uses streams that are already open. The questions that
// the drivers of all threads have for it go out together, as one Arrow record batch.
package remote
