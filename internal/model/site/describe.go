package site

import (
	"fmt"
	"strconv"
)

// Describe names a block in a message, by its place if it has one.
func (s *Site) Describe(block int) string {
	if s.Grid == nil {
		return "block " + strconv.Itoa(block)
	}
	at := s.Coordinates(block)
	text := func(axis int) string { return strconv.FormatFloat(at[axis], 'f', -1, 64) }
	return fmt.Sprintf("the block at (%s, %s, %s)", text(0), text(1), text(2))
}
