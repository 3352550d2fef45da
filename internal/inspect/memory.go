package inspect

import (
	"context"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/memory"
)

// Memory is the estimated peak of scheduling the input, and what there is, in bytes.
type Memory struct {
	Least     int64 `json:"least"`
	Likely    int64 `json:"likely"`
	Available int64 `json:"available,omitzero"`
}

// AddMemory estimates what a schedule needs, and warns if that is too much.
func (r *Report) AddMemory(ctx context.Context, job *config.Job) error {
	limit, err := memory.Available()
	if err != nil {
		return err
	}
	need := memory.Estimate(ctx, job.Problem, job.Site, memory.Schedule, 0)
	r.Memory = &Memory{Least: need.Least, Likely: need.Likely}
	if limit.Known() {
		r.Memory.Available = limit.Bytes
	}
	if err := limit.Admit(need); err != nil {
		r.Warnings = append(r.Warnings, err.Error())
	} else if doubt := limit.Doubt(need); doubt != "" {
		r.Warnings = append(r.Warnings, doubt)
	}
	return nil
}

func (m *Memory) String() string {
	text := memory.Size(m.Least) + " to " + memory.Size(m.Likely) + " to schedule"
	if m.Available > 0 {
		text += ", of " + memory.Size(m.Available) + " available"
	}
	return text
}
