package lpmodel

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/mine"
)

// buildChoices is Build for a problem with overheads or capital. Each step of a choice is a whole
// level, and a column that is held at 1 pays for the longest life and the earliest purchases.
func buildChoices(p *mine.Problem) (*Model, error) {
	plain := choice.Exact(p)
	m, err := Build(plain.Problem)
	if err != nil {
		return nil, err
	}
	for _, s := range plain.Steps {
		meaning := fmt.Sprintf("the mine has closed before period %d", s.UpTo)
		if s.Choice != choice.Life {
			meaning = fmt.Sprintf("%+.60q is not paid by period %d", p.Capital[s.Choice-1].Name, s.UpTo)
		}
		m.Whole, m.remarks = append(m.Whole, m.level(s.Flow, s.Period)), append(m.remarks, fmt.Sprintf("level_%d_%d is 1 if %s", s.Flow, s.Period, meaning))
	}
	slices.Sort(m.Whole)
	m.names = append(m.names, "one")
	m.LP.AddRow(1, math.Inf(1), clp.Term{Column: m.LP.AddColumn(-plain.Cost, 0, 1), Value: 1})
	return m, nil
}
