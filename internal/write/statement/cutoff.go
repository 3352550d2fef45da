package statement

// The optimiser sends each block where it is worth most, and knows no cut-off grade. The one that a
// period implies at a plant is found from the blocks that the plant took straight from the pit, and those
// that it might have taken but that went to a dump or a stockpile. It is the grade above which those
// blocks weigh as much as the plant took. So it is the lowest grade treated if grade alone
// parts the two, and a stray block moves it little if rock types or blends matter too.

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// CutOff is one plant's cut-off by period, as a grade in place. It is NaN where the plant takes nothing from the pit.
type CutOff struct {
	Plant, Element, Unit string
	// Equivalent says that other elements count too, at what they earn against this one.
	Equivalent bool
	Grades     []float64
}

// Name heads the cut-off's column.
func (c CutOff) Name() string {
	if c.Equivalent {
		return c.Plant + " " + c.Element + " equivalent cutoff"
	}
	return c.Plant + " " + c.Element + " cutoff"
}

func cutOffs(job *config.Job, s *mine.Schedule) (list []CutOff) {
	plantOf := job.Rules.PlantsFed(len(job.Problem.Destinations))
	for d, to := range job.Site.Destinations {
		if to.Waste || plantOf[d] != d {
			continue
		}
		f := feed{Job: job, schedule: s, plant: d, plantOf: plantOf}
		if cutOff, sells := f.weighElements(); sells {
			cutOff.Grades = f.grades()
			list = append(list, cutOff)
		}
	}
	return list
}

// feed is what a schedule sends to one plant.
type feed struct {
	*config.Job
	schedule *mine.Schedule
	plant    int
	plantOf  []int
	// weights is by period, then element: the grade that a unit of metal in one tonne counts as.
	weights [][]float64
}

// weighElements measures each element against the one that earns the plant most, if any earns it anything.
func (f *feed) weighElements() (_ CutOff, sells bool) {
	elements := f.Site.Elements
	earned, metal, overLife := make([][]float64, f.Problem.Periods), make([][]float64, f.Problem.Periods), make([]float64, len(elements))
	for t := range earned {
		earned[t], metal[t] = make([]float64, len(elements)), make([]float64, len(elements))
	}
	var c mine.Parcel
	var price float64
	book := func(item site.Item) {
		if item.Element >= 0 {
			earned[c.Period][item.Element] += price * c.Fraction * item.Amount
			overLife[item.Element] += price * c.Fraction * item.Amount
		}
	}
	for _, c = range f.schedule.Parcels {
		if int(c.Destination) != f.plant {
			continue
		}
		for k := range f.Problem.Quantities {
			if prices := f.Problem.Quantities[k].Price; prices != nil {
				price = prices[c.Period]
				f.Site.Itemise(k, int(c.Block), f.plant, book)
			}
		}
		for e := range elements {
			metal[c.Period][e] += c.Fraction * elements[e].Metal[c.Block]
		}
	}
	if len(elements) == 0 || slices.Max(overLife) <= 0 {
		return CutOff{}, false
	}
	main := slices.Index(overLife, slices.Max(overLife))
	cutOff := CutOff{Plant: f.Site.Destinations[f.plant].Name, Element: elements[main].Name, Unit: elements[main].GradeUnit}
	for t := range earned {
		weights := make([]float64, len(elements))
		for e := range weights {
			if metal[t][e] > 0 && earned[t][main] > 0 {
				weights[e] = (earned[t][e] / metal[t][e]) / (earned[t][main] / metal[t][main]) / elements[main].Yield
				cutOff.Equivalent = cutOff.Equivalent || e != main && weights[e] != 0
			}
		}
		f.weights = append(f.weights, weights)
	}
	return cutOff, true
}

// lot is some rock that the plant took or passed over.
type lot struct {
	grade, tonnes float64
	taken         bool
}

func (f *feed) eachLot(visit func(period int32, l lot)) {
	for _, c := range f.schedule.Parcels {
		b, d := int(c.Block), int(c.Destination)
		passedOver := (f.Site.Destinations[d].Waste || f.plantOf[d] != d) && f.Problem.Allows(b, f.plant)
		if tonnes := f.Site.Tonnes[b]; (d == f.plant || passedOver) && tonnes > 0 && c.Fraction > 0 {
			grade := 0.0
			for e, weight := range f.weights[c.Period] {
				grade += weight * f.Site.Elements[e].Metal[b] / tonnes
			}
			visit(c.Period, lot{grade, c.Fraction * tonnes, d == f.plant})
		}
	}
}

// grades sorts only the lots from the poorest taken to the richest passed over, which are few.
func (f *feed) grades() []float64 {
	poorest, richest := slices.Repeat([]float64{math.Inf(1)}, f.Problem.Periods), slices.Repeat([]float64{math.Inf(-1)}, f.Problem.Periods)
	f.eachLot(func(t int32, l lot) {
		if l.taken {
			poorest[t] = min(poorest[t], l.grade)
		} else {
			richest[t] = max(richest[t], l.grade)
		}
	})
	mixed := make([][]lot, f.Problem.Periods)
	f.eachLot(func(t int32, l lot) {
		if l.grade >= poorest[t] && l.grade <= richest[t] {
			mixed[t] = append(mixed[t], l)
		}
	})
	for t, lots := range mixed {
		if lots != nil {
			poorest[t] = parting(lots)
		}
		if math.IsInf(poorest[t], 1) || slices.Max(f.weights[t]) == 0 {
			poorest[t] = math.NaN()
		}
	}
	return poorest
}

// parting returns the lowest grade among the richest lots that weigh as much as those taken.
func parting(lots []lot) float64 {
	taken := 0.0
	for _, l := range lots {
		if l.taken {
			taken += l.tonnes
		}
	}
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Compare(b.grade, a.grade) })
	const rounding = 1e-9
	left := taken
	for _, l := range lots {
		if left -= l.tonnes; left <= rounding*taken {
			return l.grade
		}
	}
	return lots[len(lots)-1].grade
}
