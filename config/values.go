package config

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/model/slope"
)

// number is a constant, a column, a list by period or a table by rock type.
type number economics.Number

func (x *number) terms() *economics.Number { return (*economics.Number)(x) }

func (x *number) decode(n *node) error {
	x.Key = n.key.String()
	if items, isList := n.items(); isList {
		if len(items) == 0 {
			return n.mismatch("a number for each period")
		}
		return into(n, &x.ByPeriod)
	}
	if text, isText := n.value.(string); isText && text != "" {
		if _, err := strconv.ParseFloat(strings.ReplaceAll(strings.Trim(text, "$% "), ",", ""), 64); err == nil {
			return n.mismatch("a number without quotes, commas or signs; text would name a column")
		}
		x.Column = text
		return nil
	}
	if flag, isFlag := n.value.(bool); isFlag && strings.HasPrefix(x.Key, "mining.exclude") {
		if flag {
			x.Constant = 1
		}
		return nil
	}
	if !n.isTable() {
		return into(n, &x.Constant)
	}
	var rocks named[*number]
	if err := rocks.decode(n); err != nil {
		return err
	}
	if len(rocks) == 0 {
		return n.fault("the table is empty").Fixf("give a number for each rock type, as in { oxide = 3, fresh = 5 }")
	}
	if n.replaced != nil { // one rock type was overridden, and the rest keep the plan's number
		x.Default = &economics.Number{}
		if err := (*number)(x.Default).decode(n.replaced); err != nil {
			return err
		}
	}
	for _, rock := range rocks {
		if rock.name == "default" {
			x.Default = rock.value.terms()
		} else {
			x.ByRock = append(x.ByRock, economics.RockNumber{Rock: rock.name, Number: rock.value.terms()})
		}
	}
	return nil
}

// series is one number for all periods or a list by period, with inf for none.
type series []float64

func (s *series) decode(n *node) error {
	items, isList := n.items()
	if !isList {
		items = []*node{n}
	}
	*s = nil
	for _, item := range items {
		x, ok := item.float()
		if !ok {
			return item.mismatch("a number, or a list of numbers by period")
		}
		*s = append(*s, x)
	}
	if len(items) == 0 {
		return n.mismatch("a number for each period")
	}
	return nil
}

type bounds struct {
	Min     series      `key:"min"`
	Max     series      `key:"max"`
	Penalty series      `key:"penalty"`
	Life    *lifeBounds `key:"life"`
}

// lifeBounds limit a total or a ratio over all periods together: a maximum, or a table of bounds.
type lifeBounds site.Limit

func (l *lifeBounds) decode(n *node) error {
	var b bounds
	if err := b.read(n); err != nil {
		return err
	}
	if _, isList := n.items(); isList || b.Life != nil || max(len(b.Min), len(b.Max), len(b.Penalty)) > 1 {
		return n.fault("holds for all periods together").Fixf("give one maximum, or one each of min, max and penalty")
	}
	terms, err := b.terms(n.key.String())
	if err == nil {
		*l = lifeBounds(*terms)
	}
	return err
}

func (b *bounds) terms(key string) (*site.Limit, error) {
	switch {
	case b.Min != nil || b.Max != nil:
	case b.Life == nil:
		return nil, keyFault(key, "limits nothing").Fixf("give min, max or both")
	case b.Penalty != nil:
		return nil, keyFault(key+".penalty", "is for a min or max by period, and there is none").Fixf("put it in life, as in life = { max = 1e6, penalty = 2 }")
	}
	for _, x := range b.Min {
		if math.IsInf(x, 1) {
			return nil, keyFault(key, "a minimum is inf").Fixf("give 0 or -inf for no minimum")
		}
	}
	for _, x := range b.Max {
		if math.IsInf(x, -1) {
			return nil, keyFault(key, "a maximum is -inf").Fixf("give inf for no maximum")
		}
	}
	for _, x := range b.Penalty {
		if x < 0 {
			return nil, keyFault(key+".penalty", "is negative").Fixf("give the cost of each unit by which the limit is missed")
		}
	}
	return &site.Limit{Key: key, Min: b.Min, Max: b.Max, Penalty: b.Penalty, Life: (*site.Limit)(b.Life)}, nil
}

// limit is a maximum, a table of bounds, or a list of either by period.
type limit site.Limit

func (l *limit) terms() *site.Limit { return (*site.Limit)(l) }

func (l *limit) decode(n *node) error {
	var b bounds
	if err := b.read(n); err != nil {
		return err
	}
	terms, err := b.terms(n.key.String())
	if err == nil {
		*l = limit(*terms)
	}
	return err
}

func (b *bounds) read(n *node) error {
	if n.isTable() {
		if n.replaced != nil { // overriding capacity.min keeps capacity = 20e6 as the maximum
			if err := b.read(n.replaced); err != nil {
				return err
			}
		}
		return into(n, b)
	}
	items, isList := n.items()
	if !isList || len(items) == 0 {
		return b.Max.decode(n)
	}
	for _, item := range items {
		period := bounds{Min: series{math.Inf(-1)}, Max: series{math.Inf(1)}, Penalty: series{math.Inf(1)}}
		if _, nested := item.items(); nested {
			return item.mismatch("a number or { min = ..., max = ... } for each period")
		}
		if err := period.read(item); err != nil {
			return err
		}
		if period.Life != nil {
			return n.fault("has life within a list by period").Fixf("write it as in { max = [10e6, 20e6], life = 300e6 }")
		}
		if len(period.Min)+len(period.Max)+len(period.Penalty) > 3 {
			return n.fault("has lists within a list by period").Fixf("give one min and one max for each period")
		}
		b.Min, b.Max, b.Penalty = append(b.Min, period.Min[0]), append(b.Max, period.Max[0]), append(b.Penalty, period.Penalty[0])
	}
	return nil
}

// wall is one angle, or angles by azimuth.
type wall slope.Slope

func (w *wall) decode(n *node) error {
	const angles = `above:"0" max:"90"`
	if _, isList := n.items(); isList {
		return n.mismatch("one angle, or angles by azimuth as in { 0 = 45, 90 = 50 }")
	}
	if !n.isTable() {
		angle, err := n.bounded(angles)
		*w = wall(slope.Constant(angle))
		return err
	}
	if len(n.children) == 0 {
		return n.mismatch("an angle for at least one azimuth")
	}
	for _, child := range n.children {
		azimuth, err := strconv.ParseFloat(child.name(), 64)
		if err != nil || !(azimuth >= 0 && azimuth <= 360) || child.isTable() {
			return child.fault("is not an azimuth").Fixf(`give degrees from 0 to 360 clockwise from north, in quotes if not whole: { 0 = 45, "22.5" = 50 }`)
		}
		angle, err := child.bounded(angles)
		if err != nil {
			return err
		}
		for _, other := range *w {
			if math.Mod(other.Azimuth-azimuth, 360) == 0 && other.Angle != angle {
				return child.fault("is the same direction as azimuth %v, with another angle", other.Azimuth).Fixf("keep one")
			}
		}
		*w = append(*w, slope.Bearing{Azimuth: azimuth, Angle: angle})
	}
	return nil
}

// surface is an elevation or a file of points.
type surface struct {
	elevation *float64
	file      string
}

func (s *surface) decode(n *node) error {
	if file, isText := n.value.(string); isText {
		s.file = file
		return nil
	}
	if into(n, &s.elevation) != nil {
		return n.mismatch("an elevation, or the name of a file of x, y, z points")
	}
	return nil
}

// padding is a number of cells, or as many as the slopes need.
type padding struct {
	cells int
	auto  bool
}

func (p *padding) decode(n *node) error {
	if p.auto = n.value == "auto" || n.value == true; p.auto || n.value == false {
		return nil
	}
	if into(n, &p.cells) != nil || p.cells < 0 {
		return n.mismatch(`a number of blocks, or "auto"`)
	}
	return nil
}

// duration is a number of seconds, or text such as "90s" or "1h30m".
type duration time.Duration

func (d *duration) decode(n *node) error {
	seconds, ok := n.float()
	if text, isText := n.value.(string); isText {
		parsed, err := time.ParseDuration(text)
		seconds, ok = parsed.Seconds(), err == nil
	}
	if !ok || seconds < 0 || seconds > 1e9 {
		return n.mismatch(`a time such as "90s", "10m" or "1h30m", or a number of seconds`)
	}
	*d = duration(math.Round(seconds * float64(time.Second)))
	return nil
}

// verbatim is a table whose keys are not the schema's to judge.
type verbatim struct{ table *node }

func (v *verbatim) decode(n *node) error {
	if !n.isTable() {
		return n.mismatch("a table of plan keys")
	}
	v.table = n
	return nil
}
