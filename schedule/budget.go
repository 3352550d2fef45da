package schedule

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/internal/solve/tighten"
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
}

const (
	// A smaller mine's starts are cheap and its rival shapes differ more, so it gets up to mostStarts times as many.
	mostStarts = 3
	// A round of packing is a try at filling a period's last room, and more blocks allow more tries.
	blocksPerPackRound = 33
	// Whole blocks need other multipliers for a blend than the LP's, and the first anneal takes blendSweeps more to find them.
	blendSweeps = 300
	// Up to fewBlockPeriods, branch and bound comes before the search, and is usually the end of it.
	fewBlockPeriods = 200
)

func budgetOf(effort Effort, m *presolve.Model) budget {
	blocks := float64(m.Blocks())
	ratio := blocks / search.ReferenceBlocks
	work := func(millions float64) int64 { return int64(search.WorkScale(m) * millions * 1e6) }
	starts := func(count float64) int { return int(count * min(max(1/math.Sqrt(ratio), 1), mostStarts)) }
	// A round of packing costs more on a larger mine, and gains less.
	rounds := func(count float64) int { return int(math.Ceil(min(count, count/ratio, blocks/blocksPerPackRound))) }
	switch effort {
	case Quick:
		return budget{starts: 1, firstSweeps: 10, packRounds: 1, packSweeps: 6, proposals: 1, proposalWork: work(0.5)}
	case Best:
		return budget{starts: starts(12), firstSweeps: 200, startWork: work(70), mergedWork: work(500), packRounds: rounds(30), packSweeps: 100, repacks: 30,
			proposals: 64, proposalWork: work(20)}
	case Standard:
	}
	b := budget{starts: starts(2), firstSweeps: 200, startWork: work(35), mergedWork: work(30), packRounds: rounds(30), packSweeps: 100,
		proposals: 6, proposalWork: work(4)}
	// On two pits of 100,000 blocks, one start ends as high as two and their merging, in two thirds of the work.
	if search.IsLarge(m) {
		b.starts, b.startWork, b.mergedWork = 1, work(65), 0
	}
	return b
}

const (
	// Past fewMinedBlocks a block is so small a part of a period that packing meets narrow limits as well.
	fewMinedBlocks = 1000
	// An anneal's work is in proportion to the blocks up to fullExactBlocks, and then to their square root.
	fullExactBlocks = 100
)

// exactBudget is the work that an effort allows under exact routing.
type exactBudget struct {
	// There are up to so many rounds, of which idleRounds in a row may gain nothing. Without a schedule, there are up to patientRounds.
	rounds, idleRounds, patientRounds int
	// work is that of one anneal.
	work int64
}

func exactBudgetOf(effort Effort, blocks int) exactBudget {
	ratio := float64(blocks) / fullExactBlocks
	work := func(millions float64) int64 { return int64(min(ratio, math.Sqrt(ratio)) * millions * 1e6) }
	// A large mine's anneals are longer, and so it gets fewer.
	patient := func(rounds float64) int { return int(rounds * min(1, math.Sqrt(fewMinedBlocks/float64(blocks)))) }
	switch effort {
	case Quick:
		return exactBudget{rounds: 1, idleRounds: 1, patientRounds: patient(20), work: work(0.5)}
	case Best:
		return exactBudget{rounds: 120, idleRounds: 60, patientRounds: patient(400), work: work(1)}
	case Standard:
	}
	return exactBudget{rounds: 28, idleRounds: 14, patientRounds: patient(80), work: work(0.5)}
}

func (b exactBudget) allows(round, idle int, feasible bool) bool {
	if feasible {
		return round < b.rounds && idle < b.idleRounds
	}
	return round < b.patientRounds
}

// digBudget is the work that an effort allows under a width or descent, counted as shape.Shape does.
type digBudget struct {
	// Each of the starts is a brief anneal, and the finalists among them are annealed again.
	starts, finalists    int
	startWork, finalWork int64
	packSweeps           int
}

func digBudgetOf(effort Effort, m *presolve.Model) digBudget {
	work := func(millions float64) int64 { return int64(search.WorkScale(m) * millions * 1e6) }
	switch effort {
	case Quick:
		return digBudget{starts: 1, startWork: work(12), packSweeps: 12}
	case Best:
		return digBudget{starts: 16, startWork: work(50), finalists: 4, finalWork: work(250), packSweeps: 60}
	case Standard:
	}
	// A large mine's layouts differ less, and each costs more.
	starts := 4
	if search.IsLarge(m) {
		starts = 2
	}
	return digBudget{starts: starts, startWork: work(12), finalists: 2, finalWork: work(32), packSweeps: 16}
}

// openingTreeBudget is for a tiny mine's first tree, which settles most of them.
var openingTreeBudget = tighten.Settings{Work: 1e6, Patience: 1, LotSteps: 12}

// treeBudgetOf does not grow with the mine: a larger one has dearer nodes, and less to gain. Five million take about a second.
func treeBudgetOf(effort Effort, m *presolve.Model) tighten.Settings {
	switch effort {
	case Quick:
		return tighten.Settings{Work: 1e6, Patience: 20, LotSteps: 12}
	case Best:
		// A small mine that a tree has not settled in seconds will not be settled in minutes.
		work := min(max(1e5*float64(m.Blocks()*m.Periods), 5e7), 4e8)
		return tighten.Settings{Work: work, Patience: 2, Stall: 0.01, LotSteps: 128}
	case Standard:
	}
	return tighten.Settings{Work: 8e6, Patience: 8, Stall: 0.05, LotSteps: 64}
}
