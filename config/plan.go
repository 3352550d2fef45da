package config

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/minelib"
	topography "github.com/pitplan/pitplan/internal/read/surface"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// readPlan reads and checks a plan, but not its model. A MineLib file stands
// for a plan that does nothing but name it.
func readPlan(path string, options Options) (*plan, error) {
	p := &plan{options: options}
	if options.Cache == nil {
		p.options.Cache = &Cache{}
	}
	var err error
	switch strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz"))) {
	case ".csv", ".tsv", ".xlsx", ".parquet", ".dat", ".gslib":
		return nil, fault.At(path, 0, "is a block model and not a plan").Fixf("write its plan with: pitplan init %s", path)
	case ".prec", ".blocks", ".sol":
		return nil, fault.At(path, 0, "is not a MineLib problem").Fixf("name the .upit, .cpit or .pcpsp file")
	}
	if minelib.IsProblem(path) {
		p.doc, p.Model.File = newDocument(path), filepath.Base(path)
	} else if p.doc, err = readDocument(path); err != nil {
		return nil, err
	}
	for _, override := range options.Set {
		if err := p.doc.set(override); err != nil {
			return nil, err
		}
	}
	if err = p.doc.respell(); err == nil {
		err = into(p.doc.root, p)
	}
	if err == nil {
		err = p.checkCalendar()
	}
	if err == nil {
		err = p.check()
	}
	if err == nil {
		err = cmp.Or(p.checkRules(), p.checkCapital())
	}
	return p, p.doc.locate(err)
}

func (p *plan) check() error {
	switch {
	case p.Model.File == "":
		return keyFault("model.file", "is missing").Fixf(`name the block model under [model], as in file = "blocks.csv"`)
	case p.Time != nil && p.Time.Periods > mine.MaxPeriods:
		return keyFault("time.periods", "%d are too many", p.Time.Periods).Fixf("the limit is %d", mine.MaxPeriods)
	case p.Solver.Engine != "" && !slices.Contains(engine.Names(), p.Solver.Engine):
		return keyFault("solver.engine", "%q is not known", p.Solver.Engine).Fixf("%s", fault.Hint(p.Solver.Engine, engine.Names()))
	case minelib.IsProblem(p.Model.File):
		return p.checkMineLib()
	case p.Model.Prec != "" || p.options.Prec != "":
		return keyFault("model.prec", "a precedence file goes only with a MineLib problem").Fixf("remove it; a block model takes its precedence from [slopes]")
	}
	if _, err := p.slopeOptions(); err != nil {
		return err
	}
	var err error
	p.terms, err = p.economicTerms()
	return err
}

// beside returns a path that the plan gives, relative to the plan.
func (p *plan) beside(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	joined := filepath.Join(filepath.Dir(p.doc.path), path)
	if _, err := os.Stat(joined); err != nil && strings.Contains(path, `\`) { // a plan written on Windows
		return filepath.Join(filepath.Dir(p.doc.path), strings.ReplaceAll(path, `\`, "/"))
	}
	return joined
}

func (p *plan) files() ([]string, error) {
	files := []string{p.doc.path}
	if minelib.IsProblem(p.doc.path) {
		files = nil
	}
	for _, named := range [][2]string{{"model.file", p.Model.File}, {"model.surface", p.Model.Surface.file}, {"model.as_mined", p.Model.AsMined.file}} {
		if path := p.beside(named[1]); path != "" && files != nil {
			if _, err := os.Stat(path); err != nil {
				return nil, keyFault(named[0], "%s: %s", path, fault.Unreadable(path, err).Cause).Fixf("paths are relative to the plan")
			}
		}
	}
	model := slices.Concat([]string{p.beside(p.Model.File)}, topography.Files(p.beside(p.Model.Surface.file)), topography.Files(p.asMined().File))
	kept, err := p.keptFiles()
	if err != nil {
		return nil, err
	}
	if p.terms == nil {
		found, err := minelib.Find(model[0], p.precFile())
		if err != nil {
			return nil, err
		}
		model = found.List()
	}
	return slices.DeleteFunc(slices.Concat(files, model, kept, []string{p.beside(p.Solver.Start)}), func(path string) bool { return path == "" }), nil
}

func (p *plan) load() (*Job, error) {
	s := &p.Solver
	job := &Job{
		Settings: schedule.DefaultSettings(), TimeLimit: time.Duration(s.TimeLimit), StartFile: p.beside(s.Start),
		Warnings: p.doc.warnings, internals: internals{Engine: s.Engine},
	}
	settings := &job.Settings
	settings.Method = cmp.Or(lagrange.Method(s.Method), settings.Method)
	settings.Effort = cmp.Or(schedule.Effort(s.Effort), settings.Effort)
	settings.LPCheck = cmp.Or(schedule.CheckLevel(s.LPCheck), settings.LPCheck)
	settings.Threads, settings.Gap = cmp.Or(s.Threads, runtime.GOMAXPROCS(0)), s.Gap
	if s.Seed != nil {
		settings.Seed = uint64(*s.Seed)
	}

	var err error
	if job.Files, err = p.files(); err != nil {
		return nil, err
	}
	build := p.buildFromModel
	if p.terms == nil {
		build = p.buildFromMineLib
	}
	blocks, err := build(job)
	if err != nil {
		return nil, err
	}
	if err := p.addCalendar(job); err != nil {
		return nil, err
	}
	job.Problem.Name = cmp.Or(p.Name, job.Problem.Name, strings.TrimSuffix(filepath.Base(p.doc.path), filepath.Ext(p.doc.path)))
	if err := p.addRules(job, blocks); err != nil {
		return nil, err
	}
	for _, step := range []func(*Job) error{p.addChoices, p.addKept, p.checkLatest} {
		if err := step(job); err != nil {
			return nil, err
		}
	}
	return job, nil
}
