package output

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
)

// PitSummary is the summary.json of an ultimate pit.
type PitSummary struct {
	Format int `json:"format"`
	// Status is "optimal", or "heuristic" for a pit that may not be.
	Status string   `json:"status"`
	Name   string   `json:"name"`
	Value  float64  `json:"value"`
	Blocks int      `json:"blocks"`
	Tonnes *float64 `json:"tonnes,omitempty"`
	Engine string   `json:"engine"`
	// Verified says that a flow was checked to prove the pit.
	Verified bool     `json:"verified"`
	Seconds  float64  `json:"seconds"`
	Warnings []string `json:"warnings,omitempty"`
}

// SummarizePit returns the summary of a pit that the engine found, as of now.
func SummarizePit(job *config.Job, found *pit.Pit, e engine.Engine, verified bool, begun time.Time) *PitSummary {
	s := &PitSummary{
		Format: Format, Status: "optimal", Name: job.Problem.Name, Value: found.Value, Blocks: found.Blocks,
		Engine: e.Name, Verified: verified, Warnings: withEdgeWarning(job, found.In),
	}
	if e.Heuristic {
		s.Status, s.Warnings = "heuristic", append(s.Warnings, "engine "+e.Name+" is a heuristic, so a better pit may exist")
	}
	if job.Site.Tonnes != nil {
		s.Tonnes = new(0.0)
		for block, in := range found.In {
			if in {
				*s.Tonnes += job.Site.Tonnes[block]
			}
		}
	}
	s.Seconds = SecondsSince(begun)
	return s
}

func withEdgeWarning(job *config.Job, mined []bool) []string {
	warnings := slices.Clone(job.Warnings)
	if warning := job.Site.EdgeWarning(job.Problem, mined); warning != "" {
		return append(warnings, warning)
	}
	return warnings
}

// PrintPit tells a person what the pit is.
func PrintPit(w io.Writer, s *PitSummary) {
	fmt.Fprintf(w, "Value   %s\nBlocks  %s\n", Readable(s.Value), Readable(float64(s.Blocks)))
	if s.Tonnes != nil {
		fmt.Fprintf(w, "Tonnes  %s\n", Readable(*s.Tonnes))
	}
	if s.Verified {
		fmt.Fprintln(w, "Proof   a maximum flow shows this to be the smallest optimal pit")
	}
	fmt.Fprintf(w, "Time    %.2f s, %s\n", s.Seconds, s.Engine)
}

// WritePit writes the pit's blocks and its summary into the folder.
func WritePit(dir string, job *config.Job, found *pit.Pit, s *PitSummary) error {
	return PitLayout.Replace(dir, job.Files, func(f Draft) error { return writePit(f, job, found, s) })
}

func writePit(f Draft, job *config.Job, found *pit.Pit, s *PitSummary) error {
	if err := f.Write(pitFile, func(w io.Writer) error { return writePitBlocks(w, job, found.In) }); err != nil {
		return err
	}
	if job.MineLib {
		err := f.Write(pitSolutionFile, func(w io.Writer) error {
			for block, in := range found.In {
				if in {
					fmt.Fprintln(w, block)
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return f.WriteJSON(SummaryFile, s)
}

// writePitBlocks writes a row for each mined block, at its best destination.
// The columns are those of schedule.csv, with the extra ones in place of its timing.
func writePitBlocks(w io.Writer, job *config.Job, mined []bool, extra ...field) error {
	fields := slices.Concat(placeFields(job.Site), extra, []field{destinationField(job.Problem)}, contentFields(job))
	return writeParcels(w, fields, func(yield func(mine.Parcel) bool) {
		for block, in := range mined {
			if !in || job.Problem.IsAir(block) {
				continue
			}
			destination, _ := pit.Best(job.Problem, block)
			if !yield(mine.Parcel{Block: int32(block), Destination: int32(destination), Fraction: 1}) {
				return
			}
		}
	})
}
