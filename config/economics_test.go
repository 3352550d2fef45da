package config_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

func TestUnits(t *testing.T) {
	// Block 0 weighs 2000 t and has 2.0 in the au column; it is sold whole at 1 a unit.
	for _, c := range []struct {
		unit, priceUnit string
		want            float64
	}{
		{"%", "t", 40}, {"%", "lb", 88184.904873951}, {"g/t", "oz", 128.602986274512}, {"ppm", "kg", 4}, {"ppb", "g", 4},
		{"oz/t", "oz", 4000}, {"oz/t", "g", 124413.9072}, {"cpht", "ct", 40}, {"ct/t", "g", 800}, {"carats", "ct", 2}, {"kg", "g", 2000},
		{"lb/t", "lb", 4000}, {"oz/st", "oz", 4409.2452437}, {"t", "kg", 2000},
	} {
		job := sample(t, "mining.cost=0", "destinations.mill={recovery = {au = 1}}", "elements.au.price=1",
			"elements.au.unit="+c.unit, "elements.au.price_unit="+c.priceUnit)
		if got := job.Problem.Value(0, 0, 0); !near(got, c.want) {
			t.Errorf("%s sold per %s: got %v, want %v", c.unit, c.priceUnit, got, c.want)
		}
	}
}

// drawn is a plan's number as TOML, and as the plain function that it stands for.
type drawn struct {
	text string
	at   func(block, period int) float64
}

func drawNumber(t *rapid.T, nested bool) drawn {
	fraction := func() float64 { return float64(rapid.IntRange(0, 8).Draw(t, "eighths")) / 8 }
	switch form := rapid.IntRange(0, 3).Draw(t, "form"); {
	case form == 1:
		return drawn{`"lease"`, func(block, _ int) float64 { return []float64{0, 0, 1, 0, 0, 0}[block] }}
	case form == 2:
		list := []float64{fraction(), fraction(), fraction()}
		return drawn{fmt.Sprintf("[%v, %v, %v]", list[0], list[1], list[2]), func(_, period int) float64 { return list[period] }}
	case form == 3 && !nested:
		oxide, rest := drawNumber(t, true), drawNumber(t, true)
		return drawn{"{OXIDE = " + oxide.text + ", default = " + rest.text + "}", func(block, period int) float64 {
			if block == 2 || block == 4 {
				return oxide.at(block, period)
			}
			return rest.at(block, period)
		}}
	}
	x := fraction()
	return drawn{fmt.Sprint(x), func(int, int) float64 { return x }}
}

func TestValuesFollowTheFormulaInEveryForm(t *testing.T) {
	path, cache := write(t, samplePlan, sampleModel), &config.Cache{}
	tonnes, cu, au := []float64{2000, 2000, 3000, 2000, 2000, 2000}, []float64{1, 2, 0.5, 0, 0.2, 0}, []float64{2, 0, 1, 0, 0, 0}
	rapid.Check(t, func(t *rapid.T) {
		var set []string
		draw := func(key string) func(int, int) float64 {
			n := drawNumber(t, false)
			set = append(set, key+"="+n.text)
			return n.at
		}
		mining, deeper, milling, dumping := draw("mining.cost"), draw("mining.depth_cost"), draw("destinations.mill.cost"), draw("destinations.waste.cost")
		cuPrice, selling, auPrice := draw("elements.cu.price"), draw("elements.cu.selling_cost"), draw("elements.au.price")
		cuRecovery, auRecovery := draw("destinations.mill.recovery.cu"), draw("destinations.mill.recovery.au")
		job, err := config.Load(path, config.Options{Set: set, Cache: cache})
		if err != nil {
			t.Fatal(err)
		}
		p, s := job.Problem, job.Site
		for b := range tonnes {
			for period := range 3 {
				dig := tonnes[b] * (mining(b, period) + deeper(b, period)*[]float64{15, 5}[b/3])
				copper, gold := tonnes[b]*cu[b]/100*cuRecovery(b, period), tonnes[b]*au[b]*auRecovery(b, period)
				sales := copper*cuPrice(b, period) + gold*auPrice(b, period)
				var dug, earned float64
				for q, quantity := range p.Quantities {
					if quantity.Price != nil {
						dug, earned = dug+quantity.Price[period]*s.Mining(q, b), earned+quantity.Price[period]*s.Earned(q, b, 0, 1)
					}
				}
				revenue, _ := s.Split(p, b, 0)
				for what, pair := range map[string][2]float64{
					"milled":   {p.Value(b, 0, period), sales - copper*selling(b, period) - tonnes[b]*milling(b, period) - dig},
					"dumped":   {p.Value(b, 1, period), -tonnes[b]*dumping(b, period) - dig},
					"produced": {s.Destinations[0].Produced[0].Of(p, b, 0, period), copper},
					"dug":      {dug, -dig},
					"earned":   {earned, gold * auPrice(b, period)},
				} {
					if !near(pair[0], pair[1]) {
						t.Fatalf("block %d %s in period %d: got %v, want %v", b, what, period, pair[0], pair[1])
					}
				}
				if period == 0 && !near(revenue, sales) {
					t.Fatalf("block %d has revenue %v, want %v", b, revenue, sales)
				}
			}
		}
	})
}

func TestCashFoldsIntoFewQuantities(t *testing.T) {
	for want, set := range map[int][]string{
		1: {"mining.cost={cover = 1, default = 2}", "mining.depth_cost=0.1", "destinations.mill.cost=hours", "elements.au.price=[5, 5, 5]"},
		2: {"elements.cu.price=[1, 2, 3]"},
	} {
		priced := slices.DeleteFunc(sample(t, set...).Problem.Quantities, func(q mine.Quantity) bool { return q.Price == nil })
		if len(priced) != want {
			t.Errorf("%q gives %d priced quantities, want %d", set, len(priced), want)
		}
	}
}

func TestLimitsHoldInThePlannersTerms(t *testing.T) {
	// The first period mills block 0 and block 4, and dumps block 3.
	mined := &mine.Schedule{Parcels: []mine.Parcel{{Block: 0, Fraction: 1}, {Block: 4, Fraction: 1}, {Block: 3, Destination: 1, Fraction: 1}}}
	for _, c := range []struct {
		key, name string
		set       []string
		value     float64
	}{
		{"mining.capacity", "total movement", nil, 6000},
		{"destinations.mill.capacity", "mill feed", nil, 4000},
		{"destinations.mill.grade.cu", "mill cu grade", nil, 0.6},
		{"destinations.mill.production.au", "mill au produced", nil, 2000},
		{"elements.cu.production", "cu produced", []string{"destinations.mill.recovery.cu={oxide = 0.5, default = [0.9, 1, 1]}"}, 20},
		{"mining.strip_ratio", "strip ratio", nil, 0.5},
		{"limits.hours", "hours", []string{"limits.hours.per_block=hours"}, 7},
		{"limits.hours", "hours", []string{"limits.hours.per_tonne={oxide = 0.5, default = 1}", "limits.hours.destinations=mill"}, 3000},
	} {
		for _, bound := range []struct {
			side  string
			scale float64
			holds bool
		}{{"max", 1, true}, {"max", 0.99, false}, {"min", 1, true}, {"min", 1.01, false}} {
			later := map[string]string{"max": "inf", "min": "-inf"}[bound.side]
			limit := fmt.Sprintf("%s.%s=[%v, %s, %[4]s]", c.key, bound.side, c.value*bound.scale, later)
			job := sample(t, slices.Concat([]string{"mining.capacity=inf", "destinations.mill.capacity=inf"}, c.set, []string{limit})...)
			e := mine.Evaluate(job.Problem, mined)
			if e.Feasible() != bound.holds || !bound.holds && e.Violations[0].Name != c.name || len(job.Problem.Rows) != 1 {
				t.Errorf("%s: %d rows, violations %+v", limit, len(job.Problem.Rows), e.Violations)
			}
			for _, l := range job.Site.Limits {
				if got, _ := l.Value(e.Totals, 0); l.Name == c.name && !near(got, c.value) {
					t.Errorf("%s is %v, want %v", c.name, got, c.value)
				}
			}
		}
	}

	// The feed has 4 t of copper more than 0.5% of 4000 t, and is 1000 t short.
	job := sample(t, "destinations.mill.grade.cu={max = 0.5, penalty = 100}", "destinations.mill.capacity=[{min = 5000, penalty = 2}, 1, 1]")
	if e := mine.Evaluate(job.Problem, mined); !e.Feasible() || !near(e.Penalty, 2400) {
		t.Errorf("the penalty is %v, with violations %+v", e.Penalty, e.Violations)
	}
}

func TestAShortListCarriesOnOnlyWhenPeriodsAreOverridden(t *testing.T) {
	for _, set := range []string{"mining.capacity=[1, 2]", "elements.cu.price=[1, 2]", `stockpiles.low={element = "cu", grades = [0, 1], rehandling_cost = [1, 2]}`} {
		_, err := config.Load(write(t, samplePlan, sampleModel), config.Options{Set: []string{set}})
		wantFault(t, err, "lists 2 periods and the plan has 3", "repeating the last")
	}
	job := sample(t, "time.periods=3", "mining.capacity=[1, 2]", "elements.cu.price=[1, 2, 3, 4]")
	if got := job.Site.Limits[0].Max; !slices.Equal(got, []float64{1, 2, 2}) {
		t.Errorf("the capacity is %v", got)
	}
	wantWarning(t, job, "mining.capacity lists 2 periods and the plan has 3; its last value carries on")
	wantWarning(t, job, "elements.cu.price lists 4 periods")
	wantWarning(t, sample(t), "block values in mill_value, dump_value, by which the paying blocks are worth 2,200, and not 361,000")
	if warnings := sample(t, "model.columns.value=none").Warnings; len(warnings) > 0 {
		t.Errorf("a clean plan warns: %q", warnings)
	}
}

func TestAccess(t *testing.T) {
	for set, want := range map[string][]int32{
		"mining.exclude=lease":                                 {0, 0, 3, 0, 0, 0},
		"mining.exclude={cover = true}":                        {0, 0, 0, 3, 0, 3},
		"mining.earliest=from":                                 {0, 2, 0, 0, 1, 0},
		"mining.boundary=[[10, 0], [40, 0], [40, 9], [10, 9]]": {3, 0, 0, 3, 0, 0},
	} {
		if got := sample(t, set).Problem.Earliest; !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", set, got, want)
		}
	}
	job := sample(t, "destinations.mill.rocks=[\"Fresh\"]", "destinations.mill.cost={fresh = 1}", "destinations.waste.rocks=cover")
	if got := job.Problem.Destinations[0].Barred; !slices.Equal(got, []bool{false, false, true, true, true, true}) {
		t.Errorf("the mill bars %v", got)
	}
	wantWarning(t, job, "no destination takes 2 of the blocks")
}

func TestReadyMadeValues(t *testing.T) {
	plan := sampleHead + "[destinations.mill]\nvalue = \"mill_value\"\n[destinations.dump]\nvalue = \"dump_value\"\n"
	job := load(t, write(t, plan, sampleModel), "mining.cost=5")
	if p, to := job.Problem, job.Site.Destinations; p.Value(0, 0, 0) != 900 || p.Value(5, 1, 2) != -60 || to[0].Waste || !to[1].Waste {
		t.Errorf("got %v and %v, with %+v", p.Value(0, 0, 0), p.Value(5, 1, 2), to)
	}

	gap := write(t, plan, strings.Replace(sampleModel, "900,-10", ",", 1))
	_, err := config.Load(gap, config.Options{})
	wantFault(t, err, "mining.cost: is needed, since 1 blocks")
	if p := load(t, gap, "mining.cost=5").Problem; p.Allows(0, 0) || p.Value(0, 1, 0) != -10000 {
		t.Errorf("a block without values is worth %v dumped; milling is allowed: %v", p.Value(0, 1, 0), p.Allows(0, 0))
	}

	lone := load(t, write(t, sampleHead, strings.Replace(sampleModel, "mill_value", "Value", 1))).Problem
	if len(lone.Destinations) != 1 || lone.Value(1, 0, 0) != 800 {
		t.Errorf("a plan without destinations has %v", lone.Destinations)
	}
}

func TestNegativeGradesAreNoMetal(t *testing.T) {
	job := load(t, write(t, samplePlan, strings.Replace(sampleModel, "fresh,2.0,0", "fresh,-0.02,0", 1)))
	if metal := job.Site.Elements[0].Metal[1]; metal != 0 || math.Signbit(metal) {
		t.Errorf("the block holds %v", metal)
	}
	if len(job.Warnings) == 0 {
		t.Error("there is no warning")
	}
}

func TestLikelyMistakesOfUnitWarn(t *testing.T) {
	wantWarning(t, sample(t, "mining.capacity=20"), "mining.capacity is at most 20 t a period")
	wantWarning(t, sample(t, "destinations.mill.grade.cu.min=5000"), "the richest block has 2")
	wantWarning(t, sample(t, "elements.cu.price=3.8"), "selling_cost takes the whole price")
	wantWarning(t, sample(t, "mining.depth_cost=0.01", "mining.depth_from=-60"), "lies below the whole model")
}
