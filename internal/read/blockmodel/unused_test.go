package blockmodel

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// stack is one column of 10 m cubes from the bottom up, with the given fields in each row.
func stack(header, rows string) string {
	text := "x,y,z," + header + "\n"
	for bench, row := range strings.Fields(rows) {
		text += fmt.Sprintf("5,5,%d,%s\n", 10*bench+5, row)
	}
	return text
}

func TestWeightsChangeOnlyWherePlainlyWrong(t *testing.T) {
	whole := []float64{2000, 2000, 2000}
	for name, c := range map[string]struct {
		header, rows string
		o            Options
		want         []float64
		warning      string
	}{
		"part blocks":      {"sg,Block_ton", "2,2000 2,2000 2,500", Options{}, []float64{2000, 2000, 500}, `model.columns.tonnes = "none" to restore`},
		"restored":         {"sg,Block_ton", "2,2000 2,2000 2,500", Options{Columns: Columns{Tonnes: NoColumn}}, whole, ""},
		"agrees":           {"sg,Block_ton", "2,2001 2,1999 2,2002", Options{}, whole, ""},
		"light at depth":   {"sg,Block_ton", "2,500 2,2000 2,2000", Options{}, whole, "Block_ton looks like tonnes, 4,500 in all"},
		"heavier":          {"sg,Block_ton", "2,2000 2,2200 2,500", Options{}, whole, "which gives 6,000"},
		"only ore weighed": {"sg,Block_ton", "2,2000 2,0 2,0", Options{}, whole, "looks like tonnes"},
		"unknown word":     {"sg,ton_v2", "2,2000 2,2000 2,500", Options{}, whole, "looks like tonnes"},
		"ore tonnes":       {"sg,ore_tonnes", "2,2000 2,2000 2,500", Options{}, whole, ""},
		"in other use":     {"sg,Block_ton", "2,2000 2,2000 2,500", Options{Fields: []Field{{Name: "block_ton", Kind: Total}}}, whole, ""},
		"text":             {"sg,Block_ton", "2,a 2,b 2,c", Options{}, whole, ""},
		"stated density":   {"densidade", "3.4 3.4 3.4", Options{Density: 2}, whole, "typically 3.4, but blocks were weighed by model.density at 2"},
		"density agrees":   {"tonnes,densidade", "2000,2 2000,2 500,2", Options{}, []float64{2000, 2000, 500}, ""},
		"kt":               {"Tonnes (kt)", "2 2 2", Options{}, whole, `"t" to restore`},
		"kt agreed":        {"Tonnes (kt)", "2 2 2", Options{TonnesUnit: "kt"}, whole, ""},
		"kt restored":      {"Tonnes (kt)", "2 2 2", Options{TonnesUnit: "t"}, []float64{2, 2, 2}, "density of 0.002"},
		"metric tonnes":    {"Tonnes (MT)", "2000 2000 2000", Options{}, whole, ""},
		"value per tonne":  {"sg,Value ($/t)", "2,1 2,1 2,1", Options{Fields: []Field{{Name: "value", Kind: Value}}}, whole, "per tonne by its unit"},
		"pounds":           {"Density (lb/ft3)", "160 160 160", Options{}, []float64{80, 80, 80}, ""},
	} {
		c.o.BlockSize = [3]float64{10, 10, 10}
		m := load(t, stack(c.header, c.rows), c.o)
		if !slices.Equal(m.Tonnes, c.want) || !warned(m, c.warning) || c.warning == "" && m.Warnings != nil {
			t.Errorf("%s: got %v and %q", name, m.Tonnes, m.Warnings)
		}
	}
	refuse(t, stack("tonnes", "1 2"), Options{TonnesUnit: "stone"}, "not a unit of mass")
	refuse(t, stack("sg", "1 2"), Options{TonnesUnit: "kt"}, "no effect")
}

func TestIndicesReadAsMetresWarn(t *testing.T) {
	if m := load(t, "x,y,z\n0,0,0\n1,0,0\n0,1,0\n0,0,1\n", Options{Density: 2}); !warned(m, "like indices") || m.Grid.Volume() != 1 {
		t.Errorf("got %+v and %q", m.Grid, m.Warnings)
	}
}

func TestWordsSettleOnlyWhatAPlanLacks(t *testing.T) {
	path := save(t, "Leste,Nord,Cota_m,densidade\n5,5,5,2\n")
	for _, c := range []struct {
		o           Options
		needsTonnes bool
		want        Columns
	}{
		{Options{}, true, Columns{X: "Leste", Y: "Nord", Z: "Cota_m", Density: "densidade"}},
		{Options{}, false, Columns{X: "Leste", Y: "Nord", Z: "Cota_m"}},
		{Options{Grid: [3]int{1, 1, 1}, Columns: Columns{Density: NoColumn}}, true, Columns{Density: NoColumn}},
	} {
		c.o.Path = path
		s, err := Look(c.o)
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Complete(c.needsTonnes); got != c.want {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}
