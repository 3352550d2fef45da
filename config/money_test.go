package config_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/mine"
)

func TestDiscountFactors(t *testing.T) {
	for _, c := range []struct {
		set  []string
		want []float64
	}{
		{[]string{"time.discount_at=end"}, []float64{1 / 1.1, 1 / 1.21, 1 / 1.331}},
		{[]string{"time.discount_at=middle", "time.discount_rate=0.21"}, []float64{1 / 1.1, 1 / 1.331, 1 / 1.61051}},
		{[]string{"time.years=0.5", "time.discount_rate=0.21"}, []float64{1, 1 / 1.1, 1 / 1.21}},
		{[]string{"time.discount_rate=[0.25, 0, 1]", "time.discount_at=end"}, []float64{0.8, 0.8, 0.4}},
		{[]string{"time.years=[2, 0.25, 4]", "time.discount_at=middle"}, []float64{1 / 1.1, math.Pow(1.1, -2.125), math.Pow(1.1, -4.25)}},
	} {
		p := sample(t, c.set...).Problem
		if !slices.EqualFunc(p.Discounts, c.want, near) {
			t.Errorf("%v gave %v, want %v", c.set, p.Discounts, c.want)
		}
	}
}

func TestPeriodLabels(t *testing.T) {
	for years, want := range map[string][]string{
		"1":                {"2027", "2028", "2029"},
		"[0.5, 0.5, 5]":    {"2027 H1", "2027 H2", "2028-2032"},
		"[0.5, 0.25, 1]":   {"2027 H1", "2027 Q3", "2027.75"},
		"0.0833":           {"2027 M01", "2027 M02", "2027 M03"},
		"[0.75, 0.25, 1 ]": {"2027.00", "2027 Q4", "2028"},
	} {
		if got := sample(t, "time.first_year=2027", "time.years="+years).Site.Calendar.Labels(3); !slices.Equal(got, want) {
			t.Errorf("%s gave %q, want %q", years, got, want)
		}
	}
}

func TestKeysThatChangeNothingKeepTheHash(t *testing.T) {
	plain := certificate.Hash(sample(t).Problem)
	idle := sample(t, "time.years=1", "time.discount_at=start", "time.discount_rate=[0.1, 0.1, 0.1]", "time.first_year=2027",
		"elements.cu.royalty=0", "mining.dilution=0", "mining.ore_loss=0", "elements.cu.dilution_grade=0.1", "model.formulas.unused=cu * 2")
	if certificate.Hash(idle.Problem) != plain {
		t.Error("the hash changed")
	}
	seen := []string{plain}
	for _, set := range []string{"time.years=2", "time.discount_at=end", "time.discount_at=middle", "elements.cu.royalty=0.01", "mining.dilution=0.1", "mining.ore_loss=0.1", "mining.capacity.life=9000"} {
		hash := certificate.Hash(sample(t, set).Problem)
		if slices.Contains(seen, hash) {
			t.Errorf("%s does not change the hash", set)
		}
		seen = append(seen, hash)
	}
}

// The same bits on every platform: a stored certificate of such a plan must go on verifying.
func TestTheHashOfAPlanWithEveryKeyNeverChanges(t *testing.T) {
	job := sample(t, "time.years=[0.3, 1, 2.5]", "time.discount_at=middle", "time.discount_rate=[0.07, 0.11, 0.13]", "elements.cu.royalty=0.035",
		"mining.dilution=0.07", "mining.ore_loss=0.03", "elements.au.dilution_grade=0.11", "destinations.waste={cost = 0.3, capacity.life = 7000}",
		"model.formulas.rec=0.93 * (1 - exp(-2.7 * cu ^ 0.8)) + 0.01 * log(1 + au)", "destinations.mill.recovery.cu=rec")
	if got := certificate.Hash(job.Problem); got != "sha256:62be7582b8b68c7d5fc7c0bad2a426cadd0af739edab2d792d4e36dcf60007fe" {
		t.Errorf("got %s", got)
	}
}

func TestARoyaltyScalesWithTheRevenueFactor(t *testing.T) {
	job := sample(t, "elements.cu.royalty=0.1")
	if revenue, cost := job.Site.Split(job.Problem, 1, 0); !near(revenue, 40*0.9*5000*0.9) || !near(cost, 2000*12+40*0.9*1000) {
		t.Errorf("got a revenue of %v and a cost of %v", revenue, cost)
	}
}

func TestDilutionReachesEveryLimit(t *testing.T) {
	job := sample(t, "mining.dilution={fresh = 0.25}", "mining.ore_loss=0.1", "elements.au.dilution_grade=0.5",
		"destinations.cover={rocks = ['cover']}", "destinations.waste.rocks=['fresh', 'oxide']", "mining.strip_ratio={max = 9, life = 9}",
		"destinations.mill.grade={cu.max = 9, au = {max = 9, life = 8}}", "limits.hours={per_tonne = 2, destinations = ['mill'], max = 1e6}", "destinations.waste.capacity=1e6",
		"stockpiles.low={element = 'cu', grades = [1.5, 1.7]}")
	// Block 1 has 2,000 t at 2% copper, and so 1.6% once diluted.
	parcels := []mine.Parcel{{Block: 1, Fraction: 0.5}, {Block: 1, Destination: 3, Fraction: 0.5}, {Block: 4, Destination: 1, Fraction: 1}}
	e := mine.Evaluate(job.Problem, &mine.Schedule{Parcels: parcels})
	want := map[string]float64{
		"total movement": 4000, "mill feed": 1125, "waste feed": 1750, "mill cu grade": 1.6, "mill au grade": 0.1, "hours": 2250,
		"strip ratio": 1750.0 / 2250, "strip ratio over life": 1750.0 / 2250, "mill au grade over life": 0.1,
	}
	for _, l := range job.Site.AllLimits() {
		if got, _ := l.Value(e.Totals, job.Problem.Rows[l.Rows[0]].Period); !near(got, want[l.Name]) {
			t.Errorf("%s is %v, want %v", l.Name, got, want[l.Name])
		}
		delete(want, l.Name)
	}
	if stocked := job.Site.Destinations[3].Feed.Total(e.Totals, 0); len(want) > 0 || !near(stocked, 1125) || !job.Problem.Allows(1, 3) {
		t.Errorf("%v t are stocked, and %v are missing", stocked, want)
	}
}

func TestContradictoryKeysAboutMoneyAreNamed(t *testing.T) {
	path := write(t, samplePlan, sampleModel)
	for set, want := range map[string][]string{
		"time.discount_at=midle": {"time.discount_at", `"middle"`},
		"time.years=0":           {"time.years", "above 0"},
		"time.years=[]":          {"time.years", "empty"},
		"time.years=[1, 1]":      {"time.years", "lists 2 periods and the plan has 3"},
		"time={periods = 900, discount_rate = 1, years = 2}": {"time.years", "1800 years long"},
		"time.discount_rate=[0.1, 8, 0.1]":                   {"time.discount_rate", "over 100%"},
		"time.discount_rate=[0.1, -0.1, 0.1]":                {"time.discount_rate", "at least 0"},
		"time.first_year=2027.5":                             {"time.first_year", "whole number"},
		"elements.cu.royalty=5":                              {"elements.cu.royalty", "0.05 for 5%"},
		"elements.hours={unit = 'ppm', royalty = 0.1}":       {"elements.hours.royalty", "share of the price"},
		"elements.cu.dilution_grade=0.1":                     {"elements.cu.dilution_grade", "without mining.dilution"},
		"mining.dilution=5":                                  {"mining.dilution", "0.05 for 5%"},
		"mining.ore_loss=[0.1, 0.2, 0.3]":                    {"mining.ore_loss", "cannot be a list"},
		"mining.capacity.life=[1, 2, 3]":                     {"mining.capacity.life", "all periods together"},
		"mining.capacity.life={min = 9000, max = 8000}":      {"mining.capacity.life", "9000 is above the maximum 8000"},
		"mining.capacity.life={penalty = 1}":                 {"mining.capacity.life", "limits nothing"},
		"mining.capacity={life = 9000, penalty = 1}":         {"mining.capacity.penalty", "put it in life"},
		"mining.capacity=[{max = 1, life = 2}, 3, 4]":        {"mining.capacity", "life within a list"},

		"stockpiles.low={element = 'cu', grades = [0, 9], capacity.life = 5}": {"stockpiles.low.capacity.life", "does not apply"},
	} {
		_, err := config.Load(path, config.Options{Set: []string{set}})
		wantFault(t, err, want...)
	}
	_, err := config.Load(path, config.Options{Set: []string{"destinations.mill={value = 'mill_value'}", "mining.dilution=0.1"}})
	wantFault(t, err, "mining.dilution", "ready-made values of mill")
}
