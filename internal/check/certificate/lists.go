package certificate

// A tree holds many thousands of numbers, so its lists are written as text, each on one line.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/mine"
)

// Set is a list of numbers. In "3-6 9", a range stands for each number in it.
type Set []int32

// MarshalText implements encoding.TextMarshaler.
func (s Set) MarshalText() (text []byte, _ error) {
	for i := 0; i < len(s); i++ {
		first := i
		for i+1 < len(s) && s[i+1] == s[i]+1 {
			i++
		}
		if text = fmt.Appendf(text, " %d", s[first]); i > first {
			text = fmt.Appendf(text, "-%d", s[i])
		}
	}
	return text[min(1, len(text)):], nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Set) UnmarshalText(text []byte) error {
	*s = nil
	for word := range strings.FieldsSeq(string(text)) {
		from, to, isRange := strings.Cut(word, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseUint(from, 10, 30)
		last, lastErr := strconv.ParseUint(to, 10, 30)
		if firstErr != nil || lastErr != nil || last < first || uint64(len(*s))+last-first >= mine.MaxBlocks {
			return fmt.Errorf("%.30q is not a number or a range", word)
		}
		*s = slices.Grow(*s, int(last-first+1))
		for number := first; number <= last; number++ {
			*s = append(*s, int32(number))
		}
	}
	return nil
}

// Prices are multipliers that are not 0. In "4:1.5 7:-2", each follows the number of what it prices.
type Prices []Price

// Price is the multiplier of one row or cut.
type Price struct {
	Of    int
	Value float64
}

// MarshalText implements encoding.TextMarshaler.
func (p Prices) MarshalText() (text []byte, _ error) {
	for _, price := range p {
		text = strconv.AppendFloat(fmt.Appendf(text, " %d:", price.Of), price.Value, 'g', -1, 64)
	}
	return text[min(1, len(text)):], nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Prices) UnmarshalText(text []byte) error {
	*p = nil
	for word := range strings.FieldsSeq(string(text)) {
		number, amount, _ := strings.Cut(word, ":")
		of, numberErr := strconv.ParseUint(number, 10, 30)
		value, amountErr := strconv.ParseFloat(amount, 64)
		if numberErr != nil || amountErr != nil {
			return fmt.Errorf("%.40q is not a number and its multiplier", word)
		}
		*p = append(*p, Price{int(of), value})
	}
	return nil
}

// PricesOf lists the multipliers that are not 0.
func PricesOf(multipliers []float64) (p Prices) {
	for of, value := range multipliers {
		if value != 0 {
			p = append(p, Price{of, value})
		}
	}
	return p
}
