package table

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/fault"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

// survive reads any bytes in every way, and expects a sound table or a fault.
func survive(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := readAll(path, Options{})
	if err != nil && !fault.Is(err) {
		t.Fatalf("%q: %v is not a fault", content, err)
	}
	for i := 0; err == nil && i < len(got.Columns); i++ {
		if c := got.Columns[i]; len(c.Numbers)+len(c.Codes) != got.Rows || slices.ContainsFunc(c.Numbers, func(x float64) bool { return math.Abs(x) >= 1e30 }) {
			t.Fatalf("%q: column %d is unsound: %v", content, i, c)
		}
	}
	if grid, err := readValues(path, 6); err != nil && !fault.Is(err) || err == nil && len(grid.Values) != 6 {
		t.Fatalf("%q: as a value grid, got %v, %v", content, grid, err)
	}
}

func seeds(t testing.TB) []string {
	forms := savedForms()
	seeds := []string{"1\n2\n3\n4\n5\n6\n", parquetSample(t), workbookOf(t, func(*excelize.File) {})}
	for _, name := range slices.Sorted(maps.Keys(forms)) {
		seeds = append(seeds, forms[name])
	}
	return seeds
}

func TestDamagedFiles(t *testing.T) {
	random, path := rand.New(rand.NewPCG(7, 7)), save(t, "")
	pieces := []string{`"`, `""`, ",", ";", "\t", " ", "\n", "\r", "#", ".", "-", "e", "0", "1e999", "\x00", "\xff", "(", ")", "\u00a0", ":"}
	for _, seed := range seeds(t) {
		for range 150 {
			content := []byte(seed)
			for range 1 + random.IntN(4) {
				at := random.IntN(len(content) + 1)
				switch end := min(len(content), at+1+random.IntN(12)); random.IntN(4) {
				case 0:
					content = slices.Delete(content, at, end)
				case 1:
					copy(content[at:], []byte{byte(random.Uint32())})
				default:
					content = slices.Insert(content, at, []byte(pieces[random.IntN(len(pieces))])...)
				}
			}
			survive(t, path, content)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, seed := range seeds(f) {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) { survive(t, save(t, ""), content) })
}

func TestNumbersMatchTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?[0-9]{1,12}(\.[0-9]{0,18})?([eE]-?[0-9])?`).Draw(t, "text")
		want, _ := strconv.ParseFloat(text, 64)
		for _, mark := range []string{".", ","} {
			r := numberReader{mark: mark[0], settled: true}
			if got, ok := r.read([]byte(strings.Replace(text, ".", mark, 1)), 1); !ok || got != want {
				t.Fatalf("with %q: got %v, %v", mark, got, ok)
			}
		}
	})
}
