// Package deposit generates a porphyry copper-gold deposit and a plan for it.
//
// The geology is drawn in units of the deposit's own radius, so deposits of any
// size have the same shape, and the pit holds a steady share of the blocks.
package deposit

import (
	"io"
	"math"
	"strconv"
)

// The sizes that can be generated, in blocks inside the pit.
const (
	minBlocks = 100
	maxBlocks = 10_000_000
)

const (
	blockSize = 15.0 // metres
	// pitVolume is that of the pit in cubed radii, as measured over several seeds.
	pitVolume = 1.1
)

// Deposit is one generated block model.
type Deposit struct {
	// Blocks is roughly how many blocks its ultimate pit holds.
	Blocks  int
	Periods int
	Seed    uint64
	// Diggable gives its plan a least width and a greatest descent.
	Diggable bool
}

// radius returns the deposit's unit of length in blocks.
func (d Deposit) radius() float64 { return math.Cbrt(float64(d.Blocks) / pitVolume) }

// writeModel writes the blocks below the ground as CSV.
func (d Deposit) writeModel(w io.Writer) error {
	radius := d.radius()
	nx, ny, nz := int(2.7*radius)+2, int(2.4*radius)+2, int(1.15*radius)+1
	origin := [3]float64{452000, 7315000, 3200 - blockSize*float64(nz)}
	line := []byte("x,y,z,rock,density,cu,au\n")
	for cell := range nx * ny * nz {
		index := [3]int{cell % nx, cell / nx % ny, cell / (nx * ny)}
		at := point{
			(float64(index[0]) + 0.5 - float64(nx)/2) / radius,
			(float64(index[1]) + 0.5 - float64(ny)/2) / radius,
			(float64(index[2]) + 0.5 - float64(nz)) / radius,
		}
		s, isRock := field(d.Seed).sample(at, index)
		if !isRock {
			continue
		}
		for axis, i := range index {
			line = append(strconv.AppendFloat(line, origin[axis]+blockSize*(float64(i)+0.5), 'f', 1, 64), ',')
		}
		line = append(append(line, s.rock...), ',')
		line = append(strconv.AppendFloat(line, s.density, 'f', 2, 64), ',')
		line = append(strconv.AppendFloat(line, s.copper, 'f', 3, 64), ',')
		line = append(strconv.AppendFloat(line, s.gold, 'f', 3, 64), '\n')
		if _, err := w.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	return nil
}
