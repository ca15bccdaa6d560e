// Package orchestrator runs test plans on a rig and decides their verdicts.
//
// [Compile] checks a plan's steps, and [Case.Table] sets them out as the
// specification would. [Case.Assess] and [Run] need a rig, which only this
// module can put together: another program runs cases with `bench run --json`.
//
// A step either acts through the rig's small interfaces, or waits on the journal
// with a deadline. Each kind of step is one type and one call of define, in a
// step_*.go file.
package orchestrator
