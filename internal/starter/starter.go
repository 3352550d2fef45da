// Package starter writes a first plan for a block model: one that runs as it
// stands, and marks each number that the planner must replace.
package starter

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
)

const periods = 10

// draft is what is known of a model so far.
type draft struct {
	name, file string
	guard      atomicfile.Guard
	survey     *blockmodel.Survey
	notes      []string

	columns    []choice
	placed     bool    // something in the file places its rows
	unsized    bool    // but nothing shows the size of a block
	blockSize  float64 // the guess, if so
	imperial   bool    // feet and short tons
	elements   []element
	values     []blockmodel.ColumnSurvey
	fromGrades bool // blocks are valued from grades, and not by ready-made columns

	// These come from loading the plan, and are zero until then.
	model        *blockmodel.Model
	padded       bool
	moved, treat float64 // tonnes in the pit
	digging      digging
}

// Write writes the plan for a model, or an outline if model is "". The notes
// tell what the planner must settle before the plan will give a schedule.
func Write(ctx context.Context, plan, model string) (notes []string, err error) {
	d := &draft{name: "mine", file: "model.csv", survey: &blockmodel.Survey{}, blockSize: exampleBlockSize}
	if model == "" {
		d.placed, d.fromGrades, d.elements = true, true, findElements([]blockmodel.ColumnSurvey{{Name: "cu"}, {Name: "au"}}, false)
		d.digging = digging{exampleWidth, exampleDescent}
		return nil, d.guard.WriteBytes(plan, d.text())
	}
	d.name, _, _ = strings.Cut(filepath.Base(model), ".")
	d.file, d.guard = relative(model, filepath.Dir(plan)), atomicfile.Guard{model}
	if minelib.IsProblem(model) {
		if _, err := minelib.Find(model, ""); err != nil {
			return nil, err
		}
		return nil, d.guard.WriteBytes(plan, d.mineLibText())
	}
	if d.survey, err = look(model); err != nil {
		return nil, err
	}
	d.chooseColumns(model)
	if d.survey.ValueGrid && !d.survey.HasGrid {
		d.note("the file is a grid of bare values, so set model.grid and model.block_size in the plan" +
			"; if it is a table instead, name its coordinates in model.columns")
		return d.notes, d.guard.WriteBytes(plan, d.text())
	}
	d.chooseEconomics()
	d.noteUnreadable()
	if err := d.measure(ctx, plan); fault.Is(err) {
		d.note("the plan needs an edit before it will run: %v", err)
	} else if err != nil {
		return nil, err
	}
	return d.notes, d.guard.WriteBytes(plan, d.text())
}

func relative(path, dir string) string {
	from, err := filepath.Abs(dir)
	to, err2 := filepath.Abs(path)
	if err != nil || err2 != nil {
		return filepath.ToSlash(path)
	}
	// An absolute path stays so, unless it leads into the plan's folder.
	if short, err := filepath.Rel(from, to); err == nil && (filepath.IsLocal(short) || !filepath.IsAbs(path)) {
		// Behind a symbolic link, ".." is not what it seems.
		if _, err := os.Stat(from + string(filepath.Separator) + short); err == nil || filepath.IsLocal(short) || !exists(from) {
			to = short
		}
	}
	return filepath.ToSlash(to)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// load writes the plan as it stands, and reads it back.
func (d *draft) load(plan string) (*config.Job, error) {
	if err := d.guard.WriteBytes(plan, d.text()); err != nil {
		return nil, err
	}
	return config.Load(plan, config.Options{})
}

// try finds the pit of the plan as it stands.
func (d *draft) try(ctx context.Context, plan string) (*config.Job, *pit.Pit, error) {
	job, err := d.load(plan)
	if err != nil {
		return nil, nil, err
	}
	tuned, _ := engine.Named(engine.Default)
	found, err := pit.Find(ctx, job.Problem, job.Site, tuned, false)
	return job, found, err
}

// measure learns whether the model needs padding, and what its pit weighs.
func (d *draft) measure(ctx context.Context, plan string) error {
	job, found, err := d.try(ctx, plan)
	if err != nil {
		return err
	}
	d.model = job.Site.Model
	if d.model.Summary.OreOnly {
		d.note("the file seems to hold ore blocks only; the plan fills in waste around them, so check model.surface and model.waste_density")
	}
	if d.padded = d.model.Tonnes != nil && (d.model.Summary.OreOnly || job.Site.EdgeWarning(job.Problem, found.In) != ""); d.padded {
		switch padded, inPadded, err := d.try(ctx, plan); {
		case err == nil:
			job, found = padded, inPadded
		case fault.Is(err): // too large to pad
			d.padded = false
		default:
			return err
		}
	}
	for block, in := range found.In {
		if destination, _ := pit.Best(job.Problem, block); in && destination >= 0 && job.Site.Tonnes != nil {
			if d.moved += job.Site.Tonnes[block]; !job.Site.Destinations[destination].Waste {
				d.treat += job.Site.Tonnes[block]
			}
		}
	}
	switch {
	case found.Blocks > 0:
	case !d.fromGrades:
		d.note("no pit pays at the file's values, so the plan has no capacities")
	case slices.ContainsFunc(d.elements, element.sold):
		d.note("no pit pays at the example prices and costs, so the plan has no capacities; check each element's unit")
	default:
		d.note("no column looks like a grade or a value, so nothing pays yet; the plan lists the unused columns")
	}
	if !d.survey.ValueGrid {
		if err := d.chooseDigging(ctx, plan, job, found); err != nil {
			return err
		}
	}
	// Only the finished plan's warnings are passed on, since it has followed the advice of its drafts.
	if job, err = d.load(plan); err == nil {
		d.notes = append(d.notes, job.Warnings...)
	}
	return err
}

// Rounded returns a positive number to two digits as TOML, in millions from a million up.
func Rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	if math.Abs(x) >= 1e6 {
		return strconv.FormatFloat(x/1e6, 'f', -1, 64) + "e6"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
