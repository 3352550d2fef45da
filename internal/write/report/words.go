package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// money is the unit of all values. An input does not name its currency.
const money = "currency units"

// amount writes a number for a sentence, such as "911.7 million".
func amount(x float64) string {
	if math.Abs(x) < 1e6 {
		return chart.Number(x)
	}
	divisor, name := chart.Magnitude(x)
	return chart.Number(x/divisor) + " " + name
}

func percent(fraction float64) string {
	if !exists(fraction) {
		return chart.Missing
	}
	return chart.Fixed(100*fraction, 3) + "%"
}

// count writes "1 period" or "2 periods".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return chart.Number(float64(n)) + " " + noun
}

// titled puts the kind of thing before a name that is only a number, as in "phase 2".
func titled(kind, name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return kind + " " + name
	}
	return name
}

// spans writes rising periods, which count from 0, as "1–3, 7".
func spans(periods []int) string {
	var parts []string
	for i := 0; i < len(periods); i++ {
		first := periods[i]
		for i+1 < len(periods) && periods[i+1] <= periods[i]+1 {
			i++
		}
		if periods[i] == first {
			parts = append(parts, strconv.Itoa(first+1))
		} else {
			parts = append(parts, fmt.Sprintf("%d–%d", first+1, periods[i]+1))
		}
	}
	return strings.Join(parts, ", ")
}

// worth tells what a feasible schedule's NPV, bound and gap mean.
func worth(subject string, npv, bound, gap float64, optimal bool) string {
	spell := amount
	if exists(bound) && !optimal && gap >= 1e-9 && amount(npv) == amount(bound) {
		spell = chart.Number // rounding would hide the gap that the text speaks of
	}
	text := fmt.Sprintf("%s meets every slope and hard limit, and has a net present value of %s.", subject, spell(npv))
	switch {
	case !exists(bound) || !exists(gap):
		return text
	case optimal || gap < 1e-9:
		return text + " That matches the upper bound, so no schedule is better: it is proved optimal."
	}
	return text + fmt.Sprintf(" No schedule for this plan can be worth more than %s, so at most %s (%s) is left to gain.", spell(bound), amount(bound-npv), percent(gap))
}

// headline returns those of the three main figures that exist.
func headline(npv, bound, gap float64) []fact {
	var facts []fact
	if exists(npv) {
		facts = append(facts, fact{"Net present value (NPV)", chart.Number(npv), "discounted cash flow", "npv"})
	}
	if exists(bound) {
		facts = append(facts, fact{"Upper bound", chart.Number(bound), "no schedule can beat this", "bound"})
	}
	if exists(gap) {
		facts = append(facts, fact{"Gap", percent(gap), "the most that is left to gain", "gap"})
	}
	return facts
}
