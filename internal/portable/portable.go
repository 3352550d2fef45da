// Package portable has the functions of package math whose last bits differ between
// processors, written so that they do not. A certificate hashes what they return.
//
// Only operations that IEEE 754 defines exactly are used, and each product is wrapped
// in float64(), which stops a compiler from fusing it with a sum.
package portable

import "math"

// These split ln 2 so that the first part, times any exponent of a float64, is exact.
const (
	ln2High = 0x1.62e42fep-1
	ln2Low  = math.Ln2 - ln2High
)

// The series are cut where the next term is under 1e-17 of the sum.
const (
	expTerms = 13
	logTerms = 10
)

// Exp returns e to the power x, to about an ulp.
func Exp(x float64) float64 {
	const beyond = 800 // all that is further from 0 overflows or underflows
	if math.IsNaN(x) {
		return x
	}
	x = min(max(x, -beyond), beyond)
	twos := math.Round(x / math.Ln2)
	rest := (x - float64(twos*ln2High)) - float64(twos*ln2Low)
	series := 0.0
	for _, coefficient := range expSeries {
		series = coefficient + float64(series*rest)
	}
	return math.Ldexp(1+(rest+float64(float64(rest*rest)*series)), int(twos))
}

// expSeries holds 1/n!, from the last term down to n = 2.
var expSeries = [expTerms - 1]float64{
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2,
}

// logSeries holds the coefficients of atanh(s)/s in s², from the last term down to the second.
var logSeries = [logTerms]float64{1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3}

// Log returns the natural logarithm, to about two ulps.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case math.IsInf(x, 1):
		return x
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = float64(2*fraction), exponent-1
	}
	s := (fraction - 1) / (fraction + 1)
	square, series := float64(s*s), 0.0
	for _, coefficient := range logSeries {
		series = float64((coefficient + series) * square)
	}
	twos, twice := float64(exponent), float64(2*s)
	return float64(twos*ln2High) + (twice + (float64(twice*series) + float64(twos*ln2Low)))
}

// Log10 returns the decimal logarithm. It is exact for powers of ten.
func Log10(x float64) float64 {
	log := Log(x) / math.Ln10
	if whole := math.Round(log); math.Abs(whole) < 32 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

// mostSquarings bounds the whole exponents that are multiplied out, which keeps 10^3 exact.
const mostSquarings = 6

// Pow returns x to the power y. Its error, in ulps, is about the logarithm of the result.
func Pow(x, y float64) float64 {
	whole := y == math.Trunc(y)
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case x == 1:
		return 1
	case y == 0.5:
		return math.Sqrt(x)
	case whole && math.Abs(y) < 1<<mostSquarings:
		power := 1.0
		for n := int(math.Abs(y)); n > 0; n, x = n/2, float64(x*x) {
			if n%2 == 1 {
				power = float64(power * x)
			}
		}
		if y < 0 {
			return 1 / power
		}
		return power
	case whole && x < 0 && math.Abs(math.Mod(y, 2)) == 1:
		return -Pow(-x, y)
	case whole && x < 0:
		return Pow(-x, y)
	}
	return Exp(float64(y * Log(x)))
}
