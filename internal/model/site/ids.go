package site

import (
	"math"
	"strconv"
)

// ID returns a block's id with all its digits, or "" if it has none.
func (s *Site) ID(block int) string {
	switch {
	case s.IDs == nil || math.IsNaN(s.IDs[block]):
		return ""
	case s.WideIDs != nil && s.WideIDs.Of[block] >= 0:
		return s.WideIDs.Names[s.WideIDs.Of[block]]
	}
	return strconv.FormatFloat(s.IDs[block], 'f', -1, 64)
}
