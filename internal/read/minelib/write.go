package minelib

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// barredMark is the value written for a destination that a block may not go to.
const barredMark = 10 * barredValue

func oneWord(text string) string {
	return cmp.Or(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' || r == ':' || r == '%' }), "_"), "-")
}

// WriteProblem writes the .upit, .cpit or .pcpsp file.
func (e *Export) WriteProblem(w io.Writer) error {
	out := &lineWriter{w: w}
	e.writeHeader(out)
	if len(e.resources) > 0 {
		out.word(keyResourceLimits + ":").end()
	}
	for i, r := range e.resources {
		// Every period needs a limit, and not every reader takes an infinite one.
		ample := 1.0
		e.eachUse(r, func(_, _ int, amount float64) { ample += max(amount, 0) })
		for t := range e.p.Periods {
			out.ints(i, t).limits(r.low[t], r.high[t], math.Ceil(ample)).end()
		}
	}
	e.writeValues(out)
	if len(e.resources) > 0 {
		out.word(keyResourceUse + ":").end()
	}
	for i, r := range e.resources {
		e.eachUse(r, func(b, d int, amount float64) {
			if out.ints(b); e.Kind == PCPSP {
				out.ints(d)
			}
			out.ints(i).number(amount).end()
		})
	}
	e.writeGenerals(out)
	out.word(keyEnd).end()
	return out.err
}

func (e *Export) writeHeader(out *lineWriter) {
	p := e.p
	out.word(keyName + ":").word(oneWord(p.Name)).end()
	out.word(keyType + ":").word(string(e.Kind)).end()
	out.word(keyBlocks + ":").ints(p.Blocks()).end()
	if e.Kind == UPIT {
		return
	}
	out.word(keyPeriods + ":").ints(p.Periods).end()
	if e.Kind == PCPSP {
		out.word(keyDestinations + ":").ints(len(p.Destinations)).end()
	}
	out.word(keyResources + ":").ints(len(e.resources)).end()
	if e.Kind == PCPSP {
		out.word(keyGenerals + ":").ints(len(e.generals)).end()
	}
	rate, _ := steadyRate(p)
	out.word(keyRate + ":").number(rate).end()
	if first := p.Discount(0); first != 1 {
		out.word(fmt.Sprintf("%% values include the first period's discount, %v", first)).end()
	}
	explain := func(what string, i int, name string) { out.word(fmt.Sprintf("%% %s %d is %+q", what, i, name)).end() }
	for d, destination := range p.Destinations {
		explain("destination", d, destination.Name)
	}
	for i, r := range e.resources {
		explain("resource", i, r.name)
	}
}

func (e *Export) writeValues(out *lineWriter) {
	p, discount := e.p, e.p.Discount(0) // MineLib never discounts the first period
	if e.Kind == UPIT {
		discount = 1
	}
	out.word(keyObjective + ":").end()
	for b := range p.Blocks() {
		out.ints(b)
		for d := range p.Destinations {
			if e.Kind == UPIT {
				d = bestDestination(p, b)
			}
			if p.IsAir(b) || p.Allows(b, d) && (e.Kind != UPIT || p.FirstPeriod(b) == 0) {
				out.number(discount * p.Value(b, d, 0))
			} else {
				out.number(barredMark)
			}
			if e.Kind == UPIT {
				break
			}
		}
		out.end()
	}
}

func (e *Export) eachUse(r *resource, visit func(block, destination int, amount float64)) {
	for b := range e.p.Blocks() {
		for d := range e.p.Destinations {
			if amount := r.amount(b, d); amount != 0 {
				visit(b, d, amount)
			}
		}
	}
}

func (e *Export) writeGenerals(out *lineWriter) {
	if len(e.generals) == 0 {
		return
	}
	out.word(keyGeneralUse + ":").end()
	ample := make([]float64, len(e.generals))
	for i, row := range e.generals {
		e.eachEntry(row, func(b, d, t int, amount float64) {
			out.ints(b, d, t, i).number(amount).end()
			ample[i] += max(amount, 0)
		})
	}
	out.word(keyGeneralLimits + ":").end()
	for i, row := range e.generals {
		out.ints(i).limits(row.Min, row.Max, math.Ceil(ample[i]+1)).end()
	}
}

// limits writes ample as the maximum where there is no limit at all.
func (l *lineWriter) limits(low, high, ample float64) *lineWriter {
	switch noLow, noHigh := math.IsInf(low, -1), math.IsInf(high, 1); {
	case noLow && noHigh:
		return l.word("L").number(ample)
	case noLow:
		return l.word("L").number(high)
	case noHigh:
		return l.word("G").number(low)
	}
	return l.word("I").number(low).number(high)
}

// WritePrecedence writes the .prec file, with the arcs of the problem's rules.
func (e *Export) WritePrecedence(w io.Writer) error {
	ruled := map[int32][]int32{}
	for _, rule := range e.p.Rules {
		for _, arc := range rule.Arcs {
			ruled[arc.Unit] = append(ruled[arc.Unit], arc.Needs)
		}
	}
	out := &lineWriter{w: w}
	var scratch, needs []int32
	for b := range int32(e.p.Blocks()) {
		needs = append(append(needs[:0], e.p.Precedence.Needs(b, &scratch)...), ruled[b]...)
		out.ints(int(b), len(needs))
		for _, above := range needs {
			out.ints(int(above))
		}
		out.end()
	}
	return out.err
}

// WriteBlocks writes the .blocks file of a site that has a Grid. Each block has its
// indices from 0 and the user's coordinates, then whichever are known of tonnes, grades and rock.
func WriteBlocks(w io.Writer, p *mine.Problem, s *site.Site) error {
	out := &lineWriter{w: w}
	out.word("% id x y z")
	for _, name := range s.Grid.Names {
		out.word("model_" + oneWord(name))
	}
	if s.Tonnes != nil {
		out.word("tonnes")
	}
	for _, element := range s.Elements {
		out.word(oneWord(element.Name))
	}
	if s.Rock != nil {
		out.word("rock")
	}
	out.end()
	for b := range p.Blocks() {
		index, at := s.Index(b), s.Coordinates(b)
		out.ints(b).ints(index[:]...).number(at[0]).number(at[1]).number(at[2])
		if s.Tonnes != nil {
			out.number(s.Tonnes[b])
		}
		for k := range s.Elements {
			out.number(s.Grade(b, k))
		}
		if s.Rock != nil {
			out.word(oneWord(s.Rock.Name(b)))
		}
		out.end()
	}
	return out.err
}
