package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"
)

// Names that would run, were they taken for markup or formulas.
const (
	hostilePlan  = `=1+1</script><script>console.error("plan")</script>`
	hostilePlant = `=2+2</script><img src=x>`
	hostileRock  = `=3+3</script><!--<script>`
)

// reportMine is a folder with a small plan, plan.toml, that has such names.
type reportMine string

func newReportMine(t *testing.T) reportMine {
	var model strings.Builder
	model.WriteString("east,north,rl,density,cu,rock\n")
	for cell := range 13 * 13 * 5 {
		x, y, z := cell%13, cell/13%13, cell/169
		grade, rock := max(1.5-0.45*math.Hypot(float64(x-6), float64(y-6)), 0), "granite"
		if z > 2 {
			rock = hostileRock
		}
		fmt.Fprintf(&model, "%d,%d,%d,2.5,%.3f,%s\n", 1005+10*x, 2005+10*y, 105+10*z, grade, rock)
	}
	m := reportMine(t.TempDir())
	m.put(t, "model.csv", model.String())
	m.put(t, "plan.toml", fmt.Sprintf(`name = '%s'
model.file = "model.csv"
slopes.angle = 45
time = { periods = 4, discount_rate = 0.1 }
mining = { cost = 2, capacity = 250000 }
elements.cu = { unit = "%%", price = 6000, price_unit = "t" }
solver.effort = "quick"
[destinations]
'%s' = { cost = 10, recovery = { cu = 0.9 }, capacity = 100000 }
waste = {}
[stockpiles.low]
feeds = '%[2]s'
grades = [0.2, 0.7]
[sweep]
"elements.cu.price" = [5000, 7000]
"mining.cost" = [2, 3]
`, hostilePlan, hostilePlant))
	return m
}

func (m reportMine) path(name string) string { return filepath.Join(string(m), name) }

func (m reportMine) put(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(m.path(name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// run demands the exit code, and returns the folder of the outputs.
func (m reportMine) run(t *testing.T, exit int, args ...string) string {
	t.Helper()
	out := t.TempDir()
	cmd := exec.Command("pitplan", append(args, "--quiet", "--out", out)...)
	cmd.Dir = string(m)
	if printed, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exit {
		t.Fatalf("%v: %v\n%s", args, cmd.ProcessState, printed)
	}
	return out
}

// checkFigures compares every figure that the page ties to summary.json, to the last digit shown.
func checkFigures(t *testing.T, b *browser, dir string, needed ...string) {
	t.Helper()
	var summary any
	if data, err := os.ReadFile(filepath.Join(dir, "summary.json")); err != nil || json.Unmarshal(data, &summary) != nil {
		t.Fatalf("no summary: %v", err)
	}
	for _, figure := range act(t, b, chromedp.Evaluate[[][2]string](`[...document.querySelectorAll("[data-key]")].map((e) => [e.dataset.key, e.innerText])`)) {
		key, value := figure[0], summary
		for step := range strings.SplitSeq(key, ".") {
			if i, err := strconv.Atoi(step); err == nil {
				value = value.([]any)[i]
			} else {
				value = value.(map[string]any)[step]
			}
		}
		want, given := value.(float64)
		digits, isPercent := strings.CutSuffix(strings.ReplaceAll(figure[1], ",", ""), "%")
		if isPercent {
			want *= 100
		}
		_, decimals, _ := strings.Cut(digits, ".")
		shown, err := strconv.ParseFloat(digits, 64)
		if given != (err == nil) || math.Abs(shown-want) > 0.5001*math.Pow10(-len(decimals)) {
			t.Errorf("the page shows %s as %s, and summary.json has %v", key, figure[1], value)
		}
		needed = slices.DeleteFunc(needed, func(name string) bool { return given && name == key })
	}
	if len(needed) > 0 {
		t.Errorf("the page lacks %q", needed)
	}
}

func checkShown(t *testing.T, b *browser, selector, want string) {
	t.Helper()
	if texts := b.texts(t, selector); !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, want) }) {
		t.Errorf("no %s holds %q: %q", selector, want, texts)
	}
}

func checkRedrawn(t *testing.T, b *browser, id, keys, want string) {
	t.Helper()
	if got := b.redrawn(t, func() { b.press(t, id, keys) }); got != want {
		t.Errorf("#%s redraws %q, want %q", id, got, want)
	}
}

const allMaps = "plan solid along-x along-y"

func TestReportsInABrowser(t *testing.T) {
	b, m := newBrowser(t), newReportMine(t)
	scheduled := m.run(t, 0, "schedule", "plan.toml")

	t.Run("schedule", func(t *testing.T) {
		b.open(t, scheduled)
		checkFigures(t, b, scheduled, "npv", "bound", "gap", "tonnes", "destinations.0.tonnes")
		checkShown(t, b, "h1", hostilePlan)
		checkShown(t, b, "#production .legend li", hostilePlant)
		checkShown(t, b, "#periods td", hostileRock)
		checkShown(t, b, "#rules figcaption", "stockpile low")
		checkShown(t, b, "#binding td", hostilePlant)

		checkShown(t, b, "#workings figcaption", "Separate working areas")
		checkShown(t, b, ".verdict", "The operating rules")
		checkShown(t, b, "#plan-name", "bench at rl")
		checkRedrawn(t, b, "bench", kb.End, "plan")
		x, y := b.centre(t, "plan")
		act(t, b, chromedp.MouseEvent("mouseMoved", x+20, y-10))
		checkShown(t, b, "#readout", "east 1,065, north 2,065, rl 105: period")
		checkRedrawn(t, b, "step", kb.Home, allMaps)
		checkRedrawn(t, b, "step", kb.ArrowRight, allMaps)
		checkShown(t, b, "#step-name", "End of period 1")
		checkRedrawn(t, b, "row", kb.Home, "plan along-x")
		checkRedrawn(t, b, "bench", kb.Home, "plan")
		checkRedrawn(t, b, "solid", kb.ArrowLeft, "solid")
		x, y = b.centre(t, "solid")
		if got := b.redrawn(t, func() { act(t, b, chromedp.DragAndDropXY(x, y, x+80, y-20, 2)) }); got != "solid" {
			t.Errorf("dragging redraws %q", got)
		}
		b.press(t, "colouring", kb.ArrowDown)
		checkShown(t, b, "#key li", hostilePlant)
		checkRedrawn(t, b, "colouring", kb.End, allMaps)
		checkShown(t, b, "#key li", hostileRock)
	})
	t.Run("no schedule", func(t *testing.T) {
		b.open(t, m.run(t, 3, "schedule", "plan.toml", "--set", "mining.capacity={min=1e6}"))
		checkShown(t, b, ".verdict", "Proved infeasible")
		checkShown(t, b, "#causes li", "the minimum of 1,000,000 t")
	})
	t.Run("shells", func(t *testing.T) {
		out := m.run(t, 0, "shells", "plan.toml")
		b.open(t, out)
		checkFigures(t, b, out, "shells.19.value", "shells.19.best_npv", "shells.19.worst_npv", "shells.19.factor")
		checkShown(t, b, "h1", hostilePlan)
		checkRedrawn(t, b, "step", kb.Home, allMaps)
	})
	t.Run("audit", func(t *testing.T) {
		m.put(t, "deep.csv", "east,north,rl,period,destination\n1065,2065,125,1,waste\n")
		out := m.run(t, 3, "audit", "plan.toml", "deep.csv", filepath.Join(scheduled, "schedule.csv"))
		b.open(t, out)
		checkFigures(t, b, out, "bound", "schedules.0.npv", "schedules.0.gap", "schedules.0.left_behind", "schedules.1.npv")
		checkShown(t, b, "#violations td", "slope")
		checkShown(t, b, "#key li", "Violation")
		checkRedrawn(t, b, "dig", kb.ArrowUp, allMaps)
		checkRedrawn(t, b, "step", kb.Home, allMaps)
	})
	t.Run("sweep", func(t *testing.T) {
		out := m.run(t, 0, "sweep", "plan.toml")
		b.open(t, out)
		checkFigures(t, b, out, "scenarios.0.npv", "scenarios.3.bound", "scenarios.3.gap")
		checkShown(t, b, "#pairs figcaption", "elements.cu.price and mining.cost")
		checkShown(t, b, "#scenarios td", hostilePlant)
		link := act(t, b, chromedp.Evaluate[string](`decodeURIComponent(document.querySelector("td a").getAttribute("href"))`))
		if _, err := os.Stat(filepath.Join(out, link)); err != nil {
			t.Error(err)
		}
	})
	t.Run("no coordinates", func(t *testing.T) {
		m.put(t, "bare.prec", "0 0\n1 1 0\n")
		m.put(t, "bare.upit", "NAME: bare\nTYPE: UPIT\nNBLOCKS: 2\nOBJECTIVE_FUNCTION:\n0 -1\n1 5\nEOF\n")
		out := m.run(t, 0, "schedule", "bare.upit")
		b.open(t, out)
		checkFigures(t, b, out, "npv", "bound")
		if maps := b.texts(t, "canvas, #maps"); len(maps) > 0 {
			t.Error("the page has maps")
		}
	})
	t.Run("mclaughlin_limit", func(t *testing.T) {
		data := os.Getenv("PITPLAN_DATA")
		if data == "" {
			t.Skip("PITPLAN_DATA is not set")
		}
		out := m.run(t, 0, "schedule", filepath.Join(data, "minelib/mclaughlin_limit/mclaughlin_limit.cpit"), "--effort", "quick")
		if info, err := os.Stat(filepath.Join(out, "report.html")); err != nil || info.Size() >= 10e6 {
			t.Fatalf("the report is %+v: %v", info, err)
		}
		b.open(t, out)
		checkFigures(t, b, out, "npv", "bound", "gap")
		checkRedrawn(t, b, "step", kb.Home, allMaps)
	})
}

func TestNamesStayTextInWorkbooks(t *testing.T) {
	m := newReportMine(t)
	out := m.run(t, 0, "sweep", "plan.toml", "--format", "xlsx")
	periods, _ := filepath.Glob(filepath.Join(out, "*", "*", "periods.xlsx"))
	if len(periods) != 4 {
		t.Fatalf("the scenarios' workbooks are %q", periods)
	}
	for _, c := range []struct{ path, sheet, want string }{
		{filepath.Join(out, "scenarios.xlsx"), "Scenarios", hostilePlant + "_tonnes"},
		{periods[0], "Periods", hostilePlant + " tonnes (t)"},
		{periods[0], "Summary", hostilePlan},
		{periods[0], "Rock types", hostileRock},
	} {
		book, err := excelize.OpenFile(c.path)
		if err != nil {
			t.Fatal(err)
		}
		defer book.Close()
		cells, _ := book.SearchSheet(c.sheet, c.want)
		if len(cells) != 1 {
			t.Fatalf("%s has %q in the cells %q", c.sheet, c.want, cells)
		}
		kind, _ := book.GetCellType(c.sheet, cells[0])
		if formula, _ := book.GetCellFormula(c.sheet, cells[0]); formula != "" || kind != excelize.CellTypeSharedString {
			t.Errorf("%s!%s has the type %v and the formula %q", c.sheet, cells[0], kind, formula)
		}
	}
}
