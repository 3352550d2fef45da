package certificate

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

func stored(t *testing.T) (*mine.Problem, *Certificate) {
	t.Helper()
	c, err := Read(filepath.Join("..", "..", "..", "testdata", "format1", "format1.json"))
	if err != nil {
		t.Fatal(err)
	}
	p, _ := tinyProblem(14)
	return p, c
}

func TestFormat1StillVerifies(t *testing.T) {
	p, c := stored(t)
	want := lagrangian(p, c.Multipliers)
	if got, err := c.Verify(t.Context(), p); err != nil || math.Abs(got-want) > 1e-9 {
		t.Errorf("proved %v (%v), want %v", got, err, want)
	}
}

func TestEditsAreRefused(t *testing.T) {
	type edit = func(*mine.Problem, *Certificate)
	for message, edits := range map[string][]edit{
		"but its multipliers prove": {
			func(_ *mine.Problem, c *Certificate) { c.Bound *= 1 - 3e-9 },
			func(_ *mine.Problem, c *Certificate) { c.Bound *= 1 + 3e-9 },
			func(_ *mine.Problem, c *Certificate) { c.Multipliers[0] += 7 },
		},
		"2 multipliers":      {func(_ *mine.Problem, c *Certificate) { c.Multipliers = c.Multipliers[1:] }},
		"discounted penalty": {func(_ *mine.Problem, c *Certificate) { c.Multipliers[1] = -4.6 }},
		"too large":          {func(_ *mine.Problem, c *Certificate) { c.Multipliers[0] = -1e308 }},
		"minimum that the limit does not have": {func(p *mine.Problem, c *Certificate) {
			p.Rows[0].Min = math.Inf(-1)
			c.Hash, c.Multipliers[0] = Hash(p), -1
		}},
		"another problem": {
			func(p *mine.Problem, _ *Certificate) { p.DiscountRate = 0.11 },
			func(p *mine.Problem, _ *Certificate) { p.Rows[2].Max++ },
			func(p *mine.Problem, _ *Certificate) { p.Rows[1].Penalty++ },
			func(p *mine.Problem, _ *Certificate) { p.Rows[0].Entries[0].Amount++ },
			func(p *mine.Problem, _ *Certificate) { p.Quantities[0].Amount[1][0]++ },
			func(p *mine.Problem, _ *Certificate) { p.Quantities[0].Price[2]++ },
			func(p *mine.Problem, _ *Certificate) { p.Earliest[0]++ },
			func(p *mine.Problem, _ *Certificate) { p.Destinations[0].Barred[0] = !p.Destinations[0].Barred[0] },
			func(p *mine.Problem, _ *Certificate) { p.Flows[0].Max++ },
			func(p *mine.Problem, _ *Certificate) { p.Rules[0].Arcs[0].Lag++ },
			func(p *mine.Problem, _ *Certificate) { p.Precedence = p.Precedence.Reverse() },
		},
	} {
		for i, change := range edits {
			p, c := stored(t)
			change(p, c)
			if _, err := c.Verify(t.Context(), p); !fault.Is(err) || !strings.Contains(err.Error(), message) {
				t.Errorf("edit %d: got %v, want a refusal with %q", i, err, message)
			}
		}
	}
}

func TestHashIgnoresForm(t *testing.T) {
	a, _ := tinyProblem(14)
	b, _ := tinyProblem(14)
	a.Precedence, _ = upc.FromLists([][]int32{{1, 2}, 6: nil})
	b.Precedence, _ = upc.FromLists([][]int32{{2, 1}, 6: nil})
	b.Name, b.Rows[0].Name = "renamed", "renamed"
	b.Quantities[1].Amount[1] = []float64{6: math.Copysign(0, -1)}
	if Hash(a) != Hash(b) {
		t.Error("equal problems have different hashes")
	}
}

func TestReadNamesTheFault(t *testing.T) {
	for text, message := range map[string]string{
		`{"format": 3, "multipliers": {}}`:                      "use a newer pitplan",
		`{"format": 1, "npv": 3, "bound": 4}`:                   "it needs format",
		`{"format": 1, "problem_hash": "x", "multipliers": []}`: "it needs format",
		`{"format": 1, "bound": 4`:                              "is not a certificate",
		"\xef\xbb\xbf{\"format\": 3}":                           "has format 3",
	} {
		path := filepath.Join(t.TempDir(), FileName)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path); !fault.Is(err) || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: got %v, want %q", text, err, message)
		}
	}
}
