package output_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/write/output"
)

func TestUsersTextIsNeverAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "-2+3": "'-2+3", " +x": "' +x", "\tx": "'\tx", "-inf": "'-inf", "-99": "-99", "mill": "mill", "": "",
	} {
		if got := output.Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestNumbersForFilesAndForPeople(t *testing.T) {
	tenth := 0.1
	for x, want := range map[float64][2]string{
		tenth + 0.2: {"0.3", "0.3"}, -123456.5001: {"-123456.5001", "-123,457"}, 2.5e15: {"2500000000000000", "2,500,000,000,000,000"},
		999.7: {"999.7", "999.7"}, math.Copysign(0, -1): {"0", "0"}, math.Inf(1): {"", "-"},
	} {
		if got := [2]string{output.Number(x), output.Readable(x)}; got != want {
			t.Errorf("%v gives %q, want %q", x, got, want)
		}
	}
}

func TestHeadingsAreSafeAndDistinct(t *testing.T) {
	var text strings.Builder
	one := []float64{1}
	err := output.WriteCSV(&text, []output.Column{{Name: "a b", Values: one}, {Name: "A_b", Values: []float64{math.NaN()}}, {Name: "=c,d", Values: one}})
	if want := "a_b,A_b_2,\"'=c,d\"\n1,,1\n"; err != nil || text.String() != want {
		t.Errorf("got %q, %v; want %q", &text, err, want)
	}
}
