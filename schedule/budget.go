package schedule

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// budget is the work that an effort allows on a model. Work is counted in moves tried.
type budget struct {
	// Each of the starts anneals the greedy schedule for firstSweeps, and then
	// searches for startWork. The starts are merged, and the search goes on for mergedWork.
	starts, firstSweeps   int
	startWork, mergedWork int64
	// Packing gives every period packRounds of packSweeps. If there are repacks,
	// every start is packed, and the best packed schedule is packed that often again.
	packRounds, packSweeps, repacks int
	// A problem with groups gets proposals of proposalWork each.
	proposals    int
	proposalWork int64
	// branching is the LP iterations for branch and bound, if the units are few.
	branching int
}

const (
	// Work is given for a model of referenceBlocks, and grows with the square
	// root of the blocks, since larger mines have smaller gaps.
	referenceBlocks = 10_000
	// Below smallBlocks it falls faster, since there is less to find.
	smallBlocks = 1000
	// fewUnitPeriods is the most units times periods for which blocks are branched on.
	fewUnitPeriods = 200
)

func budgetOf(effort Effort, m *presolve.Model) budget {
	blocks := float64(m.Blocks())
	size := math.Sqrt(blocks/referenceBlocks) * min(blocks/smallBlocks, 1)
	work := func(millions float64) int64 { return int64(size * millions * 1e6) }
	// A round of packing costs more on a larger mine, and gains less.
	rounds := func(count float64) int {
		return int(math.Ceil(count * min(referenceBlocks/blocks, 1) * min(blocks/smallBlocks, 1)))
	}
	// A smaller mine has a larger gap and more rival shapes, and starts cost it little.
	starts := func(count float64) int {
		return int(count * max(min(math.Sqrt(referenceBlocks/blocks), blocks/250), 1))
	}
	iterations := func(nodes float64) int { return int(nodes / (blocks*float64(m.Periods) + 2000)) }
	switch effort {
	case Quick:
		return budget{starts: 1, firstSweeps: 10, packRounds: 1, packSweeps: 6, proposals: 1, proposalWork: work(0.5), branching: iterations(5e5)}
	case Best:
		return budget{starts: starts(12), firstSweeps: 200, startWork: work(70), mergedWork: work(500), packRounds: rounds(30), packSweeps: 100, repacks: 30,
			proposals: 64, proposalWork: work(20), branching: iterations(5e8)}
	case Standard:
	}
	return budget{starts: starts(2), firstSweeps: 200, startWork: work(35), mergedWork: work(30), packRounds: rounds(30), packSweeps: 100,
		proposals: 6, proposalWork: work(4), branching: iterations(5e6)}
}
