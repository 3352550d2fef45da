package config

import (
	"math"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/read/formula"
)

// expression is the text of a formula. A plain number is one too, so that a sweep can vary it.
type expression string

func (e *expression) decode(n *node) error {
	text, isText := n.value.(string)
	if x, isNumber := n.float(); isNumber && !math.IsInf(x, 0) {
		text, isText = strconv.FormatFloat(x, 'e', -1, 64), true
	}
	if !isText || strings.TrimSpace(text) == "" {
		return n.mismatch(`an expression in quotes, such as "cu * 0.9"`)
	}
	*e = expression(text)
	return nil
}

func (p *plan) formulas() (definitions []formula.Definition) {
	for _, f := range p.Model.Formulas {
		definitions = append(definitions, formula.Definition{Name: f.name, Key: f.key, Text: string(f.value)})
	}
	return definitions
}
