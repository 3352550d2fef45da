package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/expr-lang/expr"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

var nan = math.NaN()

// sample has a rich row, a barren one, and one where only au is known.
func sample() []table.Column {
	return []table.Column{
		{Name: "cu", Numbers: []float64{2, 0, nan}},
		{Name: "au", Numbers: []float64{0.5, 0, 3}},
		{Name: "Ag g/t", Numbers: []float64{7, 8, 9}},
		{Name: "rock", Labels: []string{"Oxide", "fresh", ""}, Codes: []int32{0, 1, 2}},
	}
}

// run works out the first of some formulas, each given as "name = text".
func run(file []table.Column, asText bool, formulas ...string) (table.Column, []Failure, error) {
	var names []string
	for _, column := range file {
		names = append(names, column.Name)
	}
	var definitions []Definition
	for _, f := range formulas {
		name, text, _ := strings.Cut(f, " = ")
		definitions, names = append(definitions, Definition{name, "formulas." + name, text}), append(names, name)
	}
	p, err := Compile(definitions, Header{len(file), func(name, key string) (int, error) {
		if i := slices.Index(names, name); i >= 0 {
			return i, nil
		}
		return 0, fault.Key("", key, "there is no column %q", name)
	}}, []table.Want{{Index: len(file), Text: asText}})
	if err != nil {
		return table.Column{}, nil, err
	}
	var inputs []table.Column
	for _, in := range p.Inputs {
		inputs = append(inputs, file[in.Index])
	}
	columns, failures := p.Run(len(file[0].Numbers), inputs)
	return columns[0], failures, nil
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string][]float64{
		`cu + 2 * au`:                            {3, 0, nan},
		`7 / 2 + 7 % 2 - 2 ^ 3`:                  {-3.5, -3.5, -3.5},
		`column("Ag g/t") * 2`:                   {14, 16, 18},
		`cu ?? au`:                               {2, 0, 3},
		`cu == nil ? -1 : nil`:                   {nan, nan, -1},
		`cu > 0 ? au / cu : 9`:                   {0.25, 9, nan},
		`if cu > 0 { 1 } else { 2 }`:             {1, 2, nan},
		`0 < au < 1`:                             {1, 0, 0},
		`cu > 1 or au > 1`:                       {1, 0, 1},
		`cu > 1 and au < 1`:                      {1, 0, 0},
		`cu > 1 and au > 1`:                      {0, 0, nan},
		`not (cu > 1)`:                           {0, 1, nan},
		`min(cu, 1, 5) + max(au, 1)`:             {2, 1, nan},
		`max(0, 1 + log(au / 0.5)) > 0`:          {1, 0, 1},
		`rock == "oxide" ? 0.6 : 0.9`:            {0.6, 0.9, nan},
		`rock not in ["cover", "FRESH"]`:         {1, 0, nan},
		`rock startsWith "ox" || rock == ""`:     {1, 0, 1},
		`(rock ?? "waste") == "waste"`:           {0, 0, 1},
		`curve(au, [0.25, 0.75, 1], [-1, 1, 5])`: {0, -1, 5},
		`curve(cu, [0, 2], [3, 4])`:              {4, 3, nan},
		`au > 0 ? ratio + ratio : 0`:             {8, 0, nan},
	} {
		got, failures, err := run(sample(), false, "f = "+text, "ratio = cu / au")
		if err != nil || failures != nil || fmt.Sprint(got.Numbers) != fmt.Sprint(want) {
			t.Errorf("%s gave %v, %v and %v, want %v", text, got.Numbers, failures, err, want)
		}
	}
}

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		`cu > 1 ? "high" : rock`:  "high,fresh,",
		`rock ?? "none"`:          "Oxide,fresh,none",
		`alias + "_" + floor(au)`: "Oxide_0,fresh_0,",
		`floor(cu / 2) + 1`:       "2,1,",
		`alias`:                   "Oxide,fresh,",
	} {
		got, _, err := run(sample(), true, "f = "+text, "alias = rock")
		var labels []string
		for _, code := range got.Codes {
			labels = append(labels, got.Labels[code])
		}
		if err != nil || strings.Join(labels, ",") != want {
			t.Errorf("%s gave %q and %v, want %s", text, labels, err, want)
		}
	}
}

func TestARowWithoutAnAnswerNamesItsFormula(t *testing.T) {
	for text, want := range map[string]string{
		`au / cu`:        "formulas.f has no answer for au / cu",
		`(au / cu) ?? 0`: "formulas.f has no answer for au / cu",
		`sqrt(cu - 1)`:   "formulas.f has no answer for sqrt(cu - 1)",
		`log(cu)`:        "formulas.f is infinite",
		`min(g, 1)`:      "formulas.g is infinite",
	} {
		got, failures, err := run(sample(), false, "f = "+text, "g = 1 / cu")
		if err != nil || len(failures) != 1 || failures[0].Row != 1 || !math.IsNaN(got.Numbers[1]) || !strings.HasPrefix(failures[0].Key+" "+failures[0].Cause, want) {
			t.Errorf("%s gave %v, %v and %v, want %q in row 1", text, got.Numbers, failures, err, want)
		}
	}
}

func TestBadFormulasAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`cu +`:                      "formulas.f: cannot be read: unexpected token EOF, at character",
		`zn * 2`:                    `formulas.f: there is no column "zn"`,
		`f + 1`:                     "circle: f uses f",
		`back`:                      "circle: f uses back uses on uses f",
		`lg(cu)`:                    `there is no function "lg"`,
		`now()`:                     `there is no function "now"`,
		`$env`:                      `there is no column "$env"`,
		`$env["cu"]`:                "cannot be used in a formula",
		`cu.String()`:               "cannot be used in a formula",
		`let a = 1; a`:              "cannot be used in a formula",
		`1..9`:                      "the operator .. cannot be used",
		`sum(1..9, # * 2)`:          `there is no function "sum"`,
		`sqrt(1, 5)`:                "sqrt is given 2 values, and takes 1",
		`min()`:                     "min is given 0 values",
		`column(rock)`:              "column takes one name in quotes",
		`"ore"`:                     "is text, where a number is needed",
		`cu > 1 ? "ore" : 2`:        "is text, where a number is needed",
		`cu in au`:                  "au is not a list",
		`curve(cu, [1, 1], [1, 2])`: "does not rise",
		`curve(cu, [1, 2], [1])`:    "the same length",
		`curve(cu, [1, au], [1,2])`: "au is not a plain number",
	} {
		if _, _, err := run(sample(), false, "f = "+text, "back = on * 2", "on = f"); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
	if _, _, err := run(sample(), false, "f = 1", "unused = zn"); err == nil {
		t.Error("a formula that nothing uses was not checked")
	}
}

func TestSharedFormulasAreWorkedOutOnce(t *testing.T) {
	formulas := []string{"f60 = au"}
	for i := 59; i >= 0; i-- {
		formulas = slices.Insert(formulas, 0, fmt.Sprintf("f%d = f%d + f%[2]d", i, i+1))
	}
	if got, _, err := run(sample(), false, formulas...); err != nil || got.Numbers[0] != 0x1p59 {
		t.Errorf("got %v and %v", got.Numbers, err)
	}
}

// The library's own machine is the oracle for precedence and meaning.
func TestRandomExpressionsAgreeWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	var grow func(depth int) string
	grow = func(depth int) string {
		if depth == 0 {
			return pick("cu", "au", "2.0", "0.75", "-cu", "au ^ 2")
		}
		a, b := grow(depth-1), grow(random.IntN(depth))
		switch random.IntN(5) {
		case 0:
			return fmt.Sprintf("%s(%s, %s)", pick("min", "max"), a, b)
		case 1:
			return fmt.Sprintf("%s(%s)", pick("abs", "floor", "ceil", "round"), a)
		case 2:
			return fmt.Sprintf("(%s %s %s %s cu > 1 ? %s : %s)", a, pick("<", ">=", "==", "!="), b, pick("and", "or"), b, grow(0))
		}
		return fmt.Sprintf(pick("%s %s %s", "(%s %s %s)"), a, pick("+", "-", "*", "/"), b)
	}
	compared := 0
	for range 1000 {
		text, cu, au := grow(4), 2*random.Float64(), 2*random.Float64()
		got, failures, err := run([]table.Column{{Name: "cu", Numbers: []float64{cu}}, {Name: "au", Numbers: []float64{au}}}, false, "f = "+text)
		want, oracleErr := expr.Eval(text, map[string]float64{"cu": cu, "au": au})
		if err != nil || oracleErr != nil {
			t.Fatal(text, err, oracleErr)
		}
		if failures == nil {
			if compared++; got.Numbers[0] != want {
				t.Fatalf("%s gave %v, want %v", text, got.Numbers[0], want)
			}
		}
	}
	if compared < 800 {
		t.Errorf("only %d were compared", compared)
	}
}

func BenchmarkRecoveryCurve(b *testing.B) {
	const rows = 1_000_000
	file := []table.Column{{Name: "cu", Numbers: slices.Repeat([]float64{0.7}, rows)}, {Name: "au", Numbers: slices.Repeat([]float64{0.3}, rows)}}
	for b.Loop() {
		if _, _, err := run(file, false, "nsr = cu * rec * 12.8 + au * 7.08", "rec = cu > 0.1 ? min(0.92, 0.95 * (1 - exp(-4 * cu))) : 0"); err != nil {
			b.Fatal(err)
		}
	}
}

func TestNoTextPanics(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	words := strings.Fields(`cu au rock g nil "a" "" 1 2.5 true + - * ^ % == != < and not in ?? ? : ( ) [ ] , | contains min( string( curve( column( log( [1,2] f`)
	compiled := 0
	for i := range 20_000 {
		text := ""
		for range 1 + random.IntN(7) {
			text += words[random.IntN(len(words))] + " "
		}
		text += strings.Repeat(")", max(strings.Count(text, "(")-strings.Count(text, ")"), 0))
		file := sample()
		file[0].Labels, file[0].Codes, file[1].Labels, file[1].Codes, file[3].Numbers = file[3].Labels, file[3].Codes, file[3].Labels, file[3].Codes, file[0].Numbers
		if _, _, err := run(file, i%2 == 0, "f = "+text, `g = rock + "x"`); err == nil {
			compiled++
		} else if !fault.Is(err) {
			t.Fatalf("%s gave %v", text, err)
		}
	}
	if compiled < 500 {
		t.Errorf("only %d compiled", compiled)
	}
}
