package chains_test

import (
	"testing"

	"github.com/pitplan/pitplan/internal/check/chains"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestLagsAndFrontsFollowTheClosure(t *testing.T) {
	for seed := range uint64(100) {
		p := tinymine.Gridded(seed, [3]int{5, 2, 5})
		p.Digging.Descent = 1 + int(seed%3)
		search := chains.New(p)
		for from := range int32(p.Blocks()) {
			implied := make([]bool, p.Blocks())
			for _, to := range search.Front(from) {
				if implied[to] = true; !p.Air[from] && !search.Lags(from, to) {
					t.Fatalf("%s: block %d is wrongly in the front of %d", p.Name, to, from)
				}
			}
			p.Precedence.Close(implied)
			_, _, low := p.Digging.Place(from)
			for to, needed := range tinymine.Needed(p, from) {
				_, _, high := p.Digging.Place(int32(to))
				want := needed && !p.Air[from] && !p.Air[to] && high-low >= p.Digging.Descent
				if got := search.Lags(from, int32(to)); got != want || want && !implied[to] {
					t.Fatalf("%s: from %d to %d, Lags is %v and the front has it %v; want %v", p.Name, from, to, got, implied[to], want)
				}
			}
		}
	}
}
