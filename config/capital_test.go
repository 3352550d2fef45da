package config_test

import (
	"slices"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Buying in the first period, with a lead of 1, must give the rows of a plan that has the higher limit from the second.
func TestCapitalRaisesAnyLimit(t *testing.T) {
	const pile = `stockpiles.low={element="cu",grades=[0.1,3],capacity=100,reclaim_capacity=50}`
	for _, c := range []struct{ given, adds, raised string }{
		{"name=x", `"destinations.mill.capacity"=500`, "destinations.mill.capacity=[2000,2500,2500]"},
		{"name=x", `destinations.mill.capacity=[1,2,3]`, "destinations.mill.capacity=[2000,2002,2003]"},
		{"mining.capacity.min=10", `"mining.capacity"={min=5,max=7}`, "mining.capacity={min=[10,15,15],max=[6000,6007,6007]}"},
		{"destinations.mill.grade.cu={min=0.5,max=1}", `"destinations.mill.grade.cu"=0.25`, "destinations.mill.grade.cu.max=[1,1.25,1.25]"},
		{"destinations.mill.grade.cu={min=0.5,max=1}", `"destinations.mill.grade.cu.min"=-0.25`, "destinations.mill.grade.cu.min=[0.5,0.25,0.25]"},
		{"mining.strip_ratio=1", `"mining.strip_ratio"=2`, "mining.strip_ratio=[1,3,3]"},
		{"mining.strip_ratio.life=1", `"mining.strip_ratio.life"=2`, "mining.strip_ratio.life=3"},
		{pile, `"stockpiles.low.reclaim_capacity"=25`, "stockpiles.low.reclaim_capacity=[50,75,75]"},
	} {
		job, want := sample(t, c.given, "capital.more={cost=1,period=1,lead=1,adds={"+c.adds+"}}"), sample(t, c.given, c.raised)
		s := &mine.Schedule{}
		for b := range int32(job.Problem.Blocks()) {
			s.Parcels = append(s.Parcels, mine.Parcel{Block: b, Destination: b % 2, Period: b % 3, Fraction: 1})
		}
		got, wanted := mine.Evaluate(job.Problem, s), mine.Evaluate(want.Problem, s)
		sameLimits := func(a, b mine.Row) bool { return a.Min == b.Min && a.Max == b.Max }
		if !slices.EqualFunc(got.Activity, wanted.Activity, near) || !slices.EqualFunc(job.Problem.RowsWith(nil), want.Problem.Rows, sameLimits) || !near(got.NPV, wanted.NPV-1) {
			t.Errorf("%s gives %+v, want %+v", c.adds, job.Problem.RowsWith(nil), want.Problem.Rows)
		}
		shown := site.Raised(job.Rules.AllLimits(job.Site), job.Problem, nil)
		if !slices.EqualFunc(shown, want.Rules.AllLimits(want.Site), func(a, b site.Limit) bool {
			return max(a.Min[len(a.Min)-1], 0) == max(b.Min[len(b.Min)-1], 0) && slices.Equal(a.Max, b.Max)
		}) {
			t.Errorf("%s shows the limits %+v", c.adds, shown)
		}
	}
}

func TestReclaimMayFillALargerMill(t *testing.T) {
	job := sample(t, `stockpiles.low={element="cu",grades=[0.1,3]}`, `capital.mill={cost=1,optional=true,adds={"destinations.mill.capacity"=3000}}`)
	if most := job.Problem.Flows[0].Max; most < 5000 {
		t.Errorf("at most %v t can be reclaimed, and the mill could take 5000", most)
	}
}

func TestOverheadsOfNothingKeepTheHash(t *testing.T) {
	plain := certificate.Hash(sample(t).Problem)
	if certificate.Hash(sample(t, "time.fixed_cost=0", "time.closure_cost=[0,0,0]").Problem) != plain || certificate.Hash(sample(t, "time.fixed_cost=1").Problem) == plain {
		t.Error("the hash must change with a cost, and only then")
	}
	wantWarning(t, sample(t, "time.closure_cost=1000", "time.fixed_cost=1"), "barely open")
}

func TestContradictoryCapitalIsNamed(t *testing.T) {
	const adds = `adds={"mining.capacity"=1}`
	for set, parts := range map[string][]string{
		"time.fixed_cost=-1":                                             {"time.fixed_cost", "negative"},
		"time.closure_cost=[1,2]":                                        {"time.closure_cost", "lists 2 periods"},
		"capital.a={period=1}":                                           {"capital.a.cost", "missing"},
		"capital.a={cost=1}":                                             {"capital.a", "when it is paid"},
		"capital.a={cost=1,period=4}":                                    {"capital.a.period", "after the last"},
		"capital.a={cost=1,optional=true}":                               {"capital.a.optional", "adds nothing"},
		"capital.a={cost=1,period=1,lead=1}":                             {"capital.a.lead", "without adds"},
		"capital.a={cost=1,period=2,lead=2," + adds + "}":                {"capital.a.lead", "after the last"},
		`capital.a={cost=1,period=1,adds={"mining.capacty"=1}}`:          {"capital.a.adds", "mining.capacity"},
		`capital.a={cost=1,period=1,adds={"mining.capacity.min"=1}}`:     {"capital.a.adds", "no minimum"},
		`capital.a={cost=1,period=1,adds={"mining.capacity"=inf}}`:       {"capital.a.adds", "finite"},
		`capital.a={cost=1,period=1,adds={"elements.cu.price"=1}}`:       {"capital.a.adds", "no limit elements.cu.price"},
		`capital.a={cost=1,period=1,adds={"mining.capacity"="a lot"}}`:   {"capital.a.adds", "a number"},
		`capital.a={cost=1,period=1,adds={"mining.capacity"=[1,2]}}`:     {"capital.a.adds", "lists 2 periods"},
		`capital.a={cost=1,period=1,adds={"mining.capacity"=-7000}}`:     {"capital.a.adds", "no room"},
		`capital.a={cost=1,period=1,adds={"mining.capacity.penalty"=1}}`: {"capital.a.adds", "no limit"},
	} {
		_, err := config.Load(write(t, samplePlan, sampleModel), config.Options{Set: []string{set}})
		wantFault(t, err, parts...)
	}
}
