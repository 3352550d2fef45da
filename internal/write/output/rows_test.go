package output

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/mine"
)

func TestCellsAreThoseOfTheStandardLibrary(t *testing.T) {
	decimals := rapid.Custom(func(t *rapid.T) float64 {
		most := int64(math.Pow10(rapid.IntRange(1, 17).Draw(t, "size")))
		return float64(rapid.Int64Range(-most, most).Draw(t, "digits")) / math.Pow10(rapid.IntRange(0, 6).Draw(t, "decimals"))
	})
	edges := rapid.SampledFrom([]float64{math.Copysign(0, -1), 1e-4, 1e-5, 1e12, 1e12 - 1, 1e12 - 0.5, 1e8 - 1e-4, 1e8 + 1e-4, 1e15})
	rapid.Check(t, func(t *rapid.T) {
		for _, x := range rapid.SliceOfN(rapid.OneOf(decimals, edges, rapid.Float64()), 50, 50).Draw(t, "numbers") {
			rounded := strconv.FormatFloat(x+0, 'g', 12, 64)
			if strings.Contains(rounded, "e+") {
				rounded = strconv.FormatFloat(x, 'f', 0, 64)
			}
			if shortest := strconv.FormatFloat(x, 'f', -1, 64); exact(x) != shortest || Number(x) != rounded {
				t.Fatalf("got %s and %s, want %s and %s", exact(x), Number(x), shortest, rounded)
			}
		}
		cell := rapid.StringOfN(rapid.RuneFrom([]rune("a\\., \"\r\n\t\u00a0")), 0, 3, -1).Draw(t, "cell")
		var want bytes.Buffer
		_ = csv.NewWriter(&want).WriteAll([][]string{{cell}})
		if got := string(appendQuoted(nil, cell)) + "\n"; got != want.String() {
			t.Fatalf("got %q, want %q", got, &want)
		}
	})
}

type fullAfter struct{ room int }

var errFull = errors.New("full")

func (f *fullAfter) Write(data []byte) (int, error) {
	if f.room -= len(data); f.room < 0 {
		return 0, errFull
	}
	return len(data), nil
}

func TestRowsKeepTheirOrderOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	fields := []field{{"block", func(r *row) { r.whole(int(r.Block)) }}}
	list := func(parcels []mine.Parcel, from, to int) []mine.Parcel {
		for block := from; block < to; block++ {
			parcels = append(parcels, mine.Parcel{Block: int32(block)})
		}
		return parcels
	}
	for _, items := range []int{0, 1, shardItems, 9*shardItems + 1} {
		want := []byte("block\n")
		for block := range items {
			want = append(want, strconv.Itoa(block)+"\n"...)
		}
		for _, threads := range []int{1, 5} {
			runtime.GOMAXPROCS(threads)
			var got bytes.Buffer
			if err := writeParcels(&got, fields, items, list); err != nil || !bytes.Equal(got.Bytes(), want) {
				t.Errorf("%d rows on %d threads differ; error %v", items, threads, err)
			}
			if err := writeParcels(&fullAfter{len(want) / 2}, fields, items, list); !errors.Is(err, errFull) {
				t.Errorf("a full disk gave %v", err)
			}
		}
	}
}
