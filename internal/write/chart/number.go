package chart

import (
	"math"
	"strconv"
	"strings"
)

// Missing stands in for a number that does not exist.
const Missing = "–"

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Number writes x for reading: whole from 1,000 up, else to four significant digits.
func Number(x float64) string {
	size := math.Abs(x)
	switch {
	case !finite(x):
		return Missing
	case size != 0 && (size < 1e-6 || size >= 1e18):
		return strconv.FormatFloat(x, 'e', 2, 64)
	}
	text := Fixed(x, Decimals(size))
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Decimals returns how many decimals show four significant digits of size.
func Decimals(size float64) int {
	if size == 0 || !finite(size) {
		return 0
	}
	return min(max(3-int(math.Floor(math.Log10(math.Abs(size)))), 0), 9)
}

// Fixed writes x with the given decimals and with commas between thousands.
func Fixed(x float64, decimals int) string {
	if !finite(x) {
		return Missing
	}
	digits := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	var text strings.Builder
	if x < 0 && strings.Trim(digits, "0.") != "" {
		text.WriteByte('-')
	}
	whole, _, _ := strings.Cut(digits, ".")
	for i := range len(whole) {
		if i > 0 && (len(whole)-i)%3 == 0 {
			text.WriteByte(',')
		}
		text.WriteByte(whole[i])
	}
	return text.String() + digits[len(whole):]
}

// Magnitude returns the power of a thousand in which to show numbers up to
// size, and its name, which is empty for 1.
func Magnitude(size float64) (divisor float64, name string) {
	switch size = math.Abs(size); {
	case size >= 1e10:
		return 1e9, "billion"
	case size >= 1e6:
		return 1e6, "million"
	case size >= 1e4:
		return 1e3, "thousand"
	}
	return 1, ""
}
