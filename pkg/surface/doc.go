// Package surface holds the walk loop of the surface movement method. Algorithm 1 and Algorithm 2
// of Olkhovsky and Sokolinsky (2024) are this one loop with different policies.
//
// Begin with a [Walker]. At each [Point] it asks its [Policy] for [Advice], turns that into a
// direction by its [Decoding], and moves until a row stops it. The [Result] says where the walk
// ended and why, as a [Stop]. Walker.Visit sees every point, and Walker.Rescue can take over
// where the policy stops short. A caller that owns the loop uses [Walker.Begin] and [Walker.Step].
//
// A policy can be the exact one of package alfamove, a model of package net, or your own, through
// [PolicyFunc]. Such a policy is shown the whole polytope. To be sure that yours uses nothing but
// an image, write a [Ranker] and hand it to [NewImagePolicy]: it is then shown only the rows that
// the image and its looks reveal.
//
// Package evaluate compares a policy with controls on many problems.
package surface
