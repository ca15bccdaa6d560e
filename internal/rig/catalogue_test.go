package rig

import (
	"testing"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/testkit/assert"
	"ltebench/orchestrator"
	"ltebench/testplans"
)

// virtualCatalogue is a job of the built-in plans that the virtual rig can run: those of ids, or all.
func virtualCatalogue(t *testing.T, ids ...string) Job {
	t.Helper()
	file, err := benchfile.Load("virtual")
	assert.NoError(t, err)
	catalogue, err := testplans.Open()
	assert.NoError(t, err)
	plans, err := catalogue.Select(ids...)
	assert.NoError(t, err)
	job := Job{File: file}
	for _, p := range plans {
		c, err := orchestrator.Compile(p)
		assert.NoError(t, err)
		if c.Assess(Describe(file)).Skip == "" {
			job.Cases = append(job.Cases, c)
		}
	}
	return job
}
