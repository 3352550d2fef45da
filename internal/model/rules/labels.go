package rules

import (
	"strconv"
	"strings"
)

// SameLabel matches in any letter case, and numbers by value.
func SameLabel(a, b string) bool { return strings.EqualFold(PlainLabel(a), PlainLabel(b)) }

// PlainLabel makes 2, 2.0 and 02 one label.
func PlainLabel(label string) string {
	if x, err := strconv.ParseFloat(strings.Replace(label, ",", ".", 1), 64); err == nil {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return label
}
