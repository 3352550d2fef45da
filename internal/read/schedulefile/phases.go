package schedulefile

import (
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/rules"
)

// rolePhase is the column that schedule.csv has under phases. It is read only while a job awaits automatic ones.
const rolePhase = "phase"

// readPhases fills in the Phases, or says why the column will not do.
func (r *reader) readPhases(c calendar, where placing) {
	column := r.columns[rolePhase]
	if column == nil {
		return
	}
	numbers := make([]int32, r.Problem.Blocks())
	for row, block := range where.blocks {
		if c.period(row) == unmined || block < 0 || r.Problem.IsAir(int(block)) {
			continue
		}
		number, err := strconv.ParseUint(rules.PlainLabel(column.Labels[column.Codes[row]]), 10, 31)
		if err != nil || number == 0 || numbers[block] != 0 && numbers[block] != int32(number) {
			r.assume("The column %s was passed over: line %d does not give its block one phase, counted from 1.", column.Name, r.rows.Line(row))
			return
		}
		numbers[block] = int32(number)
	}
	if slices.Max(numbers) > 0 {
		r.Phases = numbers
	}
}
