package certificate

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/pitplan/pitplan/mine"
)

// Hash identifies a problem by everything that bears on its optimum. Names, the
// order of a block's predecessors, and whether zeros are stored or left nil do
// not count. The encoding is part of the certificate format.
func Hash(p *mine.Problem) string {
	sum := sha256.New()
	h := hasher{bufio.NewWriterSize(sum, 1<<16)}
	h.whole(p.Blocks(), p.Periods, len(p.Destinations), len(p.Quantities), len(p.Rows), len(p.Flows), p.Units())
	if p.Discounts == nil {
		h.real(p.DiscountRate)
	} else {
		h.real(-1) // no rate is negative
		h.sparse(p.Discounts)
	}
	h.blocks(p)
	for _, q := range p.Quantities {
		h.sparse(q.Price)
		for _, amounts := range q.Amount {
			h.sparse(amounts)
		}
	}
	for i := range p.Rows {
		h.row(&p.Rows[i])
	}
	for _, flow := range p.Flows {
		h.real(flow.Max)
		h.sparse(flow.Amount)
	}
	for _, rule := range p.Rules {
		for _, arc := range rule.Arcs {
			h.whole(int(arc.Unit), int(arc.Needs), int(arc.Lag))
		}
	}
	for _, e := range extensionsOf(p) {
		// No rule's arc starts with a negative number, so a tag cannot be taken for one.
		h.whole(-e.tag)
		e.write(h, p)
	}
	_ = h.Flush() // a hash never fails to write
	return "sha256:" + hex.EncodeToString(sum.Sum(nil))
}

// extension is a part of a problem that format 1 does not know. Its tag is positive, and never changes.
type extension struct {
	tag   int
	write func(hasher, *mine.Problem)
}

// extensionsOf returns those that the problem has, in order of their tags.
func extensionsOf(p *mine.Problem) (extensions []extension) {
	if p.Digging.HasWidth() || p.Digging.HasDescent() {
		extensions = append(extensions, extension{1, hasher.digging})
	}
	if p.HasChoices() {
		extensions = append(extensions, extension{5, hasher.choices})
	}
	if hasLatest(p) {
		extensions = append(extensions, extension{8, hasher.latest})
	}
	return extensions
}

type hasher struct{ *bufio.Writer }

func (h hasher) word(w uint64) {
	_, _ = h.Write(binary.LittleEndian.AppendUint64(h.AvailableBuffer(), w))
}

func (h hasher) whole(numbers ...int) {
	for _, n := range numbers {
		_, _ = h.Write(binary.AppendVarint(h.AvailableBuffer(), int64(n)))
	}
}

func (h hasher) real(x float64) {
	if x == 0 {
		x = 0 // not -0
	}
	h.word(math.Float64bits(x))
}

func (h hasher) flag(set bool) {
	if set {
		h.whole(1)
	} else {
		h.whole(0)
	}
}

// sparse writes the non-zero entries, each after its distance from the last.
func (h hasher) sparse(list []float64) {
	last := -1
	for i, x := range list {
		if x != 0 {
			h.whole(i - last)
			h.real(x)
			last = i
		}
	}
	h.whole(0)
}

func (h hasher) blocks(p *mine.Problem) {
	var scratch []int32
	for b := range p.Blocks() {
		var needs, barred uint64
		for _, above := range p.Precedence.Needs(int32(b), &scratch) {
			needs += scramble(uint64(above))
		}
		h.word(needs)
		h.flag(p.IsAir(b))
		if p.IsAir(b) {
			continue
		}
		for d := range p.Destinations {
			if !p.Allows(b, d) {
				barred |= 1 << d
			}
		}
		_, _ = h.Write(binary.AppendUvarint(h.AvailableBuffer(), barred))
		h.whole(p.FirstPeriod(b))
		if p.Groups != nil {
			h.whole(int(p.Groups.Of[b]))
		}
	}
}

func (h hasher) digging(p *mine.Problem) {
	d := p.Digging
	h.whole(d.Grid[:]...)
	h.whole(max(d.Width[0], 1), max(d.Width[1], 1), d.Descent)
	for b := range int32(p.Blocks()) {
		h.whole(d.Place(b))
	}
}

// scramble is the SplitMix64 step, so that a sum stands for a set.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (h hasher) row(row *mine.Row) {
	h.whole(len(row.Terms), len(row.Entries))
	h.real(row.Min)
	h.real(row.Max)
	h.flag(row.Soft)
	if row.Soft {
		h.whole(row.Period)
		h.real(row.Penalty)
	}
	for _, term := range row.Terms {
		h.whole(term.Quantity, term.Period)
		h.real(term.Factor)
	}
	for _, entry := range row.Entries {
		h.whole(int(entry.Block), int(entry.Destination), int(entry.Period))
		h.real(entry.Amount)
	}
}
