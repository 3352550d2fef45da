package search

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/random"
	"github.com/pitplan/pitplan/upc"
)

const (
	dimensions     = 6
	embeddingSteps = 24
	embeddingArcs  = 8 // of each node in each step
)

type point [dimensions]float32

// embed gives each node a position, so that neighbours lie near each other. Many
// problems have no coordinates, so these come from the graph: random numbers,
// averaged over neighbours and kept orthogonal, tend to its smoothest modes.
func embed(g *upc.Graph) []point {
	source := random.Source(1)
	points, sums := make([]point, g.Nodes()), make([]point, g.Nodes())
	for v := range points {
		for d := range dimensions {
			points[v][d] = float32(source.Uniform())
		}
	}
	degree := make([]float32, g.Nodes())
	var scratch []int32
	for step := range embeddingSteps {
		copy(sums, points)
		clear(degree)
		for v := range int32(g.Nodes()) {
			needs := g.Needs(v, &scratch)
			stride := 1 + len(needs)/embeddingArcs
			for i := step % stride; i < len(needs); i += stride {
				w := needs[i]
				for d := range dimensions {
					sums[v][d] += points[w][d]
					sums[w][d] += points[v][d]
				}
				degree[v]++
				degree[w]++
			}
		}
		for v := range points {
			for d := range dimensions {
				points[v][d] = sums[v][d] / (1 + degree[v])
			}
		}
		if step%4 == 3 {
			orthonormalise(points)
		}
	}
	return points
}

// orthonormalise gives each coordinate mean 0 and variance 1, and no correlation with another.
func orthonormalise(points []point) {
	count := float64(len(points))
	for d := range dimensions {
		var centre, square float64
		var overlap [dimensions]float64
		for i := range points {
			centre += float64(points[i][d]) / count
			for e := range d {
				overlap[e] += float64(points[i][d]*points[i][e]) / count
			}
		}
		for i := range points {
			x := float64(points[i][d]) - centre
			for e := range d {
				x -= overlap[e] * float64(points[i][e])
			}
			points[i][d], square = float32(x), square+x*x/count
		}
		for i := range points {
			points[i][d] /= float32(math.Sqrt(square)) + 1e-12
		}
	}
}
