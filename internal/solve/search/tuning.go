package search

// Every tuning constant of the search is here. Heats are multiples of a frontier's
// own scale, and firmness is in the units of ledger.tune, so none depends on a mine's units.
//
// Evidence: docs/performance.md gives the change in NPV, on one mine at a tenth of the
// standard budget, when each of these is halved or doubled: coldest, firmnessPerHeat,
// restingFirmness, largestCone, annealingCones, reorderShare, hottestReheat, longestReheat,
// hottestPolish, polishSweeps, freshOrders, strongestTilt, patience and fineness. None moved
// it by more than about 0.03%. The study leaves out the others, packing's among them:
// they rest on the reason beside them, or on judgement where there is none.

// Annealing.
const (
	// coldest is the heat at which a frontier has frozen.
	coldest = 0.02
	// firmnessPerHeat keeps a row's usual miss near two blocks at every heat.
	firmnessPerHeat = 0.3
	// restingFirmness is the least that a row has, and the one by which schedules are compared.
	restingFirmness = 0.3
	// A multiplier moves this share of the way to its row's price after a sweep, or
	// after a round. One sweep's price is mostly noise, and a round's is not.
	sweepFollow, roundFollow = 0.02, 0.2
	// largestCone is the most blocks that one move carries. Larger cones are seldom accepted, and reordering covers them.
	largestCone = 12
	// A frontier of fewer than fullFrontier movable blocks costs so little that it is annealed
	// hotter and up to mostThoroughness times as long, by one time for every blocksPerThoroughness.
	fullFrontier, mostThoroughness, blocksPerThoroughness = 2000, 10, 100
)

// The chances, out of 256, of each kind of move. Single blocks take the rest.
const (
	annealingCones = 8
	// Packing needs changes smaller than a block, which only swaps make.
	packingSwaps, packingCones = 160, 4
	reroutes                   = 24
)

// style holds the constants that blends change.
type style struct {
	cones, reroutes       uint64
	following, reordering float64
	reviews               bool
}

// The figures for blends are for Marvin with a head grade of 0.55 to 0.60% Cu, after an anneal of 250 sweeps, over four seeds.
// The plain style's cones lose 0.5% there, and twice these 0.3%. Reordering cannot see blends: at the plain share, a standard run loses 0.15%.
var (
	plainStyle = style{cones: annealingCones, reroutes: reroutes, following: sweepFollow, reordering: reorderShare}
	blendStyle = style{cones: 40, reroutes: 40, following: 2 * sweepFollow, reordering: 0.3, reviews: true}
)

// Blends.
const (
	// A frontier's heat is at least heatPerPrice of what a usual block pays for its rows. From 0.25 to 0.4 are
	// alike, and the plain heat loses 5%. A blend that barely binds changes little, through heatPerBlendPrice.
	heatPerPrice, heatPerBlendPrice = 0.3, 4
	// A feed whose limits lie within narrowFeed of each other gets reviews too. They gained nothing on newman1 with wider ones.
	narrowFeed = 0.05
	// A review costs about five sweeps. It notes the blocks that could go elsewhere for marginalHeat.
	reviewSweeps, marginalHeat = 16, 4
	// An idle last period gets one in idleTries of its moves.
	idleTries = 16
)

// Rounds. The trials are fixed in number, so that threads cannot change a result.
const (
	reheatTrials, reorderTrials = 8, 4
	// reorderShare of the work goes to reordering, which alone changes a schedule's overall shape.
	reorderShare = 0.7
	// A reheat starts at a heat, and lasts a number of sweeps, between these.
	coolestReheat, hottestReheat  = 0.2, 2
	shortestReheat, longestReheat = 50, 400
	// A new order is annealed from a heat between these, low enough to keep its shape.
	coolestPolish, hottestPolish, polishSweeps = 0.15, 0.6, 100
)

// Reordering.
const (
	// freshOrders is the share of trials that do not start from the present order.
	freshOrders = 0.3
	// A tilt starts at a strength between the first two, and a shell that is whole at the third stays so.
	weakestTilt, strongestTilt, hopelessTilt = 0.001, 0.03, 100
	// patience is the number of nearby orders that may fail in a row.
	patience = 3
	// A tilt grows by tiltGrowth while its shell stays whole. A large mine's closures are dear, so it takes longer steps
	// and has less patience: on a pit of 100,000 blocks, that ends 0.05% higher in four fifths of the time.
	tiltGrowth, largeTiltGrowth, largePatience = 2, 4, 1
	// evenSpread, about the square root of 12, gives places spread evenly over [0, 1] the variance of a spot tilt.
	evenSpread = 3.5
	// spikeChance is that of one more spike. A spike is between these multiples of the whole load.
	spikeChance, weakestSpike, strongestSpike = 0.55, 0.1, 2
	// settledLeverage is a block's chance of a spike if the LP mines it whole, against one that it spreads.
	settledLeverage = 0.125
	// fineness is the share of a period's load below which a shell is left whole.
	fineness = 0.03
	// mostSplits ends an ordering whose tilts keep growing.
	mostSplits = 40
)

// Crossover tries at most mostPairs pairs of patches in each of at most mostPasses passes.
const mostPairs, mostPasses = 20000, 6

// Packing.
const (
	packingTrials = 2
	// A trial starts at a heat between these.
	coolestSqueeze, hottestSqueeze = 0.2, 2
	// stiffest is the firmness per heat that a trial reaches before it quenches, by steps of quenchStep.
	stiffest, quenchStep = 1000, 8
	// rigid is a firmness that no gain outweighs.
	rigid = 1e12
	// lenientFirmness is the most that a row has when routing will meet it.
	lenientFirmness = 3
	// Repacking loosens this share of the periods, from a heat between the other two.
	loosenChance, coolestLoosening, hottestLoosening = 0.2, 0.05, 0.5
)

// Annealing under exact routing. Heats and fines are multiples of a usual block's value. Over forty of tinymine's narrow
// mines, no heat, fine or chance here mattered more than the seed when it was halved or doubled. Single mines differ: a narrow
// head grade did best from a heat under 0.05, and narrow movement found nothing under 0.1. So each anneal draws its own.
const (
	// A row whose limits are under narrowBlocks usual blocks apart is narrow.
	narrowBlocks = 3
	// An anneal starts at a heat between the first two, and ends at the third.
	coolestExact, hottestExact, coldestExact = 0.01, 0.8, 0.003
	// It has up to exactStages. Each solves the LP anew, and then moves for at least workPerReset times as long.
	exactStages, workPerReset = 60, 5
	// After a stage, a fine is multiplied by fineRise to the power of how much more than missedShare of the samples missed its row.
	fineRise, missedShare, movesPerSample = 2.5, 0.2, 32
	// Fines start between the middle two, above the LP's prices, and stay between the outer two.
	leastFine, leastFirstFine, mostFirstFine, mostFine = 0.01, 0.1, 2, 1e5
	// A chain gets another cone with the chance longerChain, and has at most longestChain blocks.
	longerChain, longestChain = 0.65, 16
	// deeperChance, out of 16, is that of a cone whose tip lies behind the frontier.
	deeperChance = 3
	// These keep each annealer's items and inverse within some tens of MiB.
	mostExactNodes, mostExactRows = 2_000_000, 300
	// A rejected move takes as long as the router does over coefficientsPerMove.
	coefficientsPerMove = 24
)

// Work is counted in rejected moves. An accepted step takes as long as
// acceptedWork of them, and a block's part in a closure as closureWork.
const acceptedWork, closureWork = 4, 8

// Digging. Heats are multiples of Digger.scale, and fines and tensions are multiples of the heat.
const (
	// Pushbacks form above a heat of about 1. Starting at 1 or at 4 loses up to 0.5% on Marvin or the porphyry.
	hottestDig, coldestDig = 2, 0.04
	// The common fine stays low enough for walls to move. With a last fine of 5,000 and
	// no fines by cell, a dozen slivers were left on either mine.
	firstFine, lastFine = 0.25, 10
	// In a usual sweep, a sliver's own fine grows by up to fineGrowth, and all sink back by fineDecay.
	// On Marvin, three times the growth loses 0.14%, and half of it 0.2%.
	fineGrowth, fineDecay, packedFineGrowth = 0.2, 0.01, 0.5
	// Tension straightens walls. It moves Marvin's NPV by under 0.1%.
	firstTension, lastTension = 0.1, 0.5
	// Rows are soft enough to let a move of a few dozen blocks through, until packing.
	firstDigFirmness, lastDigFirmness, packedDigFirmness = 0.02, 0.05, 1e4
	digFollow, mostDigFollow                             = 0.1, 0.3
	// A sweep is about digSweepWork for each block. The rates above are for an anneal of usualDigSweeps.
	digSweepWork                                   = 8
	fewestDigSweeps, usualDigSweeps, mostDigSweeps = 200, 600, 1500
	// cureRounds raise a fine by 1e11, which outweighs any rows.
	cureRounds = 100
	// Periods may start in new places until freshUntil. From mergeFrom, a separate working area
	// is given up if that costs less than moving areaReward usual blocks by a period.
	freshUntil, mergeFrom, mergesPerAnneal, areaReward = 0.5, 0.3, 40, 20
)

// Choosing phases.
const (
	// slicesPerBench is how finely a bench is shared between periods. A slice should be no more than a usual move.
	slicesPerBench = 16
	// No packing follows, so the rows end firmer than a Digger's.
	lastPhaseFirmness = 0.2
	// A phase under the least tonnage pays shortfallFirmness times the first period's heat for each
	// block that it lacks, which is more than any wall gains. It aims tonnageMargin above the least.
	shortfallFirmness, tonnageMargin = 10, 0.01
)
