package search

import (
	"math"
	"math/bits"
)

// source is a stream of random numbers (wyrand), cheap enough to inline in the move loop.
type source uint64

func (s *source) draw() uint64 {
	*s += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*s), uint64(*s)^0xe7037ed1a0b428db)
	return high ^ low
}

// uniform returns a number in [0, 1).
func (s *source) uniform() float64 { return float64(s.draw()>>11) / (1 << 53) }

// between returns a number whose logarithm is uniform between those of the two.
func (s *source) between(low, high float64) float64 { return low * math.Pow(high/low, s.uniform()) }

func (s *source) below(n int) int {
	high, _ := bits.Mul64(s.draw(), uint64(n))
	return int(high)
}

// weighted returns an index with a chance in proportion to its weight.
func (s *source) weighted(weights []float64) int {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	left := total * s.uniform()
	for i, weight := range weights {
		if left -= weight; left < 0 {
			return i
		}
	}
	return s.below(len(weights))
}

// pick maps the lowest 24 random bits to a number below n.
func pick(random uint64, n int) int { return int((random & 0xffffff) * uint64(n) >> 24) }
