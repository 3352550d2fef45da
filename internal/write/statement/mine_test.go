package statement_test

// A tiny mine with every key about money, and its books as a planner would keep them: from the plan's numbers, and none of pitplan's code.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	periods = 3
	across  = 3 // blocks on each of two benches
)

type block struct{ tonnes, cu, au float64 }

func (b block) rock() string { return map[bool]string{true: "ore", false: "waste"}[b.cu > 0] }

type study struct {
	// blocks has the lower bench first.
	blocks                [2 * across]block
	rates, years, cuPrice [periods]float64
	at                    string

	royalty, loss, dilution, dilutionGrade float64
	mill, dump, dumpPenalty, contract      float64
	fixed, closure, plant, expansion       float64
	// sorted sends ore only to the mill and waste only to the dump, so that no block can be split.
	sorted, stockpile bool
}

func newStudy(seed uint64) *study {
	random := rand.New(rand.NewPCG(seed, 16))
	pick := func(choices ...float64) float64 { return choices[random.IntN(len(choices))] }
	s := &study{
		at: []string{"start", "middle", "end"}[random.IntN(3)], sorted: seed%3 == 0, stockpile: seed%3 == 1,
		royalty: pick(0, 0.05, 0.3), loss: pick(0, 0.1), dilution: pick(0, 0.05, 0.25), dilutionGrade: pick(0, 0.1),
		mill: pick(2.5e6, 4e6), dump: pick(0.5e6, 1.5e6, 9e6), dumpPenalty: pick(1, 20, math.Inf(1)), contract: pick(0, 60e3),
		fixed: pick(0, 5e6), closure: pick(0, 2e6), plant: pick(0, 20e6, 90e6), expansion: pick(1e6, 30e6),
	}
	for t := range periods {
		s.rates[t], s.years[t], s.cuPrice[t] = pick(0, 0.08, 0.2), pick(0.25, 1, 2.5), pick(4000, 4000, 6000)
	}
	for b := range s.blocks {
		s.blocks[b] = block{pick(1e6, 2e6), pick(0, 0.3, 0.6, 1, 2), pick(0, 0.5)}
	}
	s.blocks[across].cu, s.blocks[across+2].cu = 0.5, 0
	return s
}

func (s *study) write(t *testing.T) (plan string) {
	t.Helper()
	list := func(numbers [periods]float64) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }
	when := func(holds bool, text string) string { return map[bool]string{true: text}[holds] }
	model := "x,y,z,tonnes,rock,cu,au\n"
	for i, b := range s.blocks {
		model += fmt.Sprintf("%d,50,%d,%v,%s,%v,%v\n", 50+100*(i%across), 50+100*(i/across), b.tonnes, b.rock(), b.cu, b.au)
	}
	plan = fmt.Sprintf(`model = { file = "model.csv", block_size = [100, 100, 100], formulas = { rec = %q, haul = "2 + (200 - z) / 100" } }
slopes.angle = 44
time = { periods = 3, discount_rate = %s, years = %s, discount_at = %q, first_year = 2030, fixed_cost = %v, closure_cost = %v }
mining = { cost = "haul", ore_loss = %v, dilution = %v }
capital.plant = { cost = %v, period = 1 }
capital.expansion = { cost = %v, optional = true, lead = 1, adds = { "destinations.mill.capacity" = 2e6 } }
limits.dump = { per_tonne = 0.5, destinations = ["waste"], life = { max = %v, penalty = %v } }
elements.au = { unit = "g/t", price = 40, price_unit = "g", royalty = 0.02 }
[elements.cu]
unit = "%%"
price = %s
price_unit = "t"
selling_cost = 500
royalty = %v
dilution_grade = %v
production.life = { min = %v, penalty = 300 }
[destinations]
mill = { cost = 10, recovery = { cu = "rec", au = 0.5 }, capacity = %v %s }
waste = { cost = 0.4 %s }
%s`,
		map[bool]string{true: "0.8", false: "0.9 * (1 - exp(-3 * cu))"}[s.stockpile], list(s.rates), list(s.years), s.at, s.fixed, s.closure, s.loss, s.dilution,
		s.plant, s.expansion, s.dump, s.dumpPenalty, list(s.cuPrice), s.royalty, s.dilutionGrade, s.contract,
		s.mill, when(s.sorted, `, rocks = ["ore"]`), when(s.sorted, `, rocks = ["waste"]`),
		when(s.stockpile, "[stockpiles.low]\nelement = 'cu'\ngrades = [0.2, 0.7, 3]\nrehandling_cost = 0.3\n"))
	dir := t.TempDir()
	for name, text := range map[string]string{"plan.toml": strings.ReplaceAll(plan, "+Inf", "inf"), "model.csv": model} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "plan.toml")
}

// accounts are one period's money, with costs negative, and what it moves.
type accounts struct {
	revenue, royalty, selling, mining, treatment, rehandling, fixed, capital float64
	milled, millCu, dumped, cuSold                                           float64
	working                                                                  bool
}

func (a *accounts) cash() float64 {
	return a.revenue + a.royalty + a.selling + a.mining + a.treatment + a.rehandling + a.fixed + a.capital
}

type books [periods]accounts

// treat takes tonnes of ore, tonnes of copper and grams of gold.
func (s *study) treat(a *accounts, period int, tonnes, cu, au, recovery float64) {
	cuSales, auSales := cu*recovery*s.cuPrice[period], au*0.5*40
	a.revenue, a.royalty, a.selling = a.revenue+cuSales+auSales, a.royalty-s.royalty*cuSales-0.02*auSales, a.selling-500*cu*recovery
	a.treatment, a.milled, a.millCu, a.cuSold, a.working = a.treatment-10*tonnes, a.milled+tonnes, a.millCu+cu, a.cuSold+cu*recovery, true
}

func (s *study) dig(a *accounts, period, index int, destination string, fraction float64) {
	b := s.blocks[index]
	tonnes := fraction * b.tonnes
	dumped, kept := tonnes, tonnes*(1-s.loss)
	if destination != "waste" {
		dumped = tonnes - kept*(1+s.dilution)
	}
	a.mining, a.dumped, a.working = a.mining-tonnes*(3.5-float64(index/across))-0.4*dumped, a.dumped+dumped, true
	if destination == "mill" {
		recovery := 0.9 * (1 - math.Exp(-3*b.cu))
		if s.stockpile {
			recovery = 0.8
		}
		s.treat(a, period, kept*(1+s.dilution), kept*(b.cu+s.dilution*s.dilutionGrade)/100, kept*b.au, recovery)
	}
}

// discount gives a period's factor, at the plan's rates or else at the one given.
func (s *study) discount(period int, rate ...float64) float64 {
	factor := 1.0
	for t := range period + 1 {
		years := s.years[t]
		if t == period {
			years *= float64(strings.Index("sme", s.at[:1])) / 2
		}
		factor /= math.Pow(1+append(rate, s.rates[t])[0], years)
	}
	return factor
}

// settle adds the overheads and the capital. The expansion is bought in a period, or in -1 for never.
func (s *study) settle(b *books, bought int) (npv, penalty float64, feasible bool) {
	b[0].capital -= s.plant
	if bought >= 0 {
		b[bought].capital -= s.expansion
	}
	const slack = 1 + 1e-7
	volume, sold, open := 0.0, 0.0, false
	feasible = true
	for t := periods - 1; t >= 0; t-- {
		if b[t].working && !open {
			b[t].fixed, open = -s.closure, true
		}
		if open {
			b[t].fixed -= s.fixed
		}
		room := s.mill
		if bought >= 0 && t > bought {
			room += 2e6
		}
		npv, volume, sold, feasible = npv+b[t].cash()*s.discount(t), volume+0.5*b[t].dumped, sold+b[t].cuSold, feasible && b[t].milled <= room*slack
	}
	if penalty = 300 * max(s.contract-sold, 0); math.IsInf(s.dumpPenalty, 1) {
		feasible = feasible && volume <= s.dump*slack
	} else {
		penalty += s.dumpPenalty * max(volume-s.dump, 0)
	}
	return npv - penalty*s.discount(0), penalty, feasible
}

// optimum tries every schedule of whole blocks that stocks nothing.
func (s *study) optimum() float64 {
	best := math.Inf(-1)
	var when [2 * across]int
	var try func(index int, b books)
	try = func(index int, b books) {
		for bought := -1; index < 0 && bought < periods-1; bought++ {
			if npv, _, feasible := s.settle(new(b), bought); feasible {
				best = max(best, npv)
			}
		}
		if index < 0 {
			return
		}
		first := 0
		for above := max(index-1, 0); index < across && above <= min(index+1, across-1); above++ {
			first = max(first, when[across+above])
		}
		for when[index] = first; when[index] < periods; when[index]++ {
			for _, destination := range []string{"mill", "waste"} {
				if more := b; !s.sorted || (destination == "mill") == (s.blocks[index].cu > 0) {
					s.dig(&more[when[index]], when[index], index, destination, 1)
					try(index-1, more)
				}
			}
		}
		try(index-1, b)
	}
	try(len(s.blocks)-1, books{})
	return best
}
