// Package remote puts a network that runs in another program into the walk. docs/protocol.md
// defines what the two exchange.
//
// [Start] runs the program, and [Attach] uses streams that are already open. Each walk has a
// goroutine and a policy from [Network.Policies]. A policy blocks on its question, and one
// dispatcher sends all the questions that are waiting as a single Arrow record batch.
package remote
