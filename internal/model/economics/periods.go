package economics

import (
	"fmt"
	"slices"
)

// Spread returns a value for each period from a list, or none in each if the
// list is empty. A list of one serves every period.
func (t *Terms) Spread(list []float64, none float64, key string) (values []float64, warning string, err error) {
	if len(list) == 0 {
		list = []float64{none}
	}
	mismatch := fmt.Sprintf("lists %d periods and the plan has %d", len(list), t.Periods)
	switch {
	case len(list) == 1 || len(list) == t.Periods:
	case len(list) > t.Periods:
		warning = key + " " + mismatch + "; the rest are not used"
	case t.Stretch:
		warning = key + " " + mismatch + "; its last value carries on"
	default:
		err = keyFault(key, "%s", mismatch).Fixf("give a value for every period, repeating the last if it carries on")
	}
	return slices.Concat(list, slices.Repeat(list[len(list)-1:], t.Periods))[:t.Periods], warning, err
}

func (b *builder) spread(list []float64, none float64, key string) []float64 {
	values, warning, err := b.terms.Spread(list, none, key)
	if warning != "" {
		b.warn("%s", warning)
	}
	if b.err == nil {
		b.err = err
	}
	return values
}
