package shape

// These rest on the reasons given. The figures in docs/performance.md were measured with them.
const (
	// Of every 256 moves, so many paint a whole floor, and so many a strip along a wall. Single blocks take the rest.
	floorMoves, stripMoves = 64, 64
	// A label that starts away from its own walls is a sliver unless it is a floor, so most such moves are.
	freshFloorMoves = 200
	// freshOdds is one less than the odds against such a move, where no sliver calls for it.
	freshOdds = 31
	// A move may carry smallMove blocks beyond twice its rectangle. One in n may carry n times
	// as many, up to largestMove floors, so that every size gets about equal time.
	smallMove, largestMove = 6, 32
	// aimedReach lets a move at a sliver carry more, since a wall may have to give way.
	aimedReach = 4
	// Each sliver draws triesPerSliver moves in a sweep, but no more than mostAimed of 256 go to them.
	triesPerSliver, mostAimed = 20, 32
	// fewSlivers is the most that are listed again after each change.
	fewSlivers = 200
	// smear is the share of a sliver's weight that its neighbours get, so that it cannot escape by one cell.
	smear = 0.5
	// A round of curing gives each of up to mostCured slivers cureWork for each cell of a floor, and raises their fines by cureGrowth.
	mostCured, cureWork, cureGrowth = 500, 100, 0.3
	// heaviest keeps a weight far from overflow.
	heaviest = 1e12
	// laggedArcsPerWork are read in about the time that a move takes to carry one block.
	laggedArcsPerWork = 16
)
