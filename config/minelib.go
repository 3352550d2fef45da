package config

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/minelib"
)

func (p *plan) precFile() string { return cmp.Or(p.options.Prec, p.beside(p.Model.Prec)) }

// checkMineLib refuses the keys that a MineLib file has already settled.
func (p *plan) checkMineLib() error {
	open := []string{"file", "prec"}
	for _, f := range slices.Concat(keyedFields(reflect.TypeFor[calendarKeys]()), keyedFields(reflect.TypeFor[overheadKeys]()), keyedFields(reflect.TypeFor[miningRules]())) {
		open = append(open, f.Tag.Get("key"))
	}
	for _, name := range []string{"model", "time", "mining", "slopes", "elements", "destinations", "limits"} {
		table := p.doc.root.child(name)
		if table == nil {
			continue
		}
		for _, child := range table.children {
			if !slices.Contains(open, child.name()) {
				return child.fault("does not apply to a MineLib problem, which holds its own values, limits and precedence").Fixf("remove it")
			}
		}
	}
	return nil
}

// located is the Site of a MineLib problem.
type located struct {
	site     site.Site
	warnings []string
}

func (p *plan) buildFromMineLib(job *Job) (*economics.Blocks, error) {
	cache, path := p.options.Cache, p.beside(p.Model.File)
	key := []string{path, p.precFile()}
	instance, err := cache.instances.get(key, func() (*minelib.Instance, error) {
		return minelib.ReadAhead(path, p.precFile(), !p.options.SkipPositions)
	})
	if err != nil {
		return nil, err
	}
	var place located
	if !p.options.SkipPositions || p.hasRules() {
		place, _ = cache.sites.get(key, func() (l located, _ error) {
			l.warnings = instance.Locate(&l.site)
			return l, nil
		})
	}
	problem := *instance.Problem
	problem.Destinations, problem.Rows, problem.Quantities = slices.Clone(problem.Destinations), slices.Clone(problem.Rows), slices.Clone(problem.Quantities)
	job.Problem, job.Site, job.MineLib, job.Timed = &problem, &place.site, true, instance.Kind != minelib.UPIT
	job.Warnings = slices.Concat(job.Warnings, instance.Warnings, place.warnings)
	return nil, nil
}
