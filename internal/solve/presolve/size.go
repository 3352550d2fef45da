package presolve

import (
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

// MaxRows is the most rows that the solvers take. If all were tight, the master's inverse would fill 20 GB.
const MaxRows = 50_000

// Check reports a problem that is malformed, or has too many rows to solve.
func Check(p *mine.Problem) error {
	if len(p.Rows) > MaxRows {
		return fault.New("the problem has %d rows, one for each limit in each period and several for each stockpile bin, and at most %d can be solved", len(p.Rows), MaxRows).
			Fixf("use fewer periods, limits or bins")
	}
	return p.Validate()
}
