package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgreesWithPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check := func(name string, x, got, want, ulps float64) {
		if math.Abs(got-want) > ulps*0x1p-52*math.Abs(want) {
			t.Fatalf("%s(%v) = %v, want %v", name, x, got, want)
		}
	}
	for range 50_000 {
		x := math.Ldexp(2*random.Float64()-1, random.IntN(30)-20)
		y := math.Exp(x)
		check("Exp", x, Exp(x), y, 3)
		check("Log", y, Log(y), math.Log(y), 3)
		check("Log10", y, Log10(y), math.Log(y)/math.Ln10, 4)
		base, power := 10*random.Float64(), math.Round(800*random.Float64()-400)/float64(4+random.IntN(5))
		check("Pow", base, Pow(base, power), math.Pow(base, power), 8+2*math.Abs(power)+4*math.Abs(power*math.Log(base)))
	}
}

func TestSpecialAndExactCases(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for i, c := range [][2]float64{
		{Exp(0), 1}, {Exp(inf), inf}, {Exp(710), inf}, {Exp(-inf), 0}, {Exp(nan), nan},
		{Log(1), 0}, {Log(0), -inf}, {Log(-1), nan}, {Log(inf), inf}, {Log(nan), nan},
		{Log10(1000), 3}, {Log10(0.01), -2}, {Log10(0), -inf}, {Log10(-1), nan},
		{Pow(10, 3), 1000}, {Pow(2, -2), 0.25}, {Pow(-2, 3), -8}, {Pow(-1, 101), -1}, {Pow(-1, 100), 1}, {Pow(1.21, 0.5), 1.1}, {Pow(1.1, 1), 1.1},
		{Pow(0, 0), 1}, {Pow(0, 1.5), 0}, {Pow(0, -1.5), inf}, {Pow(-8, 1.0/3), nan}, {Pow(1, inf), 1}, {Pow(0.5, inf), 0}, {Pow(nan, 0), nan},
	} {
		if got, want := c[0], c[1]; got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("case %d gave %v, want %v", i, got, want)
		}
	}
}

// Stored certificates hash these functions' results, so not one bit may ever change.
func TestTheBitsNeverChange(t *testing.T) {
	var digest uint64
	for i := 1; i <= 10_000; i++ {
		x := float64(i) / 1013
		for _, y := range []float64{Exp(x - 5), Log(x), Log10(x), Pow(x, 0.37), Pow(1.08, x), Pow(x, -7)} {
			digest = digest*1099511628211 ^ math.Float64bits(y)
		}
	}
	if want := uint64(0x5d0f3755e9b9013a); digest != want {
		t.Errorf("the digest is %#x, want %#x", digest, want)
	}
}
