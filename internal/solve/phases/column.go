package phases

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
)

// fromColumn lays out the phases that the model gives. Designed walls seldom
// follow the block pattern exactly, so rock that a phase needs joins it.
func fromColumn(g *ground, settings *rules.Phases) (*layout, []string, error) {
	names, phaseOf, err := orderLabels(settings)
	if err != nil {
		return nil, nil, err
	}
	given := func(b int32) int32 {
		if label := settings.Labels.Of[b]; label >= 0 && !g.IsAir(int(b)) {
			return phaseOf[label]
		}
		return outside
	}
	members := make([][]int32, len(names))
	for b := range int32(g.Blocks()) {
		if phase := given(b); phase != outside {
			members[phase] = append(members[phase], b)
		}
	}
	l := newLayout(g, names)
	for phase, blocks := range members {
		for _, b := range blocks {
			l.advance(b, int32(phase))
		}
	}
	l.dropExcluded()
	var advanced, excluded int
	for b := range int32(g.Blocks()) {
		if l.phase[b] > given(b) {
			excluded++
		} else if l.holds(b) && l.phase[b] < given(b) {
			advanced++
		}
	}
	var warnings []string
	if advanced > 0 {
		warnings = append(warnings, fmt.Sprintf("phases: %d blocks lie over an earlier phase than column %s gives them, "+
			"and were moved into that phase to keep the slopes", advanced, settings.Column))
	}
	if excluded > 0 {
		warnings = append(warnings, fmt.Sprintf("phases: %d blocks are excluded, or lie under excluded ones, and were left out of their phases", excluded))
	}
	l.clean(settings.MinWidth, joinEarlier)
	if dropped := l.dropEmpty(); len(dropped) > 0 {
		warnings = append(warnings, "phases: no rock is left in phase "+strings.Join(dropped, ", "))
	}
	return l, warnings, nil
}

// orderLabels returns the names of the phases in order, and each label's phase.
func orderLabels(settings *rules.Phases) (names []string, phaseOf []int32, err error) {
	labels := settings.Labels.Names
	keys := make([]string, len(labels))
	for i, label := range labels {
		keys[i] = rules.PlainLabel(label)
	}
	for _, name := range settings.Order {
		if name = rules.PlainLabel(name); !slices.Contains(keys, name) {
			return nil, nil, fault.Key("", "phases.order", "column %s has no phase %q", settings.Column, name).Fixf("%s", fault.Hint(name, keys))
		} else if slices.Contains(names, name) {
			return nil, nil, fault.Key("", "phases.order", "phase %q is listed twice", name).Fixf("list each phase once")
		}
		names = append(names, name)
	}
	if names == nil {
		if names, err = orderByNumber(keys, settings); err != nil {
			return nil, nil, err
		}
	}
	if len(names) > rules.MaxPhases {
		return nil, nil, fault.Key("", "phases.column", "column %s holds %d phases, and the limit is %d", settings.Column, len(names), rules.MaxPhases).
			Fixf("name the column of phases, or list the wanted ones in phases.order")
	}
	for _, key := range keys {
		phase := int32(slices.Index(names, key))
		if phase < 0 {
			phase = outside
		}
		phaseOf = append(phaseOf, phase)
	}
	return names, phaseOf, nil
}

// orderByNumber orders labels such as 1, 2.5 or PB10. Zero and less, the marks
// of a missing value and the label of filled waste are no phase.
func orderByNumber(keys []string, settings *rules.Phases) ([]string, error) {
	numbered := regexp.MustCompile(`^\D*(\d+)\D*$`)
	numbers := map[string]float64{}
	var names []string
	for _, key := range keys {
		if _, seen := numbers[key]; seen || key == "" || key == settings.Blank {
			continue
		}
		number, err := strconv.ParseFloat(key, 64)
		if match := numbered.FindStringSubmatch(key); err != nil && match != nil {
			number, err = strconv.ParseFloat(match[1], 64)
		}
		if err != nil {
			return nil, fault.Key("", "phases.column", "phase %q in column %s has no number to order it by", key, settings.Column).
				Fixf("list the phases, first to last, in phases.order")
		}
		if numbers[key] = number; number > 0 && number < 1e30 {
			names = append(names, key)
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(numbers[a], numbers[b]), cmp.Compare(a, b)) })
	if len(names) == 0 {
		return nil, fault.Key("", "phases.column", "column %s holds no phase", settings.Column).Fixf("number the phases from 1, or list them in phases.order")
	}
	return names, nil
}
