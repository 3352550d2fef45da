// Package shells finds nested pits, and tabulates them pit by pit.
//
// A revenue factor multiplies each block's revenue and leaves its costs. Where
// only net values are known, it multiplies the positive ones. The smallest
// optimal pit only grows with the factor.
package shells

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// MaxFactor is the largest revenue factor. One scaling serves all factors up to
// it, so that a factor's pit does not depend on which others are asked for.
const MaxFactor = 10

// Factors are whole numbers of ticks, so they have nine decimals.
const ticksPerUnit = 1e9

// Nest is a series of pits, each inside the next. Pit k holds the blocks of shells 1 to k.
type Nest struct {
	// Factors gives the revenue factor of each pit, rising. It is nil for a volume curve.
	Factors []float64
	// Penalties gives, for a volume curve, the charge per block of each pit, falling.
	Penalties []float64
	// Shell is by block, from 1, with 0 for a block that is in no pit. Air has a shell too.
	Shell []int32
}

// Pits returns the number of pits.
func (n *Nest) Pits() int { return len(n.Factors) + len(n.Penalties) }

// ForFactors returns the pit of each revenue factor, in rising order and without
// repeats. A shell is empty if its factor adds nothing.
func ForFactors(ctx context.Context, p *mine.Problem, s *site.Site, factors []float64, threads int) (*Nest, error) {
	ticks, err := toTicks(factors...)
	if err != nil {
		return nil, err
	}
	a := analysis{family: revenueFamily(p, s), given: ticks}
	nest := &Nest{Factors: fromTicks(ticks)}
	if len(ticks) <= longestSweep {
		nest.Shell, err = a.sweepAll(ctx, ticks, threads)
	} else {
		nest.Shell, _, err = a.run(ctx, ticks[len(ticks)-1], threads)
	}
	return nest, err
}

// Breakpoints returns every different pit up to a revenue factor, each with the
// least factor that gives it. No shell is empty.
func Breakpoints(ctx context.Context, p *mine.Problem, s *site.Site, upTo float64, threads int) (*Nest, error) {
	last, err := toTicks(upTo)
	if err != nil {
		return nil, err
	}
	a := analysis{family: revenueFamily(p, s)}
	shell, ticks, err := a.run(ctx, last[0], threads)
	return &Nest{Factors: fromTicks(ticks), Shell: shell}, err
}

// VolumeCurve returns every different pit that a charge per block gives, each
// with the greatest charge that gives it. No pit of the same volume is worth
// more (Lerchs and Grossmann 1965, "Parametric Analysis").
func VolumeCurve(ctx context.Context, p *mine.Problem, threads int) (*Nest, error) {
	family, ceiling := volumeFamily(p)
	a := analysis{family: family}
	shell, ticks, err := a.run(ctx, ticksPerUnit, threads)
	penalties := make([]float64, len(ticks))
	for i, tick := range ticks {
		penalties[i] = float64(ticksPerUnit-tick) * ceiling / ticksPerUnit
	}
	return &Nest{Penalties: penalties, Shell: shell}, err
}

func toTicks(factors ...float64) ([]int64, error) {
	if len(factors) == 0 {
		return nil, errors.New("there is no revenue factor")
	}
	ticks := make([]int64, len(factors))
	for i, factor := range factors {
		if !(factor >= 0 && factor <= MaxFactor) {
			return nil, fmt.Errorf("the revenue factor %v is not between 0 and %d", factor, MaxFactor)
		}
		ticks[i] = int64(math.Round(factor * ticksPerUnit))
	}
	slices.Sort(ticks)
	return slices.Compact(ticks), nil
}

func fromTicks(ticks []int64) []float64 {
	factors := make([]float64, len(ticks))
	for i, tick := range ticks {
		factors[i] = float64(tick) / ticksPerUnit
	}
	return factors
}
