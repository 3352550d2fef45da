package config

// The keys of a mine that is already running, but for those of [keep].

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// asMinedKeys holds the as-mined surface, under [model].
type asMinedKeys struct {
	AsMined        surface  `key:"as_mined"`
	AsMinedColumns string   `key:"as_mined_columns"`
	AsMinedLayers  []string `key:"as_mined_layers"`
}

func (p *plan) asMined() blockmodel.AsMined {
	m := &p.Model
	return blockmodel.AsMined{File: p.beside(m.AsMined.file), Level: m.AsMined.elevation, Columns: m.AsMinedColumns, Layers: m.AsMinedLayers}
}

// lotTable is one lot of a stockpile's opening stock.
type lotTable struct {
	Tonnes *float64       `key:"tonnes" min:"0" max:"1e15"`
	Grades named[float64] `key:"grades"`
	Mixed  bool           `key:"mixed"`
}

func (p *plan) openingStock(pile entry[stockpileTable]) (lots []rules.Lot, err error) {
	key := pile.key + ".opening"
	if len(pile.value.Opening) > rules.MaxLots {
		return nil, keyFault(key, "lists %d lots, and the limit is %d", len(pile.value.Opening), rules.MaxLots).Fixf("join those of like grades")
	}
	for _, t := range pile.value.Opening {
		if t.Tonnes == nil {
			return nil, keyFault(key+".tonnes", "is missing").Fixf("give each lot its tonnes and grades, as in { tonnes = 2e6, grades = { cu = 0.3 } }")
		}
		grades, err := byElement(p, t.Grades, func(grade float64) *float64 { return &grade })
		if err != nil {
			return nil, err
		}
		lot := rules.Lot{Tonnes: *t.Tonnes, Mixed: t.Mixed}
		for e, grade := range grades {
			switch element := &p.terms.Elements[e]; {
			case grade == nil:
				return nil, keyFault(key+".grades", "gives no grade of %s", element.Name).Fixf("give every element's, even if it is 0")
			case *grade < 0 || element.Unit.ExceedsPureMetal(*grade):
				return nil, keyFault(key+".grades", "%v %s is negative, or more than pure metal", *grade, element.Name).Fixf("give it in the element's unit")
			}
			lot.Grades = append(lot.Grades, *grade)
		}
		lots = append(lots, lot)
	}
	return lots, nil
}

// checkLatest names ground that is due before it can be reached. Whether the limits leave room for it is for the bound to prove.
func (p *plan) checkLatest(job *Job) error {
	problem := job.Problem
	if p.Mining.Latest == nil || p.options.SkipRules {
		return nil
	}
	late := presolve.FindLate(problem)
	if late == nil {
		return nil
	}
	var why string
	fix := "give it a later period, or 0"
	unphased := *problem
	unphased.Groups = nil
	switch {
	case unphased.FirstPeriod(late.Block) == problem.Periods:
		why, fix = "it may never be mined", "give it 0, or check mining.exclude, mining.boundary, mining.earliest and the destinations' rocks"
	case problem.FirstPeriod(late.Block) == problem.Periods:
		why, fix = "it lies in no phase", "give it 0, or put it in a phase"
	case problem.FirstPeriod(late.Block) > problem.LastPeriod(late.Block):
		why = fmt.Sprintf("its mining.earliest is %d", problem.FirstPeriod(late.Block)+1)
	case late.Earliest == problem.Periods:
		why, fix = "what it needs is excluded, or cannot be mined within the periods", "give it 0, or free the ground above it"
	default:
		held := []string{"mining.earliest of the ground that it needs"}
		if job.Rules != nil {
			held = slices.Concat(held, job.Rules.Names())
		}
		why = fmt.Sprintf("it cannot be reached before period %d, given %s", late.Earliest+1, strings.Join(held, ", "))
	}
	return keyFault("mining.latest", "%s must be mined by period %d, but %s", job.Site.Describe(late.Block), problem.LastPeriod(late.Block)+1, why).Fixf("%s", fix)
}
