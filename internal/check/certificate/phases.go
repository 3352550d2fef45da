package certificate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

// SetPhases stores each block's phase, counted from 1, with 0 for a block in none.
func (c *Certificate) SetPhases(numbers []int32) {
	var runs []string
	for len(numbers) > 0 {
		length := 1
		for length < len(numbers) && numbers[length] == numbers[0] {
			length++
		}
		runs, numbers = append(runs, fmt.Sprintf("%d*%d", length, numbers[0])), numbers[length:]
	}
	c.Format, c.Phases = newestFormat, strings.Join(runs, " ")
}

// PhaseNumbers returns what SetPhases stored for a model of so many blocks, or nil if there are no
// phases. It checks only their form. The hash tells whether they are those that the bound is for.
func (c *Certificate) PhaseNumbers(blocks int) ([]int32, error) {
	if c.Phases == "" {
		return nil, nil
	}
	numbers := make([]int32, 0, blocks)
	for run := range strings.FieldsSeq(c.Phases) {
		left, right, _ := strings.Cut(run, "*")
		length, badLength := strconv.ParseUint(left, 10, 31)
		number, badNumber := strconv.ParseUint(right, 10, 31)
		if badLength != nil || badNumber != nil {
			return nil, fault.At(c.path, 0, "refused: its phases hold %.20q, which is not blocks*phase", run).Fixf("give the file as pitplan wrote it")
		}
		if int(length) > blocks-len(numbers) {
			return nil, c.foreign()
		}
		numbers = append(numbers, slices.Repeat([]int32{int32(number)}, int(length))...)
	}
	if len(numbers) < blocks {
		return nil, c.foreign()
	}
	return numbers, nil
}
