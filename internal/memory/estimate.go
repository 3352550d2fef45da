package memory

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
)

// Need is the peak memory of some work, in bytes. Least counts only arrays that
// are sure to be held together, so it alone may refuse a run. Likely is a little
// above the peaks in docs/performance.md.
type Need struct {
	Least, Likely int64
	work, smaller string
}

func (n *Need) add(count, least, likely int64) {
	n.Least, n.Likely = n.Least+count*least, n.Likely+count*likely
}

// Work is what is done with a problem.
type Work int

// The kinds of work.
const (
	Pit Work = iota
	Bound
	Schedule
)

const smallerGrid = "use less model.padding or larger blocks"

const (
	// These are the program itself, with CLP loaded.
	leastProcess, likelyProcess = 8 << 20, 48 << 20
	// modelCell is a cell's content, tonnes and added tonnes, and the share of it that rows fill.
	modelCell = 1 + 8 + 8 + 4
	// A closure's weights and tree take 16 to 20 bytes a cell on Marvin with padding and on McLaughlin, and shells 33.
	leastClosure, likelyClosure = 12, 44
)

// Grid is a block model as far as it is known. Blocks is 0 until its air has been told from its rock.
type Grid struct {
	Cells  [3]float64
	Blocks int
	// Fields are read for each cell. Elements and Destinations are the plan's.
	Fields                 []blockmodel.Field
	Elements, Destinations int
	// ValuesOnly says that the file is a value grid.
	ValuesOnly bool
}

// ToRead returns the need of reading and valuing the grid.
func (g Grid) ToRead() Need {
	need := Need{
		Least: leastProcess, Likely: likelyProcess,
		work: fmt.Sprintf("a grid of %.0f by %.0f by %.0f cells", g.Cells[0], g.Cells[1], g.Cells[2]), smaller: smallerGrid,
	}
	perCell, distinct := int64(modelCell), map[string]bool{}
	for _, field := range g.Fields {
		name := strings.ToLower(field.Name)
		if distinct[name] {
			continue
		}
		if distinct[name] = true; field.Kind == blockmodel.Label || field.Kind == blockmodel.Zone {
			perCell += 4
		} else {
			perCell += 8
		}
	}
	// Valuing gives a block the metal of each element, and then a cost and a revenue.
	perBlock := int64(8 * g.Elements)
	if g.Elements > 0 {
		perBlock += int64(8 * min(g.Destinations, 2))
	}
	if g.Blocks > 0 && float64(g.Blocks) < g.Cells[0]*g.Cells[1]*g.Cells[2] {
		// Dropping the air takes a map each way between cells and blocks, and a copy of the tonnes.
		perCell, perBlock = perCell+4, perBlock+4+8
	}
	if g.ValuesOnly {
		perCell, perBlock = 8, 0
	}
	need.add(int64(g.Cells[0]*g.Cells[1]*g.Cells[2]), perCell, 2*perCell)
	need.add(int64(g.Blocks), perBlock, 2*perBlock)
	return need
}

// Estimate returns the need of the work, the problem itself included. The solvers keep
// only the ultimate pit where they can, so it finds that pit, unless the work would take no more
// than ample bytes even with every block in it.
func Estimate(ctx context.Context, p *mine.Problem, s *site.Site, work Work, ample int64) Need {
	need := holding(p, s)
	need.add(int64(p.Blocks()), leastClosure, likelyClosure)
	if work == Pit {
		return need
	}
	rock := 0
	for block := range p.Blocks() {
		if !p.IsAir(block) && p.FirstPeriod(block) < p.Periods {
			rock++
		}
	}
	if mustKeepAll(p) {
		return solving(holding(p, s), p, work, rock)
	}
	unsure := solving(need, p, work, rock)
	unsure.Least = max(need.Least, solving(holding(p, s), p, work, 0).Least)
	if limit, err := Available(); unsure.Likely <= ample || err != nil || need.Likely-likelyProcess > limit.Bytes {
		return unsure
	}
	finder, _ := engine.Named(engine.Default)
	found, err := pit.Find(ctx, p, s, finder, false)
	if err != nil {
		return unsure
	}
	sure := solving(holding(p, s), p, work, min(found.Blocks, rock))
	sure.Least, sure.Likely = max(sure.Least, need.Least), max(sure.Likely, need.Likely)
	return sure
}

// mustKeepAll reports whether a minimum, a blend or a stockpile may call for blocks outside the ultimate pit.
func mustKeepAll(p *mine.Problem) bool {
	return len(p.Flows) > 0 || slices.ContainsFunc(p.Rows, func(row mine.Row) bool {
		return row.Min > 0 || slices.ContainsFunc(row.Terms, func(t mine.Term) bool { return t.Factor < 0 })
	})
}

// holding returns what the loaded input takes.
func holding(p *mine.Problem, s *site.Site) Need {
	need := Need{
		Least: leastProcess, Likely: likelyProcess,
		work: fmt.Sprintf("the pit of %d cells", p.Blocks()), smaller: smallerGrid,
	}
	vectors := map[*float64]bool{}
	note := func(amounts []float64) {
		if len(amounts) > 0 {
			vectors[&amounts[0]] = true
		}
	}
	for _, q := range p.Quantities {
		for _, amounts := range q.Amount {
			note(amounts)
		}
	}
	for _, element := range s.Elements {
		note(element.Metal)
	}
	if m := s.Model; m != nil {
		note(m.Tonnes)
		note(m.Added)
		for _, field := range s.Fields {
			note(m.Numbers(field.Name, field.Kind))
		}
	}
	perCell := int64(8 * len(vectors))
	need.add(int64(p.Blocks()), perCell, perCell*5/4+32)
	if s.Model == nil { // a MineLib file lists its arcs: up to 27 a block in the reference mines
		need.add(int64(p.Blocks()), 0, 400)
	}
	return need
}

// solving adds all that the solvers take, when they keep so many blocks. It is the one place that knows their arrays.
func solving(need Need, p *mine.Problem, work Work, kept int) Need {
	const (
		// A unit in a period has a weight, a label and a tree node. With the partition and its master,
		// Marvin over 200 periods peaks at 60 bytes, and with the search the large mines at 150 to 170.
		leastNode, likelyBoundNode, likelyScheduleNode = 8 + 4 + 24, 110, 180
		// The search under a width stores each block's arcs both ways, at 4 bytes each for up to about 100.
		likelyShapedBlock = 2 * 4 * 100
		// The master's basis is dense in the tight rows. Those may be none, and are a third of the rows with twenty
		// stockpile bins. Its vectors have room to grow, and a second is built before the first is collected.
		likelyRowPair = 4
		// The dense quantities are the few that all bins share, and a block's own bin has about as many.
		likelyQuantities = 24
	)
	blocks, periods, rows := int64(kept), int64(p.Periods), int64(len(p.Rows))
	need.work, need.smaller = fmt.Sprintf("solving %d blocks over %d periods with %d rows", kept, p.Periods, rows), "use fewer periods, fewer limits or larger blocks"
	least, likely := int64(leastNode), int64(likelyBoundNode)
	if work == Schedule {
		likely = likelyScheduleNode
	}
	if p.Groups != nil { // the units are few, though the bound without rules still has a node for each block
		least = 0
	}
	need.add(blocks*periods, least, likely)
	dense := len(p.Quantities)
	if len(p.Flows) > 0 {
		dense = min(dense, likelyQuantities)
	}
	need.add(blocks*int64(len(p.Destinations)), 8, 16*int64(dense))
	if work == Schedule && p.Digging.HasWidth() {
		need.add(blocks, 0, likelyShapedBlock)
	}
	need.add(rows*rows, 0, likelyRowPair)
	return need
}
