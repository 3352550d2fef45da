package economics

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// product is scale times some vectors by block, times a vector by period, which
// is nil when it would be constant. Vectors are shared and never changed.
type product struct {
	scale    float64
	byBlock  [][]float64
	byPeriod []float64
}

// at leaves out the period vector.
func (p *product) at(block int) float64 {
	x := p.scale
	for _, vector := range p.byBlock {
		x *= vector[block]
	}
	return float64(x) // the conversion keeps arm64 from fusing this with a sum, which would change a certificate's hash
}

// sum is a number that varies by block and period. Nil is 0.
type sum []product

func vector(byBlock []float64) sum { return sum{{scale: 1, byBlock: [][]float64{byBlock}}} }

func (s sum) negated() sum { return s.times(sum{{scale: -1}}) }

func (s sum) times(other sum) sum {
	var result sum
	for _, a := range s {
		for _, b := range other {
			p := product{a.scale * b.scale, slices.Concat(a.byBlock, b.byBlock), a.byPeriod}
			if a.byPeriod == nil {
				p.byPeriod = b.byPeriod
			} else if b.byPeriod != nil {
				p.byPeriod = slices.Clone(a.byPeriod)
				for t, factor := range b.byPeriod {
					p.byPeriod[t] *= factor
				}
			}
			result = append(result, p)
		}
	}
	return result
}

// domain says which values a number may take, and which blocks need one.
type domain struct {
	kind     blockmodel.Kind
	min, max float64
	fix      string
	// matters is nil when every block needs a value.
	matters func(block int) bool
}

func anyRate(matters func(block int) bool) domain {
	return domain{kind: blockmodel.Rate, min: math.Inf(-1), max: math.Inf(1), matters: matters}
}

func cost(matters func(block int) bool) domain {
	return domain{kind: blockmodel.Rate, max: math.Inf(1), fix: "give a cost as a positive number", matters: matters}
}

// resolve checks a number and looks up its columns and rock types.
func (b *builder) resolve(n *Number, d domain) sum {
	check := func(x float64, where string) {
		// The margin allows for the rounding of an average over sub-blocks.
		if x < d.min || x > d.max*(1+1e-12) {
			b.fail(keyFault(n.Key, "%v%s is out of range", x, where).Fixf("%s", d.fix))
		}
	}
	switch {
	case n == nil:
		return nil
	case n.ByRock != nil || n.Default != nil:
		return b.resolveRocks(n, d)
	case n.Column != "":
		column := b.blocks.Numbers(n.Column, d.kind)
		where := fmt.Sprintf(" in column %q", n.Column)
		for block := 0; block < len(column) && b.err == nil; block++ {
			if b.needs(d, block) {
				check(column[block], where)
			}
		}
		return vector(column)
	}
	values := []float64{n.Constant}
	if n.ByPeriod != nil {
		values = b.spread(n.ByPeriod, 0, n.Key)
	}
	for _, x := range values {
		check(x, "")
	}
	if slices.Min(values) != slices.Max(values) {
		return sum{{scale: 1, byPeriod: values}}
	}
	if values[0] == 0 {
		return nil
	}
	return sum{{scale: values[0]}}
}

func (b *builder) needs(d domain, block int) bool {
	return !b.blocks.isAir(block) && (d.matters == nil || d.matters(block))
}

func (b *builder) resolveRocks(n *Number, d domain) sum {
	names := make([]string, len(n.ByRock))
	numbers := make([]*Number, len(n.ByRock), len(n.ByRock)+1)
	for i, entry := range n.ByRock {
		names[i], numbers[i] = entry.Rock, entry.Number
	}
	entryOf := b.matchRocks(names, n.Key)
	if entryOf == nil {
		return nil
	}
	if n.Default != nil {
		numbers = append(numbers, n.Default)
	}
	rock := b.site.Rock
	for block, code := range rock.Of {
		if b.needs(d, block) && entryOf[code] == len(numbers) {
			b.fail(keyFault(n.Key, "has no value for the rock type %q", rock.Names[code]).Fixf("add one, or add default = ..."))
			return nil
		}
	}
	var result sum
	for i, number := range numbers {
		belongs := func(block int) bool { return b.needs(d, block) && entryOf[rock.Of[block]] == i }
		within := d
		within.matters = belongs
		for _, p := range b.resolve(number, within) {
			at := slices.IndexFunc(result, func(q product) bool { return slices.Equal(q.byPeriod, p.byPeriod) })
			if at < 0 {
				at, result = len(result), append(result, product{1, [][]float64{make([]float64, len(rock.Of))}, p.byPeriod})
			}
			for block := range rock.Of {
				if belongs(block) {
					result[at].byBlock[0][block] += p.at(block)
				}
			}
		}
	}
	return result
}

// matchRocks returns, for each of the model's rock types, its place among the
// names, or len(names). It returns nil after a fault.
func (b *builder) matchRocks(names []string, key string) []int {
	if b.site.Rock == nil {
		b.fail(keyFault(key, "goes by rock type, and the model has no column of rock types").
			Fixf(`name one with model.columns.rock = "COLUMN"`))
		return nil
	}
	rocks := b.site.Rock.Names
	places := make([]int, len(rocks))
	var unnamed []string
	for code, rock := range rocks {
		if places[code] = slices.IndexFunc(names, sameRock(rock)); places[code] < 0 {
			places[code], unnamed = len(names), append(unnamed, rock)
		}
	}
	for _, name := range names {
		if slices.ContainsFunc(rocks, sameRock(name)) {
			continue
		}
		// Short codes all resemble each other, so only a longer name can be called misspelt.
		if len(name) > 3 && fault.Nearest(name, unnamed) != "" || len(unnamed) == len(rocks) {
			b.fail(keyFault(key, "the model has no rock type %q", name).Fixf("%s", fault.Hint(name, rocks[:min(len(rocks), 50)])))
			return nil
		}
		b.warn("%s names the rock type %q, which the model does not have", key, name)
	}
	return places
}

// sameRock matches in any letter case, and numbered types by value, so that 1 is 1.0.
func sameRock(name string) func(string) bool {
	number, err := strconv.ParseFloat(name, 64)
	return func(other string) bool {
		if err == nil {
			if x, err := strconv.ParseFloat(other, 64); err == nil && x == number {
				return true
			}
		}
		return strings.EqualFold(name, other)
	}
}
