package deposit

import (
	_ "embed"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/starter"
)

// oreShare is the part of the pit that pays for milling, as measured over several seeds.
const oreShare = 0.58

//go:embed plan.toml
var planText string

// writePlan writes a commented plan whose capacities finish the pit in about the periods given.
func (d Deposit) writePlan(w io.Writer) error {
	tonnes := float64(d.Blocks) * blockSize * blockSize * blockSize * 2.55 / float64(d.Periods)
	_, err := strings.NewReplacer(
		"{stamp}", fmt.Sprintf(stamp, d.Blocks, d.Periods, d.Seed),
		"{digging}", d.diggingKeys(),
		"{model}", modelFile,
		"{periods}", strconv.Itoa(d.Periods),
		"{movement}", starter.Rounded(1.3*tonnes),
		"{mill}", starter.Rounded(1.05*oreShare*tonnes),
		"{least mill}", starter.Rounded(0.5*oreShare*tonnes),
		// Haulage to the pit floor costs the same at any size, so that the pit keeps its shape.
		"{depth cost}", starter.Rounded(0.8/(d.radius()*blockSize)),
	).WriteString(w, planText)
	return err
}

// diggingKeys gives floors of up to 60 m, less where a period moves only a few of them,
// and a descent that reaches the bottom of the pit in a third of the periods.
func (d Deposit) diggingKeys() string {
	if !d.Diggable {
		return ""
	}
	cells := max(math.Floor(min(4, d.radius()/3, math.Sqrt(float64(d.Blocks/d.Periods)/6))), 1)
	descent := max(6, math.Ceil(3*d.radius()/float64(d.Periods)))
	return fmt.Sprintf("min_width = %v  # metres: the narrowest floor that can be worked; 0 for no rule\n"+
		"max_descent = %v  # the most benches that a wall goes down in a period; 0 for no rule\n", cells*blockSize, descent)
}
