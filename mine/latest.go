package mine

import (
	"errors"
	"slices"
)

// TooLate is a block that is due by the end of Period, and is finished Amount periods later or, if Unmined, never.
const TooLate ViolationKind = "latest"

// LastPeriod returns the period by whose end the block itself must be mined, or
// Periods if it may stay in the ground. It takes no account of what needs the block.
func (p *Problem) LastPeriod(block int) int {
	if p.Latest == nil || p.IsAir(block) {
		return p.Periods
	}
	return min(int(p.Latest[block]), p.Periods)
}

func (p *Problem) validateLatest() error {
	if !sized(p.Latest, p.Blocks()) || slices.ContainsFunc(p.Latest, func(t int32) bool { return t < 0 }) || p.Settled < 0 {
		return errors.New("the Latest list must be nil or cover every block, and neither it nor Settled may be negative")
	}
	return nil
}

func (e *evaluator) checkLatest(blocks timing) {
	for b := range e.Latest {
		if due, finish := int32(e.LastPeriod(b)), blocks.finish[b]; finish > due {
			v := blockViolation(TooLate, int32(b), due, float64(finish-due))
			v.Unmined = int(finish) == e.Periods
			e.report(v)
		}
	}
}
