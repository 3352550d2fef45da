package sweep

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
)

// maxScenarios stops a grid that grew by mistake before it takes any memory.
const maxScenarios = 100_000

// scenario is the plan with some keys changed.
type scenario struct {
	index    int
	name     string
	settings []setting

	// files and fingerprint are set by identify. The files do not include the plan.
	files       []string
	fingerprint string
	outcome     Outcome
}

type setting struct {
	key string
	// path is the key's parts.
	path  []string
	value Value
	// text suits config.Options.Set.
	text string
}

// parseSetting reads "key=value", where both are TOML.
func parseSetting(text string) (setting, error) {
	var tree map[string]any
	meta, err := toml.Decode(text, &tree)
	if err != nil {
		return setting{}, err
	}
	// The key that was assigned is the shortest one with a value of its own.
	var path toml.Key
	for _, key := range meta.Keys() {
		if path == nil || len(key) < len(path) {
			path = key
		}
	}
	var value any = tree
	for _, part := range path {
		table, _ := value.(map[string]any)
		value = table[part]
	}
	return setting{key: path.String(), path: path, value: Value{value}, text: text}, nil
}

// expand lists every named scenario at every point of the grid. The last axis varies fastest.
func expand(plan string, spec *config.Sweep) ([]*scenario, error) {
	if len(spec.Axes) == 0 && len(spec.Scenarios) == 0 {
		return nil, fault.At(plan, 0, "has no scenarios").
			Fixf(`add a [sweep] table with a line such as "mining.cost" = [1, 2], or [scenarios.NAME] tables`)
	}
	var scenarios []*scenario
	for _, named := range spec.Scenarios {
		settings, err := parseSettings(plan, "", named.Set)
		if err != nil {
			return nil, err
		}
		scenarios = append(scenarios, &scenario{name: named.Name, settings: settings})
	}
	if scenarios == nil {
		scenarios = []*scenario{{}}
	}
	for _, axis := range spec.Axes {
		if len(scenarios)*len(axis.Values) > maxScenarios {
			return nil, fault.Key(plan, "sweep", "gives more than %d scenarios", maxScenarios).Fixf("try fewer keys or values")
		}
		settings, err := parseSettings(plan, axis.Key+"=", axis.Values)
		if err != nil {
			return nil, err
		}
		var crossed []*scenario
		for _, s := range scenarios {
			for _, next := range settings {
				if s.sets(next.key) {
					return nil, fault.Key(plan, next.key, "is set by both [sweep] and scenario %q", s.name).Fixf("keep one of them")
				}
				crossed = append(crossed, s.with(next))
			}
		}
		scenarios = crossed
	}
	names := map[string]bool{}
	for i, s := range scenarios {
		if names[s.name] {
			return nil, fault.Key(plan, "sweep", "gives scenario %q twice", s.name).Fixf("remove the repeated value")
		}
		s.index, s.outcome, names[s.name] = i, Outcome{Format: resultFormat, Status: Pending}, true
	}
	return scenarios, nil
}

func parseSettings(plan, prefix string, texts []string) ([]setting, error) {
	settings := make([]setting, len(texts))
	for i, text := range texts {
		var err error
		if settings[i], err = parseSetting(prefix + text); err != nil {
			return nil, fault.Key(plan, prefix+text, "is not a plan key and a value").Fixf(`write a key such as "mining.cost"`)
		}
	}
	return settings, nil
}

// with returns the scenario with one more setting, which joins its name.
func (s *scenario) with(next setting) *scenario {
	name := strings.Join(next.path[max(len(next.path)-2, 0):], ".") + "=" + next.value.String()
	if s.name != "" {
		name = s.name + " " + name
	}
	return &scenario{name: name, settings: append(slices.Clip(s.settings), next)}
}

func (s *scenario) sets(key string) bool {
	return slices.ContainsFunc(s.settings, func(own setting) bool { return own.key == key })
}

// own keeps a fault in one of the scenario's settings from naming the flag --set.
func (s *scenario) own(err error) error {
	if f, ok := errors.AsType[*fault.Error](err); ok {
		key := f.Key
		related := func(own setting) bool {
			return strings.HasPrefix(own.key+".", key+".") || strings.HasPrefix(key, own.key+".")
		}
		if f.Overridden && slices.ContainsFunc(s.settings, related) {
			renamed := *f
			renamed.Overridden = false
			return &renamed
		}
	}
	return err
}

// folder returns a name that is safe on every system, and that stays the same
// when other scenarios come and go. Its hash keeps apart names that differ only
// in case, or in the characters that are dropped.
func (s *scenario) folder() string {
	const longest = 60
	words := strings.Join(strings.FieldsFunc(s.name, func(r rune) bool { return !isAlphanumeric(r) }), "-")
	hash := sha256.Sum256([]byte(s.name))
	return strings.TrimPrefix(fmt.Sprintf("%s_%x", words[:min(len(words), longest)], hash[:5]), "_")
}

func (s *scenario) row() Row {
	settings := map[string]Value{}
	for _, own := range s.settings {
		settings[own.key] = own.value
	}
	return Row{Index: s.index, Name: s.name, Folder: scenariosDir + "/" + s.folder(), Settings: settings, Outcome: s.outcome}
}
