package certificate_test

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func optimum(p *mine.Problem) float64 {
	best := math.Inf(-1)
	for _, e := range tinymine.Sequenced(p) {
		if e.Feasible() {
			best = max(best, e.NPV)
		}
	}
	return best
}

func below(bound, npv float64) bool { return !(bound >= npv) && !(npv-bound <= 1e-9*(1+math.Abs(npv))) }

// rewritten returns a certificate as it comes back from its file.
func rewritten(t rapid.TB, c *certificate.Certificate) *certificate.Certificate {
	back := &certificate.Certificate{}
	text, err := json.Marshal(c)
	if err == nil {
		err = json.Unmarshal(text, back)
	}
	if err != nil {
		t.Fatal(err)
	}
	return back
}

func TestTreesProveTrueBoundsAlone(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) { checkTree(t, tinymine.Seeds().Draw(t, "seed"), seen) })
	for _, what := range []string{"branches", "cuts", "early starts", "no schedule, by the LP", "no schedule, by the tree", "alterations that hold"} {
		if seen[what] == 0 {
			t.Errorf("no mine had %s", what)
		}
	}
	t.Log(seen)
}

func checkTree(t *rapid.T, seed uint64, seen map[string]int) {
	p, settings := tinymine.Any(seed), schedule.DefaultSettings()
	settings.LPCheck = schedule.CheckBuiltin
	solve := []func(context.Context, *mine.Problem, schedule.Settings) (*schedule.Result, error){schedule.Bound, schedule.Solve}[seed/32%2]
	found, err := solve(t.Context(), p, settings)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	settings.Threads = 3
	if again, _ := solve(t.Context(), p, settings); again.Bound != found.Bound || !reflect.DeepEqual(again.Proof, found.Proof) {
		t.Fatalf("seed %d: three threads prove %v by %+v, and one %v by %+v", seed, again.Bound, again.Proof, found.Bound, found.Proof)
	}
	best, none := optimum(p), math.IsInf(found.Bound, -1)
	if below(found.Bound, best) || found.Bound > found.Relaxation.Bound || none && found.Proof == nil {
		t.Fatalf("seed %d: the bound is %v by %+v, the LP's %v and the optimum %v", seed, found.Bound, found.Proof, found.Relaxation.Bound, best)
	}
	if found.Optimal() && schedule.Gap(best, found.Evaluation.NPV) > 1e-6 {
		t.Fatalf("seed %d: %v is said to be optimal, but there is a schedule of %v", seed, found.Evaluation.NPV, best)
	}
	// The search can split blocks between destinations, which brute force does not.
	if found.Status == schedule.Feasible && schedule.Gap(found.Evaluation.NPV, found.Bound+1e-9) > 1e-6 {
		t.Fatalf("seed %d: the schedule is worth %v, and the bound is %v", seed, found.Evaluation.NPV, found.Bound)
	}
	seen["mines"]++
	if found.Proof == nil {
		return
	}
	c := certificate.New(p, found.Relaxation.Bound, found.Relaxation.Multipliers)
	c.SetTree(found.Proof, found.Bound)
	proved, err := rewritten(t, c).Prove(t.Context(), p, 2)
	if err != nil || below(proved.Bound, best) || below(found.Bound, proved.Bound) {
		t.Fatalf("seed %d: the certificate of %v proves %v (%v), and the optimum is %v", seed, found.Bound, proved.Bound, err, best)
	}
	for what, had := range map[string]bool{
		"branches": len(c.Tree.Nodes) > 1, "cuts": len(c.Tree.Cuts) > 0, "early starts": len(c.Tree.EarlyStarts) > 0,
		"no schedule, by the LP": none && found.Relaxation.Conflict != nil, "no schedule, by the tree": none && found.Relaxation.Conflict == nil,
	} {
		if had {
			seen[what]++
		}
	}
	random := rand.New(rand.NewPCG(seed, 2))
	for range 20 {
		tree := rewritten(t, c).Tree
		for range 1 + random.IntN(3) {
			alter(random, p, tree)
		}
		seen["alterations"]++
		if bound, err := tree.Bound(t.Context(), p, 1); err == nil {
			if seen["alterations that hold"]++; below(bound, best) {
				t.Fatalf("seed %d: the altered tree %+v proves %v, and the optimum is %v", seed, tree, bound, best)
			}
		}
	}
}

// alter makes one change to a tree, which may put any number out of range.
func alter(random *rand.Rand, p *mine.Problem, tree *certificate.Tree) {
	number := func(limit int) int32 { return random.Int32N(int32(limit)+2) - 1 }
	set := func(s *certificate.Set, limit int) {
		if at := random.IntN(len(*s) + 1); at < len(*s) && random.IntN(2) == 0 {
			*s = slices.Delete(*s, at, at+1)
		}
		if random.IntN(3) > 0 {
			*s = append(*s, number(limit))
			slices.Sort(*s)
		}
	}
	prices := func(list *certificate.Prices, limit int) {
		if len(*list) == 0 || random.IntN(3) == 0 {
			*list = append(*list, certificate.Price{Of: int(number(limit)), Value: 1})
		}
		(*list)[random.IntN(len(*list))].Value *= []float64{0, -1, 0.5, 1.01, 2, 100, 1e90, 1e308, 1e-320, math.NaN(), math.Inf(1)}[random.IntN(11)]
	}
	cut := func(list *[]certificate.Cut) {
		if len(*list) == 0 || random.IntN(4) == 0 {
			*list = append(*list, certificate.Cut{Kind: certificate.EarlyStart, Rows: certificate.Set{0}, Units: certificate.Set{number(p.Units())}})
			return
		}
		c := &(*list)[random.IntN(len(*list))]
		[]func(){
			func() {
				c.Kind = []certificate.Kind{certificate.EarlyStart, certificate.Clique, certificate.Hourglass, ""}[random.IntN(4)]
			},
			func() { set(&c.Rows, len(p.Rows)) }, func() { set(&c.Units, p.Units()) }, func() { set(&c.Above, p.Blocks()) },
		}[random.IntN(4)]()
	}
	if len(tree.Nodes) == 0 {
		return
	}
	at := random.IntN(len(tree.Nodes))
	node := &tree.Nodes[at]
	changes := []func(){
		func() { cut(&tree.Cuts) }, func() { cut(&tree.EarlyStarts) },
		func() { prices(&node.Rows, len(p.Rows)) }, func() { prices(&node.Cuts, len(tree.Cuts)) },
		func() { node.Empty = !node.Empty },
		func() { node.Branch = &certificate.Branch{Unit: number(p.Units()), Period: number(p.Periods)} },
		func() { *node = tree.Nodes[random.IntN(len(tree.Nodes))] },
		func() { tree.Nodes = slices.Delete(tree.Nodes, at, min(at+1+random.IntN(2), len(tree.Nodes))) },
		func() {
			for b := int32(0); len(tree.Lots) < p.Blocks(); b++ {
				tree.Lots = append(tree.Lots, certificate.Set{b})
			}
			from, to := random.IntN(len(tree.Lots)), random.IntN(len(tree.Lots))
			tree.Lots[from], tree.Lots[to] = nil, slices.Concat(tree.Lots[to], tree.Lots[from])
			if random.IntN(3) == 0 {
				set(&tree.Lots[to], p.Blocks())
			}
		},
	}
	changes[random.IntN(len(changes))]()
}

func TestADamagedTreeIsRefusedWithItsFault(t *testing.T) {
	p := tinymine.Any(4)
	const leaf, branch = `{}`, `{"branch": {"unit": 0, "period": 0}}`
	cut := func(fields string) string { return `"tree": {"nodes": [{}], "cuts": [{` + fields + `}]}` }
	nodes := func(list ...string) string { return `"tree": {"nodes": [` + strings.Join(list, ",") + `]}` }
	for fields, message := range map[string]string{
		nodes():             "lacks a leaf",
		nodes(branch, leaf): "lacks a leaf",
		nodes(leaf, leaf):   "belongs to no branch",
		nodes(`{"branch": {"unit": -1, "period": 0}}`, leaf, leaf):           "names no unit or period",
		nodes(`{"branch": {"unit": 0, "period": 99}}`, leaf, leaf):           "names no unit or period",
		nodes(`{"empty": true}`):                                             "said to be empty",
		nodes(`{"rows": "99:1"}`):                                            "a limit that the problem does not have",
		nodes(`{"rows": "0:NaN"}`):                                           "is NaN",
		nodes(`{"rows": "0=1"}`):                                             "is not a number and its multiplier",
		nodes(`{"cuts": "0:1"}`):                                             "a cut that it does not list",
		nodes(leaf):                                                          "but its tree proves",
		nodes(leaf) + `, "infeasible": true`:                                 "claims that there is no schedule",
		nodes(leaf) + `, "multipliers": [1]`:                                 "need an lp_bound",
		nodes(leaf) + `, "lp_bound": 1`:                                      "0 multipliers",
		nodes(leaf) + `, "format": 1`:                                        "format 1 has no",
		`"infeasible": true`:                                                 "need a tree",
		`"tree": {"nodes": [{}], "lots": ["0", "0"]}`:                        "is in a lot already",
		`"tree": {"nodes": [{}], "lots": ["0-999999999"]}`:                   "is not a number or a range",
		cut(`"kind": "hourglass", "rows": "99", "units": "0"`):               "cut 0 names no row",
		cut(`"kind": "hourglass", "rows": "0", "units": "99"`):               "cut 0 names no unit",
		cut(`"kind": "hourglass", "rows": "0 0", "units": "0"`):              "periods that follow each other",
		cut(`"kind": "hourglass", "rows": "0", "units": "0", "above": "99"`): "does not list lots",
		cut(`"kind": "cover", "rows": "0", "units": "0"`):                    "no known kind",
	} {
		path := filepath.Join(t.TempDir(), certificate.FileName)
		text := `{"format": 2, "problem_hash": "` + certificate.Hash(p) + `", "bound": -1, "multipliers": [], ` + fields + `}`
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		c, err := certificate.Read(path)
		if err == nil {
			_, err = c.Verify(t.Context(), p)
		}
		if !fault.Is(err) || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: got %v, want a refusal with %q", fields, err, message)
		}
	}
}
