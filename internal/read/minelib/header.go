package minelib

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

// The keys of the header, the sections, and the last line.
const (
	keyName         = "NAME"
	keyType         = "TYPE"
	keyBlocks       = "NBLOCKS"
	keyPeriods      = "NPERIODS"
	keyDestinations = "NDESTINATIONS"
	keyResources    = "NRESOURCE_SIDE_CONSTRAINTS"
	keyGenerals     = "NGENERAL_SIDE_CONSTRAINTS"
	keyRate         = "DISCOUNT_RATE"

	keyObjective      = "OBJECTIVE_FUNCTION"
	keyResourceLimits = "RESOURCE_CONSTRAINT_LIMITS"
	keyResourceUse    = "RESOURCE_CONSTRAINT_COEFFICIENTS"
	keyGeneralLimits  = "GENERAL_CONSTRAINT_LIMITS"
	keyGeneralUse     = "GENERAL_CONSTRAINT_COEFFICIENTS"
	keyEnd            = "EOF"
)

var (
	headerKeys  = []string{keyName, keyType, keyBlocks, keyPeriods, keyDestinations, keyResources, keyGenerals, keyRate}
	sectionKeys = []string{keyObjective, keyResourceLimits, keyResourceUse, keyGeneralLimits, keyGeneralUse, keyEnd}
)

// The most rows that a file may declare.
const (
	maxResources = 10_000
	maxGenerals  = 10_000_000
)

type header struct {
	name                                               string
	kind                                               Kind
	blocks, periods, destinations, resources, generals int
	rate                                               float64
	// lineOf holds the line of each key that was met.
	lineOf map[string]int
}

// key reads a key in any letter case, with spaces or underscores between its words.
func (s *scanner) key() string {
	known := slices.Concat(headerKeys, sectionKeys)
	key := strings.ToUpper(clip(s.word()))
	for !slices.Contains(known, key) {
		if !s.more() || !slices.ContainsFunc(known, func(k string) bool { return strings.HasPrefix(k, key+"_") }) {
			fix := "start a comment line with %"
			if nearest := fault.Nearest(key, known); nearest != "" {
				fix = "did you mean " + nearest + "?"
			}
			s.fail(fix, "%q is neither a MineLib key nor a number", key)
			return ""
		}
		key += "_" + strings.ToUpper(clip(s.word()))
	}
	return key
}

// note records that the key was met on this line.
func (h *header) note(s *scanner, key string) {
	if first := h.lineOf[key]; first > 0 {
		s.fail("keep one of them", "%s was already given on line %d", key, first)
	}
	h.lineOf[key] = s.line
}

// readHeader reads up to the key of the first section, which it returns.
func readHeader(s *scanner) (h *header, section string) {
	h = &header{name: stem(s.path), kind: kindOf(s.path), periods: 1, destinations: 1, lineOf: map[string]int{}}
	for s.next() {
		if !s.atKey() {
			s.fail("start with the header, and put a key such as "+keyObjective+": above the numbers", "these numbers are in no section")
			break
		}
		key := s.key()
		if slices.Contains(sectionKeys, key) {
			h.check(s)
			return h, key
		}
		h.note(s, key)
		h.readValue(s, key)
	}
	s.fail("copy the file again if it was cut short", "the file ends before its %s section", keyObjective)
	return h, ""
}

func (h *header) readValue(s *scanner, key string) {
	count := func(least, most int) int {
		n := s.number("value of " + key)
		if n < float64(least) || n > float64(most) || n != math.Trunc(n) {
			s.fail(fmt.Sprintf("give a whole number from %d to %d", least, most), "%s is %.12g", key, n)
			return least
		}
		return int(n)
	}
	switch key {
	case keyName:
		if name := s.rest(); name != "" {
			h.name = name
		}
	case keyType:
		word := clip(s.word())
		if h.kind = kindOf("." + word); h.kind == "" {
			s.fail("use UPIT, CPIT or PCPSP", "%q is not a type of problem", word)
		}
	case keyBlocks:
		h.blocks = count(1, mine.MaxBlocks)
	case keyPeriods:
		h.periods = count(1, mine.MaxPeriods)
	case keyDestinations:
		h.destinations = count(1, mine.MaxDestinations)
	case keyResources:
		h.resources = count(0, maxResources)
	case keyGenerals:
		h.generals = count(0, maxGenerals)
	case keyRate:
		if h.rate = s.number("discount rate"); h.rate < 0 || math.IsInf(h.rate, 0) {
			s.fail("give a fraction of 0 or more, such as 0.1", "the discount rate is %v", h.rate)
		}
	}
	s.end(key + ": value")
}

// check refuses a header that is incomplete, or promises more than the file can hold, before memory is taken.
func (h *header) check(s *scanner) {
	required := map[Kind][]string{
		"":    {keyType},
		UPIT:  {keyBlocks},
		CPIT:  {keyBlocks, keyPeriods, keyResources, keyRate},
		PCPSP: {keyBlocks, keyPeriods, keyDestinations, keyResources, keyRate},
	}
	for _, key := range required[h.kind] {
		if h.lineOf[key] == 0 {
			s.fail("add it above the first section", "the header has no %s", key)
		}
	}
	refuse := func(key, fix, format string, args ...any) {
		if s.err == nil {
			s.err = fault.At(s.path, h.lineOf[key], format, args...).Fixf("%s", fix)
		}
	}
	// Mild excess is left to the sections, which can say where the file stops.
	tooShort := func(key string, fields int64) {
		if fields > max(s.most, 1<<20) {
			refuse(key, "correct it, or copy the file again if it was cut short", "%s promises far more than this file can hold", key)
		}
	}
	if h.blocks > mine.MaxBlockPeriods/h.periods {
		refuse(keyPeriods, fmt.Sprintf("keep blocks times periods within %d", mine.MaxBlockPeriods),
			"%d blocks over %d periods are too many", h.blocks, h.periods)
	}
	tooShort(keyBlocks, int64(h.blocks)*int64(h.destinations))
	tooShort(keyResources, int64(h.resources*h.periods))
	tooShort(keyGenerals, int64(h.generals))
	if math.Pow(1+h.rate, -float64(h.periods)) == 0 {
		refuse(keyRate, "give a fraction, such as 0.1", "the discount rate %v is too large", h.rate)
	}
	if h.kind != PCPSP && h.destinations > 1 {
		refuse(keyDestinations, "make the TYPE PCPSP", "a %s problem has one destination", h.kind)
	}
	if h.kind == UPIT && h.periods > 1 {
		refuse(keyPeriods, "make the TYPE CPIT", "a UPIT problem has no periods")
	}
}
