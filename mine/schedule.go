package mine

// Schedule says what is mined when, and where it goes.
type Schedule struct {
	// Parcels lists the mined blocks. A block that is split between
	// destinations, or between periods with its group, has several.
	Parcels []Parcel
	// Levels is indexed by flow, then period. Nil means zeros.
	Levels [][]float64
	// Bought gives the period in which each Capital is paid, or NoPeriod. Nil means
	// that optional ones are not bought, and that the others are in their First period.
	Bought []int
}

// Parcel is a fraction of a block, sent to one destination in one period.
type Parcel struct {
	Block, Destination, Period int32
	Fraction                   float64
}

// Tolerance is how far rounding may take a schedule from the rules.
type Tolerance struct {
	// Fraction is how far a block's fractions may be from their due sum.
	Fraction float64
	// Limit is how far a row may be missed, relative to its gross use.
	Limit float64
}

// Strict returns the tolerance that Evaluate applies.
func Strict() Tolerance { return Tolerance{Fraction: 1e-7, Limit: 5e-8} }

// Evaluation is a schedule's value and its faults.
type Evaluation struct {
	// NPV is the discounted cash, less the penalties of soft rows.
	NPV float64
	// Cash is each period's undiscounted cash flow, before penalties.
	Cash []float64
	// Life is the number of periods up to the last in which a block is mined or a flow runs.
	Life int
	// Fixed and Capital are what the Overheads and the purchases took from each period's Cash. They are nil if the problem has none.
	Fixed, Capital []float64
	// Penalty is the discounted cost of the soft rows that are missed.
	Penalty float64
	// Totals is indexed by quantity, then period. It includes the flows.
	Totals [][]float64
	// Activity is the value of each row's expression.
	Activity   []float64
	Violations []Violation
	// TrueTotals and TrueNPV are Totals and NPV with each Stock reclaimed at its
	// true content. Without any, they are nil and the NPV.
	TrueTotals [][]float64
	TrueNPV    float64
}

// Feasible reports whether the schedule breaks no rule.
func (e *Evaluation) Feasible() bool { return len(e.Violations) == 0 }

// Beats reports whether the schedule breaks fewer rules than another or, among equals, is worth more.
func (e *Evaluation) Beats(other *Evaluation) bool {
	return len(e.Violations) < len(other.Violations) || len(e.Violations) == len(other.Violations) && e.NPV > other.NPV
}

// ViolationKind names the kind of rule that a schedule breaks.
type ViolationKind string

// The kinds of violation, with the meaning of Violation.Amount.
const (
	// OutOfRange is a parcel or level that names nothing in the problem, or is no valid amount.
	OutOfRange ViolationKind = "range"
	// NotWhole is a block whose fractions sum to Amount, which is not allowed.
	NotWhole ViolationKind = "fraction"
	// TwoPeriods is a block outside a group that is mined again Amount periods later.
	TwoPeriods ViolationKind = "split"
	// BarredDestination is a fraction Amount sent where the block may not go.
	BarredDestination ViolationKind = "destination"
	// TooEarly is a block mined Amount periods before its first allowed one, or excluded.
	TooEarly ViolationKind = "earliest"
	// UnevenGroup is a block whose fraction differs by Amount from that of block Needs in its group.
	UnevenGroup ViolationKind = "group"
	// BrokenSlope is a block mined Amount periods too soon after block Needs.
	BrokenSlope ViolationKind = "slope"
	// BrokenRule is a unit started Amount periods too soon after unit Needs.
	BrokenRule ViolationKind = "rule"
	// BrokenLimit is a row that is Amount above its maximum or, if negative, below its minimum.
	BrokenLimit ViolationKind = "limit"
	// Sliver is a block that neither lies in nor touches a floor of its period.
	Sliver ViolationKind = "width"
	// TooDeep is a block whose chain up to block Needs spans Amount benches within one period.
	TooDeep ViolationKind = "descent"
	// BadPurchase is a Capital that is paid in a period that it does not allow, or never, though it is not optional.
	BadPurchase ViolationKind = "capital"
)

// Violation is one broken rule. Indices that do not apply are -1.
type Violation struct {
	Kind ViolationKind
	// Name is that of the row, rule, group, flow or destination concerned.
	Name string
	// Block and Needs are blocks, except that a BrokenRule names units.
	Block, Needs int
	Row, Period  int
	Amount       float64
	// Unmined says that Needs is never finished at all.
	Unmined bool
	// TrueGrades says that a BrokenLimit holds as stated, and breaks at the true content of a Stock.
	TrueGrades bool
}
