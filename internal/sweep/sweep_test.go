package sweep

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/config"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

func TestExpandCrossesNamesAndAxes(t *testing.T) {
	scenarios, err := expand("plan.toml", &config.Sweep{
		Scenarios: []config.Scenario{{Name: "base"}, {Name: "dear", Set: []string{"mining.cost=2"}}},
		Axes: []config.Axis{
			{Key: "elements.cu.price", Values: []string{"1.5e3", "[1, 2]"}},
			{Key: `destinations."big mill".capacity`, Values: []string{"{ min = 1, max = inf }"}},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, sc := range scenarios {
		names = append(names, strings.TrimSuffix(sc.name, " big mill.capacity={max = +inf, min = 1}"))
	}
	if want := []string{"base cu.price=1500", "base cu.price=[1, 2]", "dear cu.price=1500", "dear cu.price=[1, 2]"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
	got, err := json.Marshal(scenarios[3].row().Settings)
	if want := `{"destinations.\"big mill\".capacity":{"max":"+inf","min":1},"elements.cu.price":[1,2],"mining.cost":2}`; string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestExpandRefusesAHugeGrid(t *testing.T) {
	var spec config.Sweep
	for key := range strings.SplitSeq("a b c d e f g h i j k l m n o p q r s t", " ") {
		spec.Axes = append(spec.Axes, config.Axis{Key: key, Values: strings.Split("0123456789", "")})
	}
	if _, err := expand("plan.toml", &spec); err == nil || !strings.Contains(err.Error(), "more than 100000") {
		t.Errorf("got %v", err)
	}
}

func TestValuesSurviveTOMLAndJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, number := rapid.String().Draw(t, "text"), rapid.Float64().Draw(t, "number")
		value := Value{map[string]any{"k" + text: []any{text, number}}}
		parsed, err := parseSetting("a.b=" + value.literal())
		if err != nil || parsed.key != "a.b" || parsed.value.literal() != value.literal() && (number != 0 || !math.Signbit(number)) {
			t.Fatalf("%s came back as %s=%s (%v)", value.literal(), parsed.key, parsed.value.literal(), err)
		}
		var back Value
		data, err := json.Marshal(value)
		if err != nil || json.Unmarshal(data, &back) != nil || back.literal() != value.literal() {
			t.Fatalf("%s came back as %s (%v)", value.literal(), back.literal(), err)
		}
	})
}

func TestFoldersAreSafeAndDistinct(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{9,70}$`)
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		seen := map[string]bool{}
		for _, variant := range []string{name + "a", name + "A", "../" + name + "a", strings.Repeat("x", 300) + name + "b"} {
			folder := (&scenario{name: variant}).folder()
			if !safe.MatchString(folder) || seen[strings.ToLower(folder)] {
				t.Fatalf("%q has folder %q", variant, folder)
			}
			seen[strings.ToLower(folder)] = true
		}
	})
}

func TestShellQuoteAgainstAShell(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	pieces := []string{"'", `"`, `\`, "$(echo x)", "`echo x`", "$HOME", " ", "\n", "*", "#", ";", "a", "é"}
	random := rand.New(rand.NewPCG(1, 2))
	script, want := `printf '<%s>'`, ""
	for range 200 {
		word := ""
		for range random.IntN(6) {
			word += pieces[random.IntN(len(pieces))]
		}
		script, want = script+" "+shellQuote(word), want+"<"+word+">"
	}
	if got, err := exec.Command("sh", "-c", script).Output(); string(got) != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestEveryWaveUsesEveryCore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		total, cores, fit := rapid.IntRange(1, 40).Draw(t, "total"), rapid.IntRange(1, 16).Draw(t, "cores"), rapid.IntRange(1, 20).Draw(t, "fit")
		used, running := 0, 0
		for position := range total {
			threads, reserved := allot(position, total, cores, fit, false)
			used, running = used+threads, running+1
			if threads < 1 || reserved != threads || used > cores || running > fit {
				t.Fatalf("scenario %d gets %d threads, making %d in %d scenarios", position, threads, used, running)
			}
			if used == cores {
				used, running = 0, 0
			}
		}
		if used != 0 {
			t.Fatalf("the last wave uses %d cores", used)
		}
	})
	if threads, reserved := allot(8, 9, 2, 9, true); threads != 2 || reserved != 0 {
		t.Errorf("the last of nine gets %d threads and waits for %d", threads, reserved)
	}
}

func TestArrayLimit(t *testing.T) {
	for settings, want := range map[string]int{
		"MaxArraySize            = 1001\nMaxJobCount = 5":                        1001,
		"MaxArraySize = 4000001\nSchedulerParameters = defer,max_array_tasks=50": 50,
		"MaxArraySize = 4000001":                                                 largestArray,
		"MaxArraySize = 0":                                                       0,
	} {
		if got, err := arrayLimit(settings); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d (%v), want %d", settings, got, err, want)
		}
	}
}

// writing returns a fill for store.save that writes one file, and then runs after.
func writing(st store, text string, after func() error) func(string) (Outcome, error) {
	return func(dir string) (Outcome, error) {
		err := st.guard.WriteBytes(filepath.Join(dir, "file"), []byte(text))
		if err == nil && after != nil {
			err = after()
		}
		return Outcome{Format: resultFormat, Message: text}, err
	}
}

func TestStoreKeepsOnlyWholeResults(t *testing.T) {
	st, sc := store{dir: t.TempDir()}, &scenario{name: "a", fingerprint: "1"}
	expect := func(want string) {
		t.Helper()
		if outcome, ok := st.load(sc); outcome.Message != want || ok != (want != "") {
			t.Fatalf("the store holds %q, want %q", outcome.Message, want)
		}
	}
	if _, err := st.save(sc, writing(st, "first", nil)); err != nil {
		t.Fatal(err)
	}
	if _, err := st.save(sc, writing(st, "failed", func() error { return os.ErrClosed })); !errors.Is(err, os.ErrClosed) {
		t.Fatalf("got %v", err)
	}
	expect("first")

	_, err := st.save(sc, writing(st, "overtaken", func() error {
		_, err := st.save(sc, writing(st, "rival", nil))
		return err
	}))
	if err == nil || !strings.Contains(err.Error(), "another process") {
		t.Fatalf("got %v", err)
	}
	expect("rival")

	file := filepath.Join(st.folder(sc), "file")
	if _, err := (store{dir: st.dir, guard: []string{file}}).save(sc, writing(st, "over an input", nil)); err == nil {
		t.Fatal("an input was replaced")
	}
	expect("rival")

	if err := os.Truncate(file, 2); err != nil {
		t.Fatal(err)
	}
	expect("")
}
