// Package clp solves linear programs with COIN-OR CLP, which it loads at run
// time, so that pitplan builds without a C compiler and runs without CLP.
//
// The environment variable PITPLAN_CLP names the library's file, or is "off".
package clp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"
	"unsafe"
)

// ErrUnavailable is wrapped by the error for a library that cannot be loaded.
var ErrUnavailable = errors.New("the CLP library is not available")

// Available returns nil if CLP can be used, and else the reason.
func Available() error {
	_, err := load()
	return err
}

// Status is the outcome of a solve.
type Status string

// The outcomes.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// Solution is CLP's answer. Only an Optimal one has more than its Status.
type Solution struct {
	Status    Status
	Objective float64
	// Primal is by column.
	Primal []float64
	// Dual is by row: the gain in the objective per unit rise of the row's limits.
	Dual []float64
}

// Solve maximises the program, and prints nothing. Goroutines may call it at
// once. If the context ends first it returns the context's error straight away,
// though CLP, which cannot be interrupted safely, works on in the background.
func Solve(ctx context.Context, lp *LP) (*Solution, error) {
	c, err := load()
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m := c.newProblem(lp)
	if deadline, ok := ctx.Deadline(); ok {
		// CLP counts the CPU time of the whole process, so this is only a backstop.
		c.setMaximumSeconds(m.handle, float64(runtime.NumCPU())*(time.Until(deadline).Seconds()+1))
	}
	var solution *Solution
	done := make(chan error, 1)
	go func() {
		defer c.deleteModel(m.handle)
		var err error
		solution, err = m.solve()
		done <- err
	}()
	select {
	case err := <-done:
		return solution, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// model is a program inside CLP, which minimises -scale times the objective.
type model struct {
	*library
	handle        uintptr
	rows, columns int
	scale         float64
}

func (c *library) newProblem(lp *LP) *model {
	m := &model{library: c, handle: c.newModel(), rows: len(lp.Min), columns: len(lp.Objective), scale: objectiveScale(lp.Objective)}
	cost := make([]float64, m.columns)
	for i, gain := range lp.Objective {
		cost[i] = -m.scale * gain
	}
	start, rows, values := lp.ByColumn()
	c.setLogLevel(m.handle, 0)
	c.loadProblem(m.handle, int32(m.columns), int32(m.rows), unsafe.SliceData(start), unsafe.SliceData(rows), unsafe.SliceData(values),
		limits(lp.Lower), limits(lp.Upper), unsafe.SliceData(cost), limits(lp.Min), limits(lp.Max))
	c.setPrimalTolerance(m.handle, 1e-9)
	return m
}

// objectiveScale returns the power of two that brings the largest cost near a
// million. CLP's tolerances are absolute, and costs near 1e10 outweigh its penalty for infeasibility.
func objectiveScale(objective []float64) float64 {
	largest := 0.0
	for _, gain := range objective {
		largest = max(largest, math.Abs(gain))
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(20-exponent, 200))
}

// limits writes infinity as CLP does.
func limits(list []float64) *float64 {
	finite := make([]float64, len(list))
	for i, x := range list {
		finite[i] = max(-math.MaxFloat64, min(x, math.MaxFloat64))
	}
	return unsafe.SliceData(finite)
}

func (m *model) solve() (*Solution, error) {
	const interruptHandling, off, numericalTrouble = 2, 1, 4
	options := m.newOptions()
	defer m.deleteOptions(options)
	// CLP would otherwise replace the Go runtime's handler for Ctrl-C.
	m.setSpecialOption(options, interruptHandling, off, -1)
	m.solveWithOptions(m.handle, options)
	// Presolve and scaling can each leave a wrong verdict, so confirm it on the program as it stands.
	if m.status(m.handle) != 0 || m.secondaryStatus(m.handle) != 0 {
		m.scaling(m.handle, 0)
		m.primal(m.handle, 0)
	}
	// The primal method can stall on an infeasible program, which the dual method then proves so.
	if m.status(m.handle) == numericalTrouble {
		m.dual(m.handle, 0)
	}
	switch status := m.status(m.handle); status {
	case 0:
	case 1:
		return &Solution{Status: Infeasible}, nil
	case 2:
		return &Solution{Status: Unbounded}, nil
	default:
		return nil, fmt.Errorf("CLP gave up, with status %d", status)
	}
	s := &Solution{
		Status: Optimal, Objective: -m.objectiveValue(m.handle) / m.scale,
		Primal: slices.Clone(unsafe.Slice(m.columnSolution(m.handle), m.columns)),
		Dual:   slices.Clone(unsafe.Slice(m.rowPrices(m.handle), m.rows)),
	}
	for r := range s.Dual {
		s.Dual[r] /= -m.scale
	}
	return s, nil
}
