package blockmodel

import (
	"os"
	"path/filepath"
	"testing"
)

func TestRowsAreForgottenOnlyIfTheGridGivesThemExactly(t *testing.T) {
	for last, want := range map[string]float64{"25": 25, "25.0001": 25.0001} {
		path := filepath.Join(t.TempDir(), "model.csv")
		text := "x,y,z,density\n5,5,5,2\n15,5,5,2\n25,5,5,2\n5,15,5,2\n15,15,5,2\n" + last + ",15,5,2\n"
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		m, err := Load(Options{Path: path, BlockSize: [3]float64{10, 10, 10}})
		if err != nil {
			t.Fatal(err)
		}
		if got := m.Coordinates(5); got != [3]float64{want, 15, 5} || m.Aligned() != (want == 25) {
			t.Errorf("x = %s gave %v, and aligned is %v", last, got, m.Aligned())
		}
	}
}
