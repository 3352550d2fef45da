package lagrange

// The bundle method.
const (
	// bundleTolerance is how near the bound comes to the LP's value. The LP checks
	// ask for agreement to 1e-6, and this leaves them a margin.
	bundleTolerance = 3e-7
	// bundleIterations and bundlePatience only end a run that rounding has stalled.
	// The MineLib problems take under a hundred iterations in all.
	bundleIterations, bundlePatience = 2000, 100
	// leastGain, relative to the master's value, is more than its rounding error.
	leastGain = 1e-11
	// A response overshoots when its gap is this many times the best one's. The next
	// multipliers then lie this share of the way back. Both only steer, and cannot change the bound.
	overshoot, stepBack = 4, 0.5
	// From narrowUnits, where closures take most of an iteration, the band is narrowed until its gap has fallen by narrowGain.
	// That saves a fifth of the time on pits of 60,000 to 150,000 blocks. A gain of 5 or 30 saves less.
	narrowUnits, narrowGain = 50_000, 10
	// It widens again after narrowPatience iterations without a gain.
	narrowPatience = 8
	// A run whose nodes, times its limits in a period, come to earlyProofSize takes seconds. So it proves a bound at
	// once, and again whenever the band promises earlyProofGain times less gap, until that is under earlyProofGap.
	earlyProofSize, earlyProofGain, earlyProofGap = 1 << 21, 20, 1e-2
)

// caseTolerance is enough to tell which case to split next. It halves the iterations of Marvin's.
const caseTolerance = 2e-4

// A hard row's penalty rises by penaltyStep for as long as the row is missed. Beyond
// mostPenalty, cash would be lost in the master's rounding.
const penaltyStep, mostPenalty = 100, 1e12

// The other two methods close their last digits slowly, so they stop sooner.
const (
	cuttingPlaneTolerance, cuttingPlaneLimit = 1e-5, 3000
	subgradientTolerance, subgradientLimit   = 1e-5, 600
	// subgradientPatience is the steps without a lower bound after which the step is halved.
	subgradientPatience = 20
	// deflection is the weight of the last direction in the next.
	deflection = 0.7
)
