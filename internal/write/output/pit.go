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
	// Status is "optimal", or "heuristic" for a pit that may not be, such as one that was widened.
	Status string   `json:"status"`
	Name   string   `json:"name"`
	Value  float64  `json:"value"`
	Blocks int      `json:"blocks"`
	Tonnes *float64 `json:"tonnes,omitempty"`
	Engine string   `json:"engine"`
	// Verified says that a flow was checked to prove the pit.
	Verified bool `json:"verified"`
	// Width is nil unless the plan has a least width of more than one block.
	Width    *PitWidth `json:"width,omitempty"`
	Seconds  float64   `json:"seconds"`
	Warnings []string  `json:"warnings,omitempty"`
}

// PitWidth compares a pit of the least width with the engine's own, which has no such rule.
type PitWidth struct {
	MinWidth    float64 `json:"min_width"`
	ExactValue  float64 `json:"exact_value"`
	ExactBlocks int     `json:"exact_blocks"`
	// ExactVerified says that a flow was checked to prove the exact pit.
	ExactVerified bool `json:"exact_verified"`
	// Cost is the value given up, and Gap is its share of the ExactValue.
	Cost float64 `json:"cost"`
	Gap  float64 `json:"gap"`
}

// CompareWithExact notes that the summary's pit was made from another, to have a least width.
func (s *PitSummary) CompareWithExact(minWidth float64, exact, found *pit.Pit) {
	s.Width = &PitWidth{MinWidth: minWidth, ExactValue: exact.Value, ExactBlocks: exact.Blocks, ExactVerified: s.Verified, Cost: exact.Value - found.Value}
	if exact.Value > 0 {
		s.Width.Gap = s.Width.Cost / exact.Value
	}
	if !slices.Equal(exact.In, found.In) {
		s.Status, s.Verified = "heuristic", false
	}
	if found.Blocks == 0 && exact.Blocks > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("mining.min_width: no pit was found that pays and is %v wide; lower it", minWidth))
	}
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
	if s.Width != nil {
		fmt.Fprintf(w, "Width   %v costs %s (%.2f%%) of the exact pit's %s\n", s.Width.MinWidth, Readable(s.Width.Cost), 100*s.Width.Gap, Readable(s.Width.ExactValue))
	}
	if s.Verified {
		fmt.Fprintln(w, "Proof   a maximum flow shows this to be the smallest optimal pit")
	} else if s.Width != nil && s.Width.ExactVerified {
		fmt.Fprintln(w, "Proof   a maximum flow shows that no pit is worth more than the exact one")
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
	return writeParcels(w, fields, len(mined), func(parcels []mine.Parcel, from, to int) []mine.Parcel {
		for i, in := range mined[from:to] {
			if block := from + i; in && !job.Problem.IsAir(block) {
				destination, _ := pit.Best(job.Problem, block)
				parcels = append(parcels, mine.Parcel{Block: int32(block), Destination: int32(destination), Fraction: 1})
			}
		}
		return parcels
	})
}
