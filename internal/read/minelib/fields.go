package minelib

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

const (
	// barredValue and anything below it marks a destination that a block may not go to.
	barredValue = -1e18
	// largestAmount keeps every sum finite.
	largestAmount = 1e18
	// noLimit and anything beyond it stands for infinity, as in LP solvers.
	noLimit = 1e20
)

// index reads a whole number from 0 to below size.
func (s *scanner) index(what string, size int) int {
	s.more()
	data, i, n := s.data, s.pos, 0
	for ; data[i]-'0' <= 9; i++ {
		n = n*10 + int(data[i]-'0')
	}
	if digits := i - s.pos; digits == 0 || digits > 9 || class[data[i]] == inField || n >= size {
		return s.oddIndex(what, size)
	}
	s.pos = i
	return n
}

// oddIndex takes forms such as 12.0, and explains the rest.
func (s *scanner) oddIndex(what string, size int) int {
	x := s.number(what)
	switch {
	case x != math.Trunc(x):
		s.fail("write a whole number", "the %s is %v", what, x)
	case size == 0:
		s.fail("correct the count in the header", "there is no %s %.0f: the header declares none", what, x)
	case (x < 0 || x >= float64(size)) && s.solution:
		s.fail(fmt.Sprintf("check that this is a solution of this problem, whose last %s is %d", what, size-1), "there is no %s %.0f", what, x)
	case x < 0 || x >= float64(size):
		s.fail(fmt.Sprintf("use 0 to %d, or correct the count in the header", size-1), "there is no %s %.0f", what, x)
	default:
		return int(x)
	}
	return 0
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// number reads any number but NaN. A decimal of up to 15 digits is a quotient
// of two exact floats, so one division rounds it correctly (Clinger, 1990).
func (s *scanner) number(what string) float64 {
	s.more()
	data, i, sign := s.data, s.pos, 1.0
	if data[i] == '-' {
		sign = -1
		i++
	}
	var mantissa int64
	first := i
	for ; data[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + int64(data[i]-'0')
	}
	digits, decimals := i-first, 0
	if data[i] == '.' {
		for i++; data[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + int64(data[i]-'0')
			decimals++
		}
	}
	if digits += decimals; digits == 0 || digits >= len(powersOfTen) || class[data[i]] == inField {
		return s.oddNumber(what)
	}
	s.pos = i
	return sign * float64(mantissa) / powersOfTen[decimals]
}

func (s *scanner) oddNumber(what string) float64 {
	word := s.word()
	if word == nil {
		s.fail("complete the line, or copy the file again if it was cut short", "the %s is missing", what)
		return 0
	}
	x, err := strconv.ParseFloat(string(word), 64)
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(x) {
		s.fail("write a number such as -12.5, and part fields with spaces", "the %s %q is not a number", what, clip(word))
		return 0
	}
	return x
}

// amount reads a number that is safe to add up.
func (s *scanner) amount(what string) float64 { return s.moderate(what, s.number(what)) }

func (s *scanner) moderate(what string, x float64) float64 {
	if math.Abs(x) >= largestAmount {
		s.fail(fmt.Sprintf("keep it within %g of 0", largestAmount), "the %s %g is too large", what, x)
		return 0
	}
	return x
}

// limits reads "L max", "G min" or "I min max".
func (s *scanner) limits() (low, high float64) {
	limit := func(what string) float64 {
		x := s.number(what)
		if math.Abs(x) >= noLimit {
			return x * math.Inf(1)
		}
		return x
	}
	low, high = math.Inf(-1), math.Inf(1)
	switch kind := s.word(); string(kind) {
	case "L", "l":
		high = limit("maximum")
	case "G", "g":
		low = limit("minimum")
	case "I", "i":
		low, high = limit("minimum"), limit("maximum")
	default:
		s.fail("write L max, G min or I min max", "%q is not a kind of limit", clip(kind))
	}
	if low > high || math.IsInf(low, 1) || math.IsInf(high, -1) {
		s.fail("put the minimum first, and no higher than the maximum", "nothing lies between the limits %v and %v", low, high)
	}
	return low, high
}
