package rules

// The first periods of a schedule are kept by making each of their blocks due in the
// period that mines it, and holding all others back. A block's other destinations are
// barred. Rows say the rest: the shares of benches that span periods and where their blocks go,
// the shares of blocks that are split between destinations, and what is reclaimed.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

// Kept is a schedule whose first periods stand.
type Kept struct {
	Periods int
	// Schedule is all of it, with each block, period and destination listed once. File names it in faults.
	Schedule *mine.Schedule
	File     string
	// Assumptions say what the file left open, and how it was read.
	Assumptions []string
	// Destinations and Reclaim say that those stand too, beside the digging.
	Destinations, Reclaim bool

	firstRow int
}

// IsKept reports whether a row keeps part of a kept period. a may be nil.
func (a *Applied) IsKept(row int) bool { return a != nil && a.Kept != nil && row >= a.Kept.firstRow }

func (k *Kept) String() string {
	if k.Periods == 1 {
		return "period 1 kept"
	}
	return fmt.Sprintf("periods 1 to %d kept", k.Periods)
}

// settles reports whether the period's destinations are kept. k may be nil.
func (k *Kept) settles(period int) bool { return k != nil && k.Destinations && period < k.Periods }

const (
	// roundedShare is how far a fraction of four decimals may be out.
	roundedShare = 1e-4
	// mostSplitRows is the most rows for the blocks that a period sends in part to one destination. More
	// blocks than that share rows, as every one would be tight in the master.
	mostSplitRows = 16
)

type keeper struct {
	*mine.Problem
	*Kept
	parcels []mine.Parcel // those of the kept periods
	// slack is how far a kept share may move, where the file's rounding could break a limit.
	slack float64
	// spans marks the blocks that are not wholly mined in one kept period.
	spans []bool
}

// Keep fixes the first periods of the Problem, which must have its phases. It refuses periods that break the plan.
func (a *Applied) Keep(kept *Kept) error {
	p := a.Problem
	k := &keeper{Problem: p, Kept: kept, spans: make([]bool, p.Blocks())}
	k.parcels = slices.DeleteFunc(slices.Clone(kept.Schedule.Parcels), func(c mine.Parcel) bool { return int(c.Period) >= kept.Periods || c.Fraction == 0 })
	if v := k.firstFault(mine.Tolerance{Fraction: roundedShare, Limit: roundedShare}); v != nil {
		return a.keptFault(kept, v)
	}
	// The solvers meet a row to about 1e-10 of its scale, and Evaluate forgives 5e-8.
	for _, step := range [][2]float64{{1e-11, 1e-6}, {mine.Strict().Limit, roundedShare}} {
		if k.firstFault(mine.Tolerance{Fraction: step[0], Limit: step[0]}) != nil {
			k.slack = step[1]
		}
	}
	p.Rows, p.Settled, a.Kept, kept.firstRow = slices.Clip(p.Rows), kept.Periods, kept, len(p.Rows)
	if err := k.keepPurchases(); err != nil {
		return err
	}
	k.keepDigging()
	if kept.Destinations {
		k.keepDestinations()
	}
	if kept.Reclaim {
		k.keepReclaim(a.Piles)
	}
	return nil
}

// firstFault returns a rule that the kept periods break, whatever follows them, or nil.
func (k *keeper) firstFault(tolerance mine.Tolerance) *mine.Violation {
	s := &mine.Schedule{Parcels: k.parcels}
	for _, levels := range k.Schedule.Levels {
		s.Levels = append(s.Levels, levels[:k.Kept.Periods])
	}
	for _, v := range mine.EvaluateWithin(k.Problem, s, tolerance).Violations {
		switch {
		case v.Period >= k.Kept.Periods, v.Kind == mine.BadPurchase:
		case v.Kind == mine.BarredDestination && !k.Kept.Destinations:
		case v.Kind == mine.BrokenLimit && k.mayMend(v):
		default:
			return &v
		}
	}
	return nil
}

// mayMend reports whether a choice that is left open could meet a broken limit. If none does, the bound proves that.
func (k *keeper) mayMend(v mine.Violation) bool {
	raises := func(c mine.Capital) bool {
		return slices.ContainsFunc(c.Adds, func(a mine.Addition) bool { return a.Row == v.Row })
	}
	return v.Period == mine.NoPeriod || !k.Kept.Destinations || len(k.Flows) > 0 && !k.Reclaim || slices.ContainsFunc(k.Capital, raises)
}

func (a *Applied) keptFault(kept *Kept, v *mine.Violation) error {
	what := map[mine.ViolationKind]string{
		mine.BrokenLimit: "the limit " + v.Name, mine.BrokenRule: "the " + v.Name, mine.BrokenSlope: "the slopes",
		mine.Sliver: "mining.min_width", mine.TooDeep: "mining.max_descent", mine.TooLate: "mining.latest",
		mine.TooEarly:          "mining.earliest, mining.exclude, mining.boundary or the phases",
		mine.BarredDestination: "what " + v.Name + " may take", mine.UnevenGroup: "the pro rata mining of " + v.Name,
	}[v.Kind]
	what = cmp.Or(what, "the rule that a block is mined once and whole, or that reclaim lies within the stock")
	if v.Block >= 0 && v.Kind != mine.BrokenRule {
		what += ", at " + a.Site.Describe(v.Block)
	}
	fix := "keep fewer periods, or change the plan to allow them"
	if v.Kind == mine.BrokenLimit || v.Kind == mine.BarredDestination {
		fix += "; keep.destinations = false keeps only the digging"
	}
	return fault.Key("", "keep.periods", "period %d of %s breaks %s", v.Period+1, kept.File, what).Fixf("%s; an audit without [keep] lists every fault", fix)
}

// keepPurchases holds optional capital to what the schedule says of the kept periods, if it says anything.
func (k *keeper) keepPurchases() error {
	k.Capital = slices.Clone(k.Capital)
	for i, paid := range k.Schedule.Bought {
		switch item := &k.Capital[i]; {
		case !item.Optional:
		case paid >= 0 && paid < k.Kept.Periods && (paid < item.First || paid > item.Last):
			return fault.Key("", "keep.periods", "%s pays for capital %s in period %d, which the plan does not allow", k.File, item.Name, paid+1).
				Fixf("keep fewer periods, or change the plan to allow it")
		case paid >= 0 && paid < k.Kept.Periods:
			item.First, item.Last, item.Optional = paid, paid, false
		case item.Last < k.Kept.Periods:
			item.Adds = nil // its time has passed, so nothing is gained by buying it
		default:
			item.First = max(item.First, k.Kept.Periods)
		}
	}
	return nil
}

func (k *keeper) unitOf(block int32) int32 {
	if k.Groups == nil {
		return block
	}
	return k.Groups.Of[block]
}

func (k *keeper) keepDigging() {
	kept, never := int32(k.Kept.Periods), int32(k.Problem.Periods)
	// One block speaks for each unit, as all are mined by the same shares.
	leaders, shares := map[int32]int32{}, map[int32][]float64{}
	for _, c := range k.parcels {
		unit := k.unitOf(c.Block)
		if shares[unit] == nil {
			leaders[unit], shares[unit] = c.Block, make([]float64, kept)
		}
		if leaders[unit] == c.Block {
			shares[unit][c.Period] += c.Fraction
		}
	}
	goesOn := map[int32]bool{}
	for _, c := range k.Schedule.Parcels {
		if unit := k.unitOf(c.Block); k.Groups != nil && c.Period >= kept && c.Fraction > 0 {
			goesOn[unit] = true
		}
	}
	earliest, latest := make([]int32, k.Blocks()), make([]int32, k.Blocks())
	for b := range int32(k.Blocks()) {
		first, last, total, unit := kept, never, 0.0, k.unitOf(b)
		for t, share := range shares[unit] {
			if total += share; share > 0 {
				first, last = min(first, int32(t)), int32(t)
			}
		}
		if goesOn[unit] || total < 1-roundedShare {
			last = never
		}
		if earliest[b], latest[b] = first, min(last, int32(k.LastPeriod(int(b)))); k.Earliest != nil {
			earliest[b] = max(first, k.Earliest[b])
		}
		if k.spans[b] = first < kept && first != last; k.spans[b] && leaders[unit] == b {
			k.keepShares(b, shares[unit][:min(last, kept)], first)
		}
	}
	k.Earliest, k.Latest = earliest, latest
}

func (k *keeper) addRow(name string, period int32, low, high float64, entries []mine.Entry) {
	k.Rows = append(k.Rows, mine.Row{Name: name, Period: int(period), Min: low, Max: high, Entries: entries})
}

func (k *keeper) keepShares(leader int32, shares []float64, first int32) {
	for t := first; int(t) < len(shares); t++ {
		var entries []mine.Entry
		for d := range k.Problem.Destinations {
			entries = append(entries, mine.Entry{Block: leader, Destination: int32(d), Period: t, Amount: 1})
		}
		slack := min(k.slack, shares[t]/2)
		k.addRow("kept share of "+k.Groups.Names[k.unitOf(leader)], t, shares[t]-slack, shares[t]+slack, entries)
	}
}

// keepDestinations needs only maximums, since how much of each block a period mines is settled.
func (k *keeper) keepDestinations() {
	destinations := slices.Clone(k.Problem.Destinations)
	for d := range destinations {
		destinations[d].Barred = append(slices.Clone(destinations[d].Barred), make([]bool, k.Blocks()-len(destinations[d].Barred))...)
	}
	strays, splits := make([][]mine.Entry, k.Kept.Periods), make([][]mine.Parcel, k.Kept.Periods*len(destinations))
	for rest := k.parcels; len(rest) > 0; {
		b, t, count := rest[0].Block, rest[0].Period, 1
		for count < len(rest) && rest[count].Block == b && rest[count].Period == t {
			count++
		}
		for d := range int32(len(destinations)) {
			switch i := slices.IndexFunc(rest[:count], func(c mine.Parcel) bool { return c.Destination == d }); {
			case i >= 0 && count > 1:
				at := int(t)*len(destinations) + int(d)
				splits[at] = append(splits[at], rest[i])
			case i < 0 && !k.spans[b]:
				destinations[d].Barred[b] = true
			case i < 0 && k.Allows(int(b), int(d)):
				strays[t] = append(strays[t], mine.Entry{Block: b, Destination: d, Period: t, Amount: 1})
			}
		}
		rest = rest[count:]
	}
	k.Problem.Destinations = destinations
	for t, entries := range strays {
		if entries != nil {
			k.addRow("kept destinations of benches", int32(t), math.Inf(-1), 0, entries)
		}
	}
	for _, parcels := range splits {
		for first := range min(len(parcels), mostSplitRows) {
			var entries []mine.Entry
			most := 0.0
			for i := first; i < len(parcels); i += mostSplitRows {
				c := parcels[i]
				entries, most = append(entries, mine.Entry{Block: c.Block, Destination: c.Destination, Period: c.Period, Amount: 1}), most+c.Fraction+k.slack
			}
			k.addRow("kept share of blocks split with "+destinations[parcels[0].Destination].Name, parcels[0].Period, math.Inf(-1), most, entries)
		}
	}
}

func (k *keeper) keepReclaim(piles []Pile) {
	for _, pile := range piles {
		for _, bin := range pile.Bins {
			for t := range k.Kept.Periods {
				level := 0.0
				if k.Schedule.Levels != nil {
					level = k.Schedule.Levels[bin.Flow][t]
				}
				slack := float64(k.slack * level)
				k.Rows = append(k.Rows, mine.Row{Name: "kept reclaim of " + bin.name, Period: t, Min: level - slack, Max: level + slack,
					Terms: []mine.Term{{Quantity: bin.reclaimed, Period: t, Factor: 1}}})
			}
		}
	}
}
