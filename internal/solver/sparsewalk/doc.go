// Package sparsewalk walks a sparse problem by the surface movement method. Each step goes along the
// projection of the objective onto the cone of the active sides, as in package alfamove, and in the
// problem's own units both take the same path. Only the linear algebra differs:
//
//   - A binding bound fixes its variable, and costs no elimination.
//   - An equality is a row that never leaves the face. It joins when it is first exceeded, so one that
//     depends on others never does.
//   - The projection solves one sparse square system (face.go), whose LU factors are updated as sides
//     bind and leave. A dense row or column causes no fill there, as it would in AAᵀ.
//
// Make a [Walker] with [New], give it a point with [Walker.FindStart] or [Walker.StandAt], and call
// [Walker.Walk]. Its end is a guess in float64, which package certify must prove.
package sparsewalk
