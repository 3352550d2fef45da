// Package random gives the searches their random numbers.
package random

import (
	"math"
	"math/bits"
)

// Source is a stream of random numbers (wyrand), cheap enough to inline in the move loop.
type Source uint64

func (s *Source) Draw() uint64 {
	*s += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*s), uint64(*s)^0xe7037ed1a0b428db)
	return high ^ low
}

// Uniform returns a number in [0, 1).
func (s *Source) Uniform() float64 { return float64(s.Draw()>>11) / (1 << 53) }

// Between returns a number whose logarithm is uniform between those of the two.
func (s *Source) Between(low, high float64) float64 { return low * math.Pow(high/low, s.Uniform()) }

func (s *Source) Below(n int) int {
	high, _ := bits.Mul64(s.Draw(), uint64(n))
	return int(high)
}

// Weighted returns an index with a chance in proportion to its weight.
func (s *Source) Weighted(weights []float64) int {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	left := total * s.Uniform()
	for i, weight := range weights {
		if left -= weight; left < 0 {
			return i
		}
	}
	return s.Below(len(weights))
}

// Pick maps the lowest 24 random bits to a number below n.
func Pick(random uint64, n int) int { return int((random & 0xffffff) * uint64(n) >> 24) }

// exponential holds quantiles of the exponential distribution.
var exponential = func() (quantiles [1 << 12]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

// Exponential maps the highest 12 random bits to an exponential variate of mean 1.
func Exponential(random uint64) float64 { return exponential[random>>52] }
