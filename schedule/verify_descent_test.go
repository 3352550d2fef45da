package schedule

import (
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

func TestBuiltinCheckHoldsFractionsToTheDescent(t *testing.T) {
	for _, c := range []struct {
		descent     int
		first, next float64 // of the waste
		ore         float64 // in the second period
		tooFast     bool
	}{{1, 0.5, 0.1, 0.5, false}, {2, 0.5, 0.1, 0.5, false}, {2, 0.5, 0.1, 0.6, true}, {1, 0, 0.6, 0.1, true}, {3, 0, 0.6, 0.6, false}} {
		p := column(t).Problem
		p.Rules, p.Digging = nil, &mine.Digging{Grid: [3]int{1, 1, 3}, Descent: c.descent}
		parcels := []mine.Parcel{{Period: 1, Fraction: c.ore}, {Block: 2, Fraction: c.first}, {Block: 2, Period: 1, Fraction: c.next}}
		m := presolve.New(p)
		if _, fault := verifyFractional(m, &mine.Schedule{Parcels: parcels}); strings.Contains(fault, "descends too fast") != c.tooFast || !c.tooFast && fault != "" {
			t.Errorf("%+v: fault %q", c, fault)
		}
		// A void between the two must not make the ore wait twice.
		if c.descent < 3 && slices.Max(m.Earliest) != 1 {
			t.Errorf("%+v: earliest periods %v", c, m.Earliest)
		}
	}
}
