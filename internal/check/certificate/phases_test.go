package certificate

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/fault"
)

func reread(t *testing.T, c *Certificate) (*Certificate, error) {
	t.Helper()
	data, err := json.Marshal(c)
	path := filepath.Join(t.TempDir(), FileName)
	if err != nil || os.WriteFile(path, data, 0o600) != nil {
		t.Fatal("cannot write the certificate", err)
	}
	return Read(path)
}

func TestPhasesAreStoredInRuns(t *testing.T) {
	_, c := stored(t)
	want := []int32{0, 0, 0, 2, 1, 1, 0}
	c.SetPhases(want)
	c, err := reread(t, c)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := c.PhaseNumbers(7); err != nil || !slices.Equal(got, want) || c.Phases != "3*0 1*2 2*1 1*0" || c.Format != 2 {
		t.Errorf("format %d with %q gives %v (%v)", c.Format, c.Phases, got, err)
	}
	for text, message := range map[string]string{
		"6*1": "another problem", "2000000000*1": "another problem", " ": "another problem", "7": "not blocks*phase", "7*-1": "not blocks*phase", "-1*1 8*1": "not blocks*phase",
	} {
		c.Phases = text
		if _, err := c.PhaseNumbers(7); !fault.Is(err) || !strings.Contains(err.Error(), message) {
			t.Errorf("%q: got %v, want %q", text, err, message)
		}
	}
	c.Format = 1
	if _, err := reread(t, c); !fault.Is(err) {
		t.Errorf("format 1 with phases: got %v", err)
	}
}

func TestAnUnconvergedRunMayProveLessThanItClaims(t *testing.T) {
	p, c := stored(t)
	want := lagrangian(p, c.Multipliers)
	c.SetUnconverged()
	c.Bound = want + 1
	c, err := reread(t, c)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := c.Verify(t.Context(), p); err != nil || math.Abs(got-want) > 1e-9 {
		t.Errorf("proved %v (%v), want %v", got, err, want)
	}
	c.Bound = want - 1e-3
	if _, err := c.Verify(t.Context(), p); !fault.Is(err) {
		t.Errorf("a claim below the proof: got %v", err)
	}
}
