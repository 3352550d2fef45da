package starter

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
)

func TestTheOfferedKeysWorkAndThePlanStaysShort(t *testing.T) {
	const twoScreens = 2 * 42
	columns := append(axes("x,y,z", 5, 10), constant("density", 2.5), graded("Cu (%)", 2, 0), graded("au", 1, 0.01))
	s := start(t, t, t.TempDir(), export(columns))
	if lines := strings.Count(s.text, "\n"); lines > twoScreens {
		t.Errorf("the plan has %d lines", lines)
	}
	for _, key := range []string{"keep", "as_mined", "latest"} { // these need the planner's own files
		if s.line("# "+key+" = ") == "" {
			t.Errorf("%s is not offered", key)
		}
	}
	const keys = `formulas\.\w+|discount_at|years|first_year|fixed_cost|closure_cost|ore_loss|dilution|royalty|capacity\.life|plant|bigger_mill|low`
	offered := regexp.MustCompile(`(?m)^# ((?:` + keys + `) = |\[capital\]|\[stockpiles\])`)
	if got, want := len(offered.FindAllString(s.text, -1)), strings.Count(keys, "|")+3; got != want {
		t.Errorf("%d of %d are offered in\n%s", got, want, s.text)
	}
	if err := os.WriteFile(s.path, []byte(offered.ReplaceAllString(s.text, "$1")), 0o600); err != nil {
		t.Fatal(err)
	}
	job, err := config.Load(s.path, config.Options{Set: []string{"destinations.mill.recovery.au=rec_curve"}})
	if err != nil {
		t.Fatal(err, s.text)
	}
	if p := job.Problem; p.Discounts == nil || p.Overheads == nil || len(p.Capital) != 2 || p.Flows == nil || job.Site.Diluted == nil || job.Site.LifeLimits == nil {
		t.Errorf("some keys had no effect in\n%s", s.text)
	}
}
