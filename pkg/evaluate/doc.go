// Package evaluate measures a policy beside controls that have learned nothing. Each walks the same
// problems from the same starts.
//
// Call [RunModel] with a model, or [Run] with a source of policies of your own, and with a list of
// [Problems], such as [Random] gives. The
// [Result] holds [Figures] for the policy and for each control: the share of problems solved with
// its interval, the gaps, and how close directions and paths come to the exact ones.
// A [Difference] compares the policy with one control, problem by problem. [Options.Each] receives
// every single [Walk], and [Replay] tells step by step where one of them goes wrong.
//
// [Controls] lists the controls. "exact", "paper", "random" and "greedy" always walk. RunModel adds
// those that answer sharper questions. To get them from Run, describe the policy in [Options]:
//
//   - Field adds "visible", which tells whether the image or the network is the limit. A plain
//     image also gets "peak" and "planes", fixed rules that read the same pixels.
//   - Untrained adds "untrained", which tells what learning has added.
//   - FISTA adds "fista", a fixed iteration that should get the same time.
//   - With adds others by name, such as "apex", and Controls adds your own.
//
// Judge a policy by its difference from the result's BestControl.
// The default decoding does much of a network's work. AllDecodings shows how much.
package evaluate
