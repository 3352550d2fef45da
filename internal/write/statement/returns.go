package statement

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
)

// Returns tells how soon and how well a schedule repays its outlay. A figure that does not exist is NaN.
type Returns struct {
	// IRR is the discount rate at which the NPV is 0. It needs a first cash flow that is negative.
	IRR float64
	// Payback is the time from the start after which the undiscounted cash to date is never negative.
	Payback float64
	// Unit is what the rate is per, and the time in: "year" or "period".
	Unit string
}

func returnsOf(cash []float64, calendar *site.Calendar) *Returns {
	times := make([]float64, len(cash))
	for t := range times {
		times[t] = calendar.CashTime(t)
	}
	return &Returns{IRR: rateOfReturn(cash, times), Payback: payback(cash, calendar), Unit: calendar.Unit()}
}

// The search for a rate covers growth from a thousandth to a million-fold, in steps of 1%.
const (
	leastGrowth, mostGrowth = 1e-3, 1e6
	growthStep              = 1.01
)

// rateOfReturn returns the highest rate with an NPV of 0. A closure cost adds a lower one, which means nothing.
func rateOfReturn(cash, times []float64) float64 {
	first := slices.IndexFunc(cash, func(x float64) bool { return x != 0 })
	if first < 0 || cash[first] > 0 {
		return math.NaN()
	}
	pays := func(growth float64) bool {
		npv := 0.0
		for t := first; t < len(cash); t++ {
			if cash[t] != 0 { // 0 times a factor that overflows would be NaN
				npv += cash[t] * math.Pow(growth, times[first]-times[t])
			}
		}
		return npv >= 0
	}
	low := float64(mostGrowth)
	for low > leastGrowth && !pays(low) {
		low /= growthStep
	}
	if low <= leastGrowth || low == mostGrowth {
		return math.NaN()
	}
	for step := low * (growthStep - 1) / 2; low+step > low; step /= 2 {
		if pays(low + step) {
			low += step
		}
	}
	return low - 1
}

// payback takes a period's cash to come in evenly through it.
func payback(cash []float64, calendar *site.Calendar) float64 {
	time, toDate := 0.0, 0.0
	for t, x := range cash {
		if toDate < 0 && toDate+x >= 0 {
			time = calendar.Begins(t) - toDate/x*calendar.Length(t)
		}
		toDate += x
	}
	if toDate < 0 {
		return math.NaN()
	}
	return time
}
