package clp

import (
	"errors"
	"fmt"
	"os"
	"sync"
)

// library holds the calls that we use from Clp_C_Interface.h.
type library struct {
	newModel    func() uintptr
	deleteModel func(model uintptr)
	loadProblem func(model uintptr, columns, rows int32, start, index *int32, value, lower, upper, cost, rowLower, rowUpper *float64)

	setLogLevel, scaling                  func(model uintptr, value int32)
	setPrimalTolerance, setMaximumSeconds func(model uintptr, value float64)

	newOptions       func() uintptr
	deleteOptions    func(options uintptr)
	setSpecialOption func(options uintptr, which, value, extra int32)
	solveWithOptions func(model, options uintptr) int32
	primal, dual     func(model uintptr, valuesPass int32) int32

	status, secondaryStatus   func(model uintptr) int32
	objectiveValue            func(model uintptr) float64
	columnSolution, rowPrices func(model uintptr) *float64
}

var load = sync.OnceValues(func() (*library, error) {
	names := libraryNames()
	if named := os.Getenv("PITPLAN_CLP"); named == "off" {
		return nil, fmt.Errorf("%w: PITPLAN_CLP is off", ErrUnavailable)
	} else if named != "" {
		names = []string{named}
	}
	reason := errors.New("this build cannot load libraries")
	for i, name := range names {
		c := &library{}
		err := bind(name, c.calls())
		if err == nil {
			return c, nil
		}
		if i == 0 {
			reason = err
		}
	}
	return nil, fmt.Errorf("%w: %w", ErrUnavailable, reason)
})

// calls maps each C name to a pointer to its field.
func (c *library) calls() map[string]any {
	return map[string]any{
		"Clp_newModel": &c.newModel, "Clp_deleteModel": &c.deleteModel, "Clp_loadProblem": &c.loadProblem,
		"Clp_setLogLevel": &c.setLogLevel, "Clp_scaling": &c.scaling,
		"Clp_setPrimalTolerance": &c.setPrimalTolerance, "Clp_setMaximumSeconds": &c.setMaximumSeconds,
		"ClpSolve_new": &c.newOptions, "ClpSolve_delete": &c.deleteOptions, "ClpSolve_setSpecialOption": &c.setSpecialOption,
		"Clp_initialSolveWithOptions": &c.solveWithOptions, "Clp_primal": &c.primal, "Clp_dual": &c.dual,
		"Clp_status": &c.status, "Clp_secondaryStatus": &c.secondaryStatus, "Clp_objectiveValue": &c.objectiveValue,
		"Clp_getColSolution": &c.columnSolution, "Clp_getRowPrice": &c.rowPrices,
	}
}
