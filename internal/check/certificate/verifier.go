package certificate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pitplan/pitplan/internal/check/chains"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// unsound is a fault in a certificate, and not in the program or the machine.
type unsound struct{ error }

// Verifier checks cuts and prices leaves for one problem. Goroutines may share it.
type Verifier struct {
	*mine.Problem
	// network has a node for each unit, under the unit's own number.
	network            *network
	reverse            func() *upc.Graph
	sky                func() []bool
	linksFrom, linksTo map[int32][]upc.Link
	lots               []Set
	lotOfBlock         []int32

	mu     sync.Mutex
	limits []*limit
}

// NewVerifier checks the lots and the early starts, which then hold for every leaf.
func NewVerifier(p *mine.Problem, lots []Set, earlyStarts []Cut) (*Verifier, error) {
	if p.HasChoices() {
		return nil, unsound{errors.New("it has no cases, and the problem has overheads or capital")}
	}
	n, err := newNetwork(p)
	if err != nil {
		return nil, err
	}
	v := &Verifier{Problem: p, network: n, reverse: sync.OnceValue(n.graph.Reverse), lots: lots, linksFrom: map[int32][]upc.Link{}, linksTo: map[int32][]upc.Link{}}
	v.sky = sync.OnceValue(func() []bool { return chains.Sky(p) })
	for _, link := range n.links {
		v.linksFrom[link.From] = append(v.linksFrom[link.From], link)
		v.linksTo[link.To] = append(v.linksTo[link.To], upc.Link{From: link.To, To: link.From, Back: link.Back})
	}
	if len(lots) > 0 {
		v.lotOfBlock = slices.Repeat([]int32{-1}, p.Blocks())
	}
	for i, lot := range lots {
		for _, b := range lot {
			if b < 0 || int(b) >= p.Blocks() || v.lotOfBlock[b] >= 0 {
				return nil, unsound{fmt.Errorf("lot %d has block %d, which does not exist or is in a lot already", i, b)}
			}
			v.lotOfBlock[b] = int32(i)
		}
	}
	for i := range earlyStarts {
		d, err := v.Derive(&earlyStarts[i])
		if err == nil && earlyStarts[i].Kind != EarlyStart {
			err = errors.New("is of another kind")
		}
		if err != nil {
			return nil, unsound{fmt.Errorf("early start %d %w", i, err)}
		}
		n.first[d.gates[0]] = max(n.first[d.gates[0]], int32(d.period+1))
	}
	return v, nil
}

func (v *Verifier) isSky(unit int32) bool {
	return v.Groups == nil && v.IsAir(int(unit)) && v.sky()[unit]
}

func (v *Verifier) lotCount() int {
	if v.lotOfBlock == nil {
		return v.Blocks()
	}
	return len(v.lots)
}

func (v *Verifier) lot(number int32) []int32 {
	if v.lotOfBlock == nil {
		return []int32{number}
	}
	return v.lots[number]
}

func (v *Verifier) lotOf(block int) int {
	if v.lotOfBlock == nil {
		return block
	}
	return int(v.lotOfBlock[block])
}

// Pricing is a leaf: the decisions that lead to it, and its multipliers.
type Pricing struct {
	Path []Decision
	// Multipliers are by row.
	Multipliers []float64
	Cuts        []PricedCut
	// Empty leaves cash out. Every schedule is then worth 0, so a negative bound proves that the leaf has none.
	Empty bool
}

// Price returns a bound on every schedule that takes the leaf's decisions, or -Inf if there is none.
func (v *Verifier) Price(ctx context.Context, leaf Pricing) (float64, error) {
	bound, _, err := v.price(ctx, leaf)
	switch {
	case err != nil || !leaf.Empty:
		return bound, err
	case bound < 0:
		return math.Inf(-1), nil
	}
	return 0, unsound{errors.New("a leaf is said to be empty, and its multipliers do not prove that")}
}

// price also returns the gross size of the sums behind the bound.
func (v *Verifier) price(ctx context.Context, leaf Pricing) (bound, gross float64, err error) {
	priced, err := price(v.Problem, leaf.Multipliers, !leaf.Empty)
	if err == nil {
		err = v.charge(priced, leaf.Cuts)
	}
	if err != nil {
		return 0, 0, unsound{err}
	}
	n := v.network.clone()
	for _, d := range leaf.Path {
		switch {
		case d.Unit < 0 || int(d.Unit) >= v.Units() || d.Period < 0 || int(d.Period) >= v.Periods:
			return 0, 0, unsound{errors.New("a branch names no unit or period of the problem")}
		case d.Finished:
			n.due = append(n.due, due{d.Unit, d.Period})
		default:
			v.putOffWhatNeeds(n, d)
		}
	}
	return prove(ctx, priced, n)
}

// putOffWhatNeeds records that a unit is unfinished in a period. A block that is mined whole has then not started.
func (v *Verifier) putOffWhatNeeds(n *network, d Decision) {
	putOff := func(node, lag int32) { n.first[node] = max(n.first[node], min(d.Period+1+lag, int32(v.Periods))) }
	if v.Groups == nil {
		putOff(d.Unit, 0)
		return
	}
	for _, link := range v.linksTo[d.Unit] {
		putOff(link.To, link.Back)
	}
	// The nodes after the groups are air, which passes needs on, or rock that is never mined. A group does not wait for itself.
	seen := map[int32]bool{d.Unit: true}
	for queue := []int32{d.Unit}; len(queue) > 0; queue = queue[1:] {
		for _, node := range v.reverse().Needs(queue[0], nil) {
			if seen[node] {
				continue
			}
			if seen[node] = true; int(node) < v.Units() {
				putOff(node, 0)
			} else {
				queue = append(queue, node)
			}
		}
	}
}
