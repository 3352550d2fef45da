package starter

import (
	"context"
	"math"
	"strconv"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

const (
	// A large shovel and a turning truck need about 40 m, and mines sink about 90 m a year at most.
	exampleWidth, exampleSinking = 40.0, 90.0
	exampleDescent               = 6
	metresPerFoot                = 0.3048
	// widestFloor is in blocks. The search slows with a floor's area.
	widestFloor = 8
	// floorsPerPeriod is how many floors' worth of blocks a period must move for the width to leave it a choice.
	floorsPerPeriod = 6
	// mostSlivers is the part of the ultimate pit that the width may find too narrow.
	mostSlivers = 0.1
	// A pit of up to triedBlocks is scheduled in moments, and is the kind that a rule can wipe out.
	triedBlocks = 1000
	// leastKept is the part of its NPV that such a pit must keep under the example rules.
	leastKept = 0.5
)

// digging is the plan's mining.min_width and mining.max_descent.
type digging struct {
	width   float64
	descent int
}

func (g digging) write(p *page) {
	p.line("min_width = "+strconv.FormatFloat(g.width, 'f', -1, 64), "CHECK the narrowest floor that can be worked, in the model's lengths; 0 for no rule")
	p.line("max_descent = "+strconv.Itoa(g.descent), "CHECK the most benches that a wall goes down in a period; 0 for no rule")
}

// chooseDigging gives the usual width and descent, eased as far as the pit needs.
func (d *draft) chooseDigging(ctx context.Context, plan string, job *config.Job, found *pit.Pit) error {
	if found.Blocks == 0 {
		return nil
	}
	grid, metre := job.Site.Grid, 1.0
	if d.imperial {
		metre /= metresPerFoot
	}
	low, high := grid.Count, [3]int{}
	for block, in := range found.In {
		if in && !job.Problem.IsAir(block) {
			for axis, i := range job.Site.Index(block) {
				low[axis], high[axis] = min(low[axis], i), max(high[axis], i+1)
			}
		}
	}
	// The width is a whole number of the block's shorter side, which is the one with more blocks to a floor.
	size, widest := math.Inf(1), exampleWidth*metre
	for axis := range 2 {
		if grid.Count[axis] > 1 {
			size, widest = min(size, grid.Size[axis]), min(widest, grid.Size[axis]*float64(high[axis]-low[axis])/3)
		}
	}
	cells := int(min(math.Ceil(widest/size-1e-9), widestFloor, math.Sqrt(float64(found.Blocks)/periods/floorsPerPeriod)))
	width := func(cells int) float64 {
		if cells < 1 {
			return 0
		}
		return math.Floor(float64(cells)*size*100+1e-9) / 100 // rounding up would add a block
	}
	for cells > 1 && sliverShare(job, found, width(cells)) > mostSlivers {
		cells--
	}
	// The bottom of the pit must be within reach in half of the periods.
	descent := max(int(math.Round(exampleSinking*metre/grid.Size[2])), 2*(high[2]-low[2])/periods+1, 2)
	if canBind := cells > 1 || descent < high[2]-low[2]; !canBind || found.Blocks > triedBlocks {
		d.digging = digging{width(cells), descent}
		return nil
	}
	var choices []digging
	for ; cells > 1; cells-- {
		choices = append(choices, digging{width(cells), descent})
	}
	return d.firstThatPays(ctx, plan, append(choices, digging{0, descent}))
}

// sliverShare returns the part of the pit that would be slivers even if it were all mined at once.
func sliverShare(job *config.Job, found *pit.Pit, width float64) float64 {
	p, atOnce, slivers := *job.Problem, &mine.Schedule{}, 0.0
	p.Digging, _ = rules.Digging(job.Site, width, 0) // the site has a grid, and the width is within the limit
	for block, in := range found.In {
		if destination, _ := pit.Best(&p, block); in && destination >= 0 && !p.IsAir(block) {
			atOnce.Parcels = append(atOnce.Parcels, mine.Parcel{Block: int32(block), Destination: int32(destination), Fraction: 1})
		}
	}
	for _, v := range mine.Evaluate(&p, atOnce).Violations {
		if v.Kind == mine.Sliver {
			slivers++
		}
	}
	return slivers / float64(found.Blocks)
}

// firstThatPays takes the first choice that keeps enough of the plan's NPV, or else no rules.
func (d *draft) firstThatPays(ctx context.Context, plan string, choices []digging) error {
	worth := func(choice digging) (float64, error) {
		d.digging = choice
		job, err := d.load(plan)
		if err != nil {
			return 0, err
		}
		job.Settings.Effort, job.Settings.LPCheck = schedule.Quick, schedule.CheckBuiltin
		result, err := schedule.Solve(ctx, job.Problem, job.Settings)
		if err != nil || result.Status != schedule.Feasible {
			return 0, err
		}
		return result.Evaluation.NPV, nil
	}
	free, err := worth(digging{})
	if err != nil || free <= 0 {
		return err
	}
	for _, choice := range choices {
		if npv, err := worth(choice); err != nil || npv >= leastKept*free {
			return err
		}
	}
	d.digging = digging{}
	return nil
}
