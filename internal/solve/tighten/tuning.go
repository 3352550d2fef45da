package tighten

const (
	// mostUnits keeps the tables of cones, which have a bit for each pair of units, within 250 MiB.
	mostUnits = 30_000
	// Under tinyNodes blocks times periods, LPs cost so little that they are solved exactly.
	tinyNodes = 1000
	// whole is how near 0 or 1 a share must be to count as that.
	whole = 1e-9
	// closed is the gap below which the LP's own tolerance hides any gain.
	closed = 2e-7
)

// Lots.
const (
	// fewBlocks is the most that groups may hold and still be solved block by block.
	fewBlocks = 600
	// Prices are tried from 0 to mostStrength times the LP's, closer together near 0. Narrow windows
	// raise them far: up to twice the LP's, lots cost the porphyry's bound 0.12%, and with these 0.02%.
	mostStrength, strengthPower = 12, 2.5
	// Polishing first solves to polishTolerance of the gap that is left.
	polishTolerance = 0.1
)

// Cuts.
const (
	// The root has rounds until one closes less than tailing of the gap. Marvin's phases take eight.
	rootRounds, tailing = 30, 0.02
	// Other nodes inherit their parent's cuts, and one round is enough to follow the branch.
	nodeRounds = 1
	// A round adds up to cutsPerPeriod hourglasses for each period, broken by at least leastViolation of a capacity.
	cutsPerPeriod, leastViolation = 4, 0.01
	// samples is the most units that are tried in a period. Each costs a pass over its cones.
	samples = 48
	// An LP is solved to roundTolerance of the gap that is left, taken as at most widestGap, and never worse than roughest.
	roundTolerance, widestGap, roughest = 0.05, 0.1, 1e-3
)

// The tree.
const (
	// mostBatch is the most nodes that are split at once. The batch grows by one for each leavesPerBatch,
	// so that a small tree spends nothing on nodes that strict order would not reach.
	mostBatch, leavesPerBatch = 8, 32
	// diveShare of the work goes into dives, once the tree has firstDive nodes.
	diveShare, firstDive = 0.15, 20
	// A run is not called stalled before firstStall of its work, since a small tree may end at any time.
	firstStall = 0.15
)
