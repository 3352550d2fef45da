package rules

// A stockpile is a destination that only costs the digging, split by grade into
// bins. Each bin has a flow that feeds the plant with tonnes of the bin's stated
// grades. Two kinds of row, summed over the periods so far, keep that honest: no
// more tonnes come out than went in before, and what went in averages at least the
// stated grades. Together they let no metal be created. Balancing the metal alone
// would not do: poor rock could go in and fewer, richer tonnes come out, as if the
// pile were a free concentrator. Where recoveries differ within a bin, what went in
// must also average the stated recoverable grade, or oxide would come out as sulphide.
// No row can say what a mixed bin truly holds, so the flow's Stock has mine.Evaluate check that.

import (
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Stockpile is a stockpile as a plan gives it.
type Stockpile struct {
	// Key is that of its table, for faults.
	Name, Key string
	// Feeds is the destination that treats what is reclaimed.
	Feeds int
	// Edges are the rising grades of Element that bound the bins.
	Element int
	Edges   []float64
	// Takes tells whether a block's rock type may go here. Nil means that all may.
	Takes func(block int) bool
	// Grades holds the stated grades by element, then bin. Where an element has
	// none, each bin states the mean of its blocks that pay to be reclaimed.
	Grades [][]float64
	// Rehandling is the cost per tonne reclaimed, by period.
	Rehandling []float64
	// Capacity limits the stock at the end of each period, and Reclaim the tonnes taken back in it.
	Capacity, Reclaim *site.Limit
	Opening           []Lot
}

// binOf returns the place of the bin that holds a grade, or -1.
func (s *Stockpile) binOf(grade float64) int {
	last := len(s.Edges) - 1
	if !(grade*(1+gradeMargin) >= s.Edges[0] && grade*(1-gradeMargin) <= s.Edges[last]) {
		return -1
	}
	above, _ := slices.BinarySearch(s.Edges, grade*(1+gradeMargin))
	return min(max(above, 1), last) - 1
}

// Pile is a stockpile within a problem.
type Pile struct {
	Name               string
	Destination, Feeds int
	Bins               []Bin
	// Limits are its capacity and reclaim capacity, where the plan gives them.
	Limits []site.Limit
	// binOf gives each block's place in Bins, or -1.
	binOf []int8
	// capacityRows are those of its capacity.
	capacityRows []int
}

// MaxBins is the most bins that a stockpile may have.
const MaxBins = 20

// Bin is a grade range of a stockpile.
type Bin struct {
	// Number counts the plan's bins from 1, from the lowest grade. Lots that are not mixed follow them.
	Number   int
	From, To float64
	// Grades holds the stated grade of each element.
	Grades []float64
	// Flow is the Problem's flow that reclaims from it.
	Flow int
	// Opening is what it holds when the first period begins.
	Opening Lot

	name string
	// typical lists the blocks whose mean tonne stands for what is reclaimed.
	typical []int32
	// These are quantities of the Problem.
	added, reclaimed int
	metal            []int
	// recovered is by element, and nil where all the bin's blocks have one recovery.
	recovered []*recovered
}

// gradeMargin keeps a grade on an edge in its bin, whatever the rounding of metal over tonnes.
const gradeMargin = 1e-9

func (a *Applied) addStockpiles(stockpiles []Stockpile) error {
	if len(stockpiles) == 0 {
		return nil
	}
	a.detach()
	for i := range stockpiles {
		spec := &stockpiles[i]
		if len(a.Problem.Destinations) == mine.MaxDestinations {
			return fault.Key("", spec.Key, "destinations and stockpiles may number %d in all", mine.MaxDestinations).Fixf("remove some")
		}
		pile, members, err := a.sort(spec)
		if err != nil {
			return err
		}
		a.addDestination(pile)
		for j := range pile.Bins {
			if err := a.addBin(spec, pile, &pile.Bins[j], members[j]); err != nil {
				return err
			}
		}
		a.addStockRows(spec, pile)
		a.Piles = append(a.Piles, *pile)
	}
	for f := range a.Problem.Flows {
		flow := &a.Problem.Flows[f]
		flow.Amount = append(slices.Clip(flow.Amount), make([]float64, len(a.Problem.Quantities)-len(flow.Amount))...)
	}
	return nil
}

// detach lets the problem and site grow without touching those that they copy.
func (a *Applied) detach() {
	p, s := a.Problem, a.Site
	p.Destinations, p.Rows, p.Flows, p.Quantities = slices.Clip(p.Destinations), slices.Clip(p.Rows), slices.Clone(p.Flows), slices.Clone(p.Quantities)
	s.Destinations, s.Limits = slices.Clip(s.Destinations), slices.Clip(s.Limits)
	if revenue, plants := s.Revenue, len(p.Destinations); revenue != nil {
		s.Revenue = func(block, destination int) float64 {
			if destination >= plants {
				return 0
			}
			return revenue(block, destination)
		}
	}
}

// sort puts the blocks that the plant would take into bins, and leaves out the empty bins.
func (a *Applied) sort(spec *Stockpile) (*Pile, [][]int32, error) {
	p, element, ore := a.Problem, &a.Site.Elements[spec.Element], a.Site.Ore()
	last := len(spec.Edges) - 1
	bins := make([]Bin, last)
	for i := range bins {
		bins[i] = Bin{Number: i + 1, From: spec.Edges[i], To: spec.Edges[i+1]}
	}
	bins, err := a.openBins(spec, bins)
	if err != nil {
		return nil, nil, err
	}
	all := make([][]int32, len(bins))
	for b := range p.Blocks() {
		if ore.Tonnes[b] <= 0 || !p.Allows(b, spec.Feeds) || spec.Takes != nil && !spec.Takes(b) {
			continue
		}
		if bin := spec.binOf(ore.Grade(b, spec.Element)); bin >= 0 {
			all[bin] = append(all[bin], int32(b))
		}
	}
	pile := &Pile{Name: spec.Name, Destination: len(p.Destinations), Feeds: spec.Feeds, binOf: slices.Repeat([]int8{-1}, p.Blocks())}
	var members [][]int32
	for i, blocks := range all {
		bin := bins[i]
		if bin.name = "stockpile " + spec.Name; len(bins) > 1 {
			bin.name += fmt.Sprintf(" bin %d", bin.Number)
		}
		if len(blocks) == 0 && bin.Opening.Tonnes == 0 {
			a.Warnings = append(a.Warnings, fmt.Sprintf("%s can take no block, as none has %v to %v %s %s", bin.name, bin.From, bin.To, element.GradeUnit, element.Name))
			continue
		}
		for _, b := range blocks {
			pile.binOf[b] = int8(len(pile.Bins))
		}
		pile.Bins, members = append(pile.Bins, bin), append(members, blocks)
	}
	if len(pile.Bins) == 0 {
		return nil, nil, fault.Key("", spec.Key+".grades", "no block that %s takes has %v to %v %s %s",
			p.Destinations[spec.Feeds].Name, spec.Edges[0], spec.Edges[last], element.GradeUnit, element.Name).Fixf("give the grades in %s", element.GradeUnit)
	}
	return pile, members, nil
}

// addDestination charges a stocked block for its digging alone.
func (a *Applied) addDestination(pile *Pile) {
	p := a.Problem
	barred := make([]bool, p.Blocks())
	for b, bin := range pile.binOf {
		barred[b] = bin < 0
	}
	p.Destinations = append(p.Destinations, mine.Destination{Name: pile.Name, Barred: barred})
	for k := range p.Quantities {
		q := &p.Quantities[k]
		var dug []float64
		if k < len(a.Without.Quantities) {
			dug = a.digging(k, pile, q.Amount)
		}
		q.Amount = append(slices.Clip(q.Amount), dug)
	}
	stock := site.Destination{Name: pile.Name, Produced: make([]site.Measure, len(a.Site.Elements))}
	stock.Feed = site.Measure{{Quantity: a.addQuantity(pile.Name+" feed", pile, a.Site.Ore().Tonnes)}}
	for _, element := range a.Site.Ore().Elements {
		stock.Contained = append(stock.Contained, site.Measure{{Quantity: a.addQuantity(pile.Name+" "+element.Name, pile, element.Metal)}})
	}
	a.Site.Destinations = append(a.Site.Destinations, stock)
}

// digging returns what each block adds to a quantity just by being dug as ore. It shares a known vector if it can.
func (a *Applied) digging(quantity int, pile *Pile, known [][]float64) []float64 {
	dug := make([]float64, a.Problem.Blocks())
	for b := range dug {
		dug[b] = a.Site.Mining(quantity, b)
		if a.Site.Diluted != nil {
			dug[b] += a.Site.Balance(quantity, b, pile.Feeds)
		}
	}
	if !slices.ContainsFunc(dug, func(amount float64) bool { return amount != 0 }) {
		return nil
	}
	if i := slices.IndexFunc(known, func(other []float64) bool { return slices.Equal(other, dug) }); i >= 0 {
		return known[i]
	}
	return dug
}

// addQuantity adds a quantity that counts only at the pile.
func (a *Applied) addQuantity(name string, pile *Pile, amounts []float64) int {
	q := mine.Quantity{Name: name, Amount: make([][]float64, len(a.Problem.Destinations))}
	q.Amount[pile.Destination] = amounts
	a.Problem.Quantities = append(a.Problem.Quantities, q)
	return len(a.Problem.Quantities) - 1
}

func (a *Applied) addBin(spec *Stockpile, pile *Pile, bin *Bin, blocks []int32) error {
	count := func(name string, whole site.Measure, amounts []float64) int {
		if len(pile.Bins) == 1 {
			return whole[0].Quantity
		}
		own := make([]float64, len(amounts))
		for _, b := range blocks {
			own[b] = amounts[b]
		}
		return a.addQuantity(bin.name+" "+name, pile, own)
	}
	stock, own := &a.Site.Destinations[pile.Destination], a.paying(spec, pile, blocks)
	typical := own
	if len(blocks) == 0 {
		kindred, err := a.kindred(spec)
		if err != nil {
			return err
		}
		typical = a.paying(spec, pile, kindred)
	}
	bin.typical = typical
	bin.added = count("feed", stock.Feed, a.Site.Ore().Tonnes)
	for e, element := range a.Site.Ore().Elements {
		grade, err := a.statedGrade(spec, bin, e, own)
		if err != nil {
			return err
		}
		bin.Grades, bin.metal = append(bin.Grades, grade), append(bin.metal, count(element.Name, stock.Contained[e], element.Metal))
	}
	bin.reclaimed = a.addQuantity(bin.name+" reclaimed", pile, nil)
	for _, cost := range spec.Rehandling {
		q := &a.Problem.Quantities[bin.reclaimed]
		q.Price = append(q.Price, -cost)
	}

	flow := mine.Flow{Name: bin.name + " reclaim", Max: min(sum(blocks, a.Site.Ore().Tonnes)+bin.Opening.Tonnes, a.mostFeed(pile.Feeds)), Amount: make([]float64, len(a.Problem.Quantities))}
	flow.Amount[bin.reclaimed] = 1
	flow.Stock = &mine.Stock{Destination: pile.Destination, Feeds: pile.Feeds, Intake: bin.added, Opening: bin.Opening.Tonnes}
	for k := range a.Without.Quantities {
		flow.Amount[k], flow.Stock.Carried = a.perTonne(k, pile, bin.Grades, typical), append(flow.Stock.Carried, k)
		if bin.Opening.Tonnes > 0 {
			flow.Stock.OpeningAmount = append(flow.Stock.OpeningAmount, a.perTonne(k, pile, bin.Opening.Grades, typical))
		}
	}
	bin.Flow, a.Problem.Flows = len(a.Problem.Flows), append(a.Problem.Flows, flow)
	for e := range a.Site.Elements {
		bin.recovered = append(bin.recovered, a.addRecovered(pile, bin, e, blocks))
	}
	return nil
}
