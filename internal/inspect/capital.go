package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/mine"
)

func (r *Report) addChoices(p *mine.Problem) {
	cost := func(byPeriod []float64) string {
		if least, most := slices.Min(byPeriod), slices.Max(byPeriod); least < most {
			return amount(least) + " to " + amount(most)
		}
		return amount(byPeriod[0])
	}
	if o := p.Overheads; o != nil {
		r.Overheads = fmt.Sprintf("%s in each period of the life, and %s to close", cost(o.Fixed), cost(o.Closure))
	}
	for _, item := range p.Capital {
		text := fmt.Sprintf("%s: %s in period %d", item.Name, cost(item.Cost[item.First:item.Last+1]), item.First+1)
		if item.Last > item.First {
			text += fmt.Sprint(" to ", item.Last+1)
		}
		if item.Optional {
			text += ", or never"
		}
		var raised []string
		for _, a := range item.Adds {
			if name := p.Rows[a.Row].Name; !slices.Contains(raised, name) {
				raised = append(raised, name)
			}
		}
		if raised != nil {
			text += fmt.Sprintf("; it raises %s, with a lead of %d", strings.Join(raised, " and "), item.Lead)
		}
		r.Capital = append(r.Capital, text)
	}
}
