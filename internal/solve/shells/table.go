package shells

import (
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
)

// Row describes one pit: its own shell and all those inside it. Every block goes
// to its best destination at the first period's prices, whatever the pit's factor.
type Row struct {
	Shell int `json:"shell"`
	// Factor is nil on a volume curve, and Penalty is nil otherwise.
	Factor  *float64 `json:"factor,omitempty"`
	Penalty *float64 `json:"penalty,omitempty"`
	Blocks  int      `json:"blocks"`
	// Tonnage is nil when the blocks have no tonnes.
	*Tonnage
	// Value is undiscounted.
	Value float64 `json:"value"`
	// BestNPV mines shell after shell, and WorstNPV mines the whole pit bench after bench.
	BestNPV  float64 `json:"best_npv"`
	WorstNPV float64 `json:"worst_npv"`
}

// Tonnage is what a pit holds. Ore is what goes to a destination that is not waste.
type Tonnage struct {
	Tonnes float64 `json:"tonnes"`
	Ore    float64 `json:"ore_tonnes"`
	Waste  float64 `json:"waste_tonnes"`
	// Metal is what the ore contains, by element, in the element's MetalUnit.
	Metal []float64 `json:"metal"`
}

// Table returns a row for each pit of the nest.
func Table(p *mine.Problem, s *site.Site, nest *Nest) []Row {
	blocksOf := make([][]int32, nest.Pits())
	for block, shell := range nest.Shell {
		if shell > 0 && !p.IsAir(block) {
			blocksOf[shell-1] = append(blocksOf[shell-1], int32(block))
		}
	}
	benchOf := benches(p, s)
	start := newDig(p)
	best := start.clone()
	// By bench from the top, the quantities of the latest shell and of the pit so far.
	var shell, whole [][]float64
	var row Row
	tonnage := Tonnage{Metal: make([]float64, len(s.Elements))}
	rows := make([]Row, nest.Pits())
	for k, blocks := range blocksOf {
		for _, b := range blocks {
			block, bench := int(b), benchOf(int(b))
			for bench >= len(shell) {
				shell, whole = append(shell, make([]float64, len(p.Quantities))), append(whole, make([]float64, len(p.Quantities)))
			}
			destination, value := pit.Best(p, block)
			for q := range p.Quantities {
				shell[bench][q] += p.Quantities[q].Of(block, destination)
			}
			row.Value += value
			if s.Tonnes != nil {
				tonnage.add(s, block, destination)
			}
		}
		worst := start.clone()
		for bench, amounts := range shell {
			best.mine(amounts)
			for q, amount := range amounts {
				whole[bench][q] += amount
			}
			clear(amounts)
			worst.mine(whole[bench])
		}
		row.Shell, row.Blocks, row.BestNPV, row.WorstNPV = k+1, row.Blocks+len(blocks), best.npv, worst.npv
		if nest.Factors != nil {
			row.Factor = &nest.Factors[k]
		} else {
			row.Penalty = &nest.Penalties[k]
		}
		if s.Tonnes != nil {
			row.Tonnage = &Tonnage{tonnage.Tonnes, tonnage.Ore, tonnage.Waste, slices.Clone(tonnage.Metal)}
		}
		rows[k] = row
	}
	return rows
}

func (t *Tonnage) add(s *site.Site, block, destination int) {
	t.Tonnes += s.Tonnes[block]
	if s.Destinations[destination].Waste {
		t.Waste += s.Tonnes[block]
		return
	}
	ore := s.Ore()
	t.Ore, t.Waste = t.Ore+ore.Tonnes[block], t.Waste+(s.Tonnes[block]-ore.Tonnes[block])
	for e := range ore.Elements {
		t.Metal[e] += ore.Elements[e].Metal[block]
	}
}

// benches returns a function that gives a block's bench, counted from the top.
// Without positions, that is the longest chain of blocks above it.
func benches(p *mine.Problem, s *site.Site) func(block int) int {
	if s.Grid != nil {
		area, top := s.Grid.Count[0]*s.Grid.Count[1], s.Grid.Count[2]-1
		return func(block int) int { return top - s.Cell(block)/area }
	}
	levels := make([]int32, p.Blocks()) // the bench plus 1, once known
	var level func(v int32) int32
	level = func(v int32) int32 {
		if levels[v] == 0 {
			levels[v] = 1 // a cycle ends here
			var scratch []int32
			for _, above := range p.Precedence.Needs(v, &scratch) {
				levels[v] = max(levels[v], level(above)+1)
			}
		}
		return levels[v]
	}
	return func(block int) int { return int(level(int32(block))) - 1 }
}
