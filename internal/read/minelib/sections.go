package minelib

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/mine"
)

// maxAmounts limits the resource amounts that one file can make us hold.
const maxAmounts = 1_000_000_000

// sections reads what follows the header into a problem without precedence.
type sections struct {
	*scanner
	*header
	problem *mine.Problem
	valued  []bool
	// limitLine is by row: the line that gave its limits, or 0.
	limitLine []int
	amounts   int
}

func readSections(s *scanner, h *header, key string) *mine.Problem {
	r := &sections{scanner: s, header: h, problem: h.emptyProblem(), valued: make([]bool, h.blocks)}
	r.limitLine = make([]int, len(r.problem.Rows))
	readers := map[string]func(){
		keyObjective: r.readValues, keyResourceLimits: r.readResourceLimit, keyResourceUse: r.readResourceUse,
		keyGeneralLimits: r.readGeneralLimit, keyGeneralUse: r.readGeneralUse,
	}
	for key != keyEnd && s.err == nil {
		readLine := readers[key]
		if readLine == nil {
			s.fail("move it above the first section", "%s belongs in the header", key)
		}
		h.note(s, key)
		s.end(key + ":")
		key = r.readLines(key, readLine)
	}
	r.checkComplete()
	if s.next() {
		s.fail("remove it, or move EOF to the end", "there is more after EOF")
	}
	r.finish()
	return r.problem
}

// readLines reads one section, and returns the key that follows it.
func (r *sections) readLines(key string, readLine func()) string {
	for r.next() {
		if r.atKey() {
			return r.key()
		}
		readLine()
	}
	// Published .upit files may lack EOF. A cut in one still shows, as a missing value or line end.
	if r.kind != UPIT || r.unfinished || slices.Contains(r.valued, false) {
		r.fail("copy the file again if it was cut short, or end it with EOF", "the file ends within %s, without EOF", key)
	}
	return keyEnd
}

func (h *header) emptyProblem() *mine.Problem {
	p := &mine.Problem{Name: h.name, Periods: h.periods, DiscountRate: h.rate}
	value := mine.Quantity{Name: "value", Price: slices.Repeat([]float64{1}, h.periods)}
	for d := range h.destinations {
		p.Destinations = append(p.Destinations, mine.Destination{Name: strconv.Itoa(d)})
		value.Amount = append(value.Amount, make([]float64, h.blocks))
	}
	p.Quantities = []mine.Quantity{value}
	for r := range h.resources {
		name := "resource " + strconv.Itoa(r)
		p.Quantities = append(p.Quantities, mine.Quantity{Name: name, Amount: make([][]float64, h.destinations)})
		for t := range h.periods {
			p.Rows = append(p.Rows, mine.Row{Name: name, Period: t, Terms: []mine.Term{{Quantity: 1 + r, Period: t, Factor: 1}}})
		}
	}
	for g := range h.generals {
		p.Rows = append(p.Rows, mine.Row{Name: "general " + strconv.Itoa(g), Period: mine.NoPeriod})
	}
	return p
}

func (r *sections) readValues() {
	block := r.index("block", r.blocks)
	if r.valued[block] {
		r.fail("keep one line for each block", "block %d already has a value", block)
	}
	r.valued[block] = true
	for d, values := range r.problem.Quantities[0].Amount {
		value := r.number("value")
		if value > barredValue {
			values[block] = r.moderate("value", value)
			continue
		}
		destination := &r.problem.Destinations[d]
		if destination.Barred == nil {
			destination.Barred = make([]bool, r.blocks)
		}
		destination.Barred[block] = true
	}
	r.end("block, then one value for each destination")
}

func (r *sections) readResourceLimit() {
	resource, period := r.index("resource", r.resources), r.index("period", r.periods)
	r.readLimit(resource*r.periods+period, "resource period L max, G min or I min max")
}

func (r *sections) readGeneralLimit() {
	r.readLimit(r.generalRow(), "row L max, G min or I min max")
}

func (r *sections) generalRow() int {
	return r.resources*r.periods + r.index("general row", r.generals)
}

func (r *sections) readLimit(row int, form string) {
	low, high := r.limits()
	if r.end(form); r.err != nil {
		return
	}
	if first := r.limitLine[row]; first > 0 {
		r.fail("keep one line, with I min max if it has both limits", "%s already has a limit, on line %d", r.rowName(row), first)
	}
	r.problem.Rows[row].Min, r.problem.Rows[row].Max, r.limitLine[row] = low, high, r.line
}

func (r *sections) rowName(row int) string {
	if general := row - r.resources*r.periods; general >= 0 {
		return fmt.Sprintf("general row %d", general)
	}
	return fmt.Sprintf("resource %d in period %d", row/r.periods, row%r.periods)
}

func (r *sections) readResourceUse() {
	block, destination, form := r.index("block", r.blocks), 0, "block resource amount"
	if r.kind == PCPSP {
		destination, form = r.index("destination", r.destinations), "block destination resource amount"
	}
	resource, amount := r.index("resource", r.resources), r.amount("amount")
	if r.end(form); r.err != nil {
		return
	}
	use := &r.problem.Quantities[1+resource].Amount[destination]
	if *use == nil {
		if amount == 0 {
			return
		}
		if r.amounts += r.blocks; r.amounts > maxAmounts {
			r.fail("write the sparse ones as general rows", "blocks times destinations times resources come to more than %d", maxAmounts)
			return
		}
		*use = make([]float64, r.blocks)
	}
	if (*use)[block] != 0 {
		r.fail("keep one of the two lines", "block %d already has an amount of resource %d here", block, resource)
	}
	(*use)[block] = amount
}

func (r *sections) readGeneralUse() {
	block, destination, period := r.index("block", r.blocks), r.index("destination", r.destinations), r.index("period", r.periods)
	row, amount := r.generalRow(), r.amount("amount")
	if r.end("block destination period row amount"); r.err == nil {
		entries := &r.problem.Rows[row].Entries
		*entries = append(*entries, mine.Entry{Block: int32(block), Destination: int32(destination), Period: int32(period), Amount: amount})
	}
}

// checkComplete blames what is missing on its section's first line, or on EOF if that is missing too.
func (r *sections) checkComplete() {
	missing := func(key, what string) {
		if line := r.lineOf[key]; line > 0 {
			r.line = line
		}
		r.fail("add its line to "+key+", or correct the count in the header", "%s", what)
	}
	if block := slices.Index(r.valued, false); block >= 0 {
		missing(keyObjective, fmt.Sprintf("block %d has no value", block))
	}
	if row := slices.Index(r.limitLine, 0); row >= r.resources*r.periods {
		missing(keyGeneralLimits, r.rowName(row)+" has no limit")
	} else if row >= 0 {
		missing(keyResourceLimits, r.rowName(row)+" has no limit")
	}
}

// finish lets destinations share equal amounts, and dates the general rows that speak of one period.
func (r *sections) finish() {
	for _, q := range r.problem.Quantities[1:] {
		for d := 1; d < len(q.Amount); d++ {
			if slices.Equal(q.Amount[d], q.Amount[d-1]) {
				q.Amount[d] = q.Amount[d-1]
			}
		}
	}
	for i := range r.problem.Rows {
		row := &r.problem.Rows[i]
		if len(row.Entries) > 0 && !slices.ContainsFunc(row.Entries, func(e mine.Entry) bool { return e.Period != row.Entries[0].Period }) {
			row.Period = int(row.Entries[0].Period)
		}
	}
}
