package mine_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// patchy returns a gridded mine, and a schedule of overlapping boxes that heeds no rule. A group's block may span periods.
func patchy(seed uint64) (*mine.Problem, *mine.Schedule) {
	p, random, s := tinymine.Gridded(seed, [3]int{8, 5, 4}), rand.New(rand.NewPCG(seed, 2)), &mine.Schedule{}
	p.Digging.Width, p.Digging.Descent = [2]int{2 + random.IntN(4), 1 + random.IntN(4)}, 1+random.IntN(3)
	taken := make([]bool, p.Blocks())
	for range 5 {
		i, j, k, period := random.IntN(8), random.IntN(5), random.IntN(4), random.Int32N(int32(p.Periods))
		for b := range int32(p.Blocks()) {
			if x, y, z := p.Digging.Place(b); max(x-i, i-x, y-j, j-y) <= 2 && z >= k && !p.Air[b] && (!taken[b] || p.Groups != nil) {
				taken[b], s.Parcels = true, append(s.Parcels, mine.Parcel{Block: b, Period: period, Fraction: 0.2})
			}
		}
	}
	return p, s
}

func isSliver(p *mine.Problem, worked map[int32]bool, block int32) bool {
	d := p.Digging
	x, y, z := d.Place(block)
	for left := 0; left+d.Width[0] <= d.Grid[0]; left++ {
		for low := 0; low+d.Width[1] <= d.Grid[1]; low++ {
			serves := x >= left-1 && x <= left+d.Width[0] && y >= low-1 && y <= low+d.Width[1]
			for b := int32(0); serves && int(b) < p.Blocks(); b++ {
				i, j, k := d.Place(b)
				serves = k != z || i < left || i >= left+d.Width[0] || j < low || j >= low+d.Width[1] || p.Air[b] || worked[b]
			}
			if serves {
				return false
			}
		}
	}
	return true
}

func benchesSpanned(p *mine.Problem, worked map[int32]bool, block int32) (benches int) {
	_, _, bottom := p.Digging.Place(block)
	for chain, i := []int32{block}, 0; i < len(chain); i++ {
		if _, _, z := p.Digging.Place(chain[i]); worked[chain[i]] {
			benches = max(benches, z-bottom+1)
		}
		for _, above := range p.Precedence.Needs(chain[i], nil) {
			if (worked[above] || p.Air[above]) && !slices.Contains(chain, above) {
				chain = append(chain, above)
			}
		}
	}
	return benches
}

func TestWidthAndDescentFollowTheirDefinitions(t *testing.T) {
	kinds := map[mine.ViolationKind]int{}
	for seed := range uint64(150) {
		p, s := patchy(seed)
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		var got, want []string
		for _, v := range mine.Evaluate(p, s).Violations {
			if v.Kind == mine.Sliver || v.Kind == mine.TooDeep {
				got = append(got, fmt.Sprintln(v.Kind, v.Period, v.Block, v.Amount))
				kinds[v.Kind]++
			}
		}
		descents := make([]int, p.Periods)
		for period := range p.Periods {
			worked := map[int32]bool{}
			for _, c := range s.Parcels {
				if int(c.Period) == period {
					worked[c.Block] = true
				}
			}
			for b := range worked {
				if isSliver(p, worked, b) {
					want = append(want, fmt.Sprintln(mine.Sliver, period, b, 0))
				}
				benches := benchesSpanned(p, worked, b)
				if descents[period] = max(descents[period], benches); benches > p.Digging.Descent {
					want = append(want, fmt.Sprintln(mine.TooDeep, period, b, benches))
				}
			}
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) || !slices.Equal(p.Digging.Descents(p, s), descents) {
			t.Fatalf("%s: got %q and descents %v, want %q and %v", p.Name, got, p.Digging.Descents(p, s), want, descents)
		}
	}
	if kinds[mine.Sliver] < 500 || kinds[mine.TooDeep] < 500 {
		t.Errorf("too few violations to tell: %v", kinds)
	}
}

func TestWidthAndDescentAgreeWithTheSharedChecker(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for seed := range uint64(10) {
		p, s := patchy(seed)
		if p.Digging.Cells != nil {
			continue // these may have cycles, which the checker does not follow to the end
		}
		files := []string{"% id x y z tonnes\n", "", "block,period\n"}
		for b := range int32(p.Blocks()) {
			x, y, z := p.Digging.Place(b)
			needs := p.Precedence.Needs(b, nil)
			files[0] += fmt.Sprintln(b, x, y, z, p.Quantities[1].Of(int(b), 0))
			files[1] += fmt.Sprintln(b, len(needs), strings.Trim(fmt.Sprint(needs), "[]"))
		}
		for _, c := range s.Parcels {
			files[2] += fmt.Sprintf("%d,%d\n", c.Block, c.Period)
		}
		args := []string{filepath.Join(data, "..", "tools", "check_digging.py"), "--width", fmt.Sprintf("%d,%d", p.Digging.Width[0], p.Digging.Width[1])}
		for _, text := range files {
			args = append(args, filepath.Join(t.TempDir(), "input"))
			if err := os.WriteFile(args[len(args)-1], []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		out, failure := exec.CommandContext(t.Context(), "python3", args...).Output() // it exits with 1 for a sliver
		var want struct {
			Slivers int
			Descent []int
		}
		if err := json.Unmarshal(out, &want); err != nil {
			t.Fatal(err, failure)
		}
		slivers := slices.DeleteFunc(mine.Evaluate(p, s).Violations, func(v mine.Violation) bool { return v.Kind != mine.Sliver })
		descents := slices.DeleteFunc(p.Digging.Descents(p, s), func(benches int) bool { return benches == 0 })
		if len(slivers) != want.Slivers || !slices.Equal(descents, want.Descent) {
			t.Errorf("%s: %d slivers and descents %v, want %+v", p.Name, len(slivers), descents, want)
		}
	}
}
