package starter

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/config"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

// spell writes a name of several words as one package or another would.
func spell(t *rapid.T, name string) string {
	name = strings.ReplaceAll(name, " ", rapid.SampledFrom([]string{" ", "_", "-", "."}).Draw(t, "separator"))
	return rapid.SampledFrom([]string{name, strings.ToUpper(name), strings.ToLower(name)}).Draw(t, "spelling")
}

func oneOf(t *rapid.T, names string) string {
	return spell(t, rapid.SampledFrom(strings.Split(names, "|")).Draw(t, "name"))
}

// site is a generated model, and what is true of it.
type site struct {
	columns         []column
	grade           string
	tonnes          float64
	sized, weighed  bool
	imperial, ready bool
}

func drawSite(t *rapid.T) site {
	s := site{sized: rapid.IntRange(0, 3).Draw(t, "sized") > 0}
	size, density := float64(rapid.SampledFrom([]int{5, 10, 25}).Draw(t, "size")), float64(rapid.IntRange(18, 45).Draw(t, "density"))/10
	if s.sized {
		s.columns = axes(oneOf(t, "X,Y,Z|Este,Norte,Cota|Leste,Norte,Elevação|Est,Nord,Altitude|coord x,coord y,coord z|x centro,y centro,z centro"), 451200+size/2, size)
	} else {
		s.columns = axes(oneOf(t, "X,Y,Z|i,j,k|indice x,indice y,indice z"), 1, 1)
	}
	weights := rapid.IntRange(0, 3).Draw(t, "weights")
	s.weighed = weights > 0
	if s.imperial = s.sized && s.weighed && rapid.IntRange(0, 4).Draw(t, "imperial") == 0; s.imperial {
		density /= 32
	}
	each := density * size * size * size
	if s.tonnes = 48 * each; weights&1 != 0 {
		s.columns = append(s.columns, constant(oneOf(t, "density|densidade|Densité|peso específico|masse volumique|dry bulk dens|%Density|sg est"), density))
	}
	if weights&2 != 0 {
		s.columns = append(s.columns, rapid.SampledFrom([]column{
			constant(oneOf(t, "tonnes|Block ton|tonelaje|toneladas secas|massa (t)|poids"), each),
			constant(oneOf(t, "tonnage kt|Tonnes (kt)|tonelagem [kt]"), each/1000),
		}).Draw(t, "mass"))
	}
	s.grade = oneOf(t, "Au|Au grade|ley au|teor ouro|teneur or|au ok|Cu pct|ley cobre|teneur cuivre|Estimate|teor|ore grade")
	s.columns = append(s.columns, graded(s.grade, 4.5, 0))
	if s.ready = rapid.IntRange(0, 3).Draw(t, "ready") == 0; s.ready {
		s.columns = append(s.columns, graded(oneOf(t, "$Process1|valor planta|valeur usine|profit"), 9e4, -2e4))
		if rapid.Bool().Draw(t, "dumped") {
			s.columns = append(s.columns, constant(oneOf(t, "$Waste|valor estéril|dump value"), -5e3))
		}
	}
	decoys := strings.Split("Au mass|au var|cu kvar|varianza au|EstimationVariance|n muestras|au flag|cu rec|ore tonnes|dens var|mining cost t|value per t|distance|au eq", "|")
	for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom(decoys), 0, 4, rapid.ID).Draw(t, "decoys") {
		s.columns = append(s.columns, varying(spell(t, name)))
	}
	s.columns = rapid.Permutation(s.columns).Draw(t, "order")
	return s
}

var assignment = regexp.MustCompile(`(?m)^(\w+) = .*`)

// A plan takes the right columns, marks what it guessed, and does what its notes say.
func TestPlansKeepTheirOwnAdvice(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		m := drawSite(r)
		s := start(t, r, dir, export(m.columns))
		require := func(holds bool, what string) {
			if !holds {
				r.Fatalf("%s\n%s\n%s", what, s.notes, s.text)
			}
		}
		job, err := config.Load(s.path, config.Options{})
		require(err == nil && !strings.Contains(s.notes, "needs an edit"), "the plan does not run")
		for _, warning := range job.Warnings {
			require(strings.Contains(warning, "taken as indices") && !m.sized, "the plan draws the warning: "+warning)
		}
		require(strings.Contains(s.notes, "set model.block_size") == !m.sized, "the note on block_size is wrong")
		require(strings.Contains(s.line("block_size = "), "CHECK") == !m.sized, "block_size is not as the note says")
		require(strings.Contains(s.line("density = 2.7 "), "CHECK") == !m.weighed, "a density is made up, or missing")
		require(strings.Contains(s.notes, "short tons") == m.imperial, "the note on units is wrong")
		require(!m.imperial || s.line(`unit = "g/t"`)+s.line(`price_unit = "lb"`) == "", "metric units in a model of short tons")
		require((s.line("price = ") == "") == m.ready, "prices are invented beside values, or missing")
		require(strings.Contains(s.notes, "no capacities") == (s.line("capacity = ") == ""), "capacities are not as the note says")
		require(!strings.Contains(s.text, "no column was recognised"), "coordinates are asked for")
		for _, line := range assignment.FindAllStringSubmatch(s.text, -1) {
			key, marked := line[1], strings.Contains(line[0], "CHECK")
			require(key != "column" || strings.HasPrefix(line[0], "column = "+strconv.Quote(m.grade)), "a decoy is a grade")
			settled := slices.Contains(strings.Fields("name file x y z i j k column benches padding price_unit effort"), key)
			usual := slices.Contains([]string{`density = "density"`, `tonnes = "tonnes"`}, strings.ToLower(line[0])) || strings.HasSuffix(strings.ToLower(line[0]), `(kt)"`)
			require(marked || settled || usual, "a guess is not marked: "+line[0])
		}
		if _, tonnes, _ := s.load(r); m.sized && m.weighed {
			require(near(tonnes, m.tonnes), "the tonnes are wrong")
		}
	})
}
