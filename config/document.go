package config

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pitplan/pitplan/internal/fault"
)

const (
	maxPlanBytes = 4 << 20
	noBreakSpace = "\u00a0"
)

// document is a plan's keys and values in the order written, with overrides applied.
type document struct {
	path     string
	text     string
	root     *node
	codePage bool // the file was not Unicode, so its encoding is a guess
	warnings []string
}

// node is a table, or a value as the TOML library gives it.
type node struct {
	doc      *document
	key      toml.Key
	value    any // nil for a table
	children []*node
	dotted   bool // a table that only the dot in a longer key declares

	override string // the text after "=", if an override gave this value
	implied  bool   // an override made this table on the way to its key
	replaced *node  // the value that stood where an implied table now is
	hidden   *node  // what stood where this override now is
}

func newDocument(path string) *document {
	d := &document{path: path}
	d.root = &node{doc: d}
	return d
}

func readDocument(path string) (*document, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, maxPlanBytes+1))
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	if len(raw) > maxPlanBytes {
		return nil, fault.At(path, 0, "is too large to be a plan").Fixf("if it is a block model, write its plan with: pitplan init %s", path)
	}
	d := newDocument(path)
	d.text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(d.decodeText(raw))
	if d.root, err = d.parse(d.text); err != nil && strings.Contains(d.text, noBreakSpace) {
		d.text = strings.ReplaceAll(d.text, noBreakSpace, " ") // pasted from a web page or a document
		d.root, err = d.parse(d.text)
	}
	if err != nil {
		return nil, d.syntaxError(err)
	}
	return d, nil
}

// decodeText reads what Windows editors save. A plan starts with an ASCII
// character, so a zero in its first two bytes shows UTF-16 without a mark.
func (d *document) decodeText(raw []byte) string {
	// None of these decoders fails: each replaces what it cannot read.
	switch {
	case bytes.HasPrefix(raw, []byte{0xFF, 0xFE}), len(raw) > 1 && raw[0] != 0 && raw[1] == 0:
		raw, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(raw)
	case bytes.HasPrefix(raw, []byte{0xFE, 0xFF}), len(raw) > 1 && raw[0] == 0 && raw[1] != 0:
		raw, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(raw)
	case !utf8.Valid(raw):
		raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw)
		d.codePage = true
		d.warnings = append(d.warnings, d.path+" is not UTF-8 and was read as Windows-1252; save it as UTF-8 if names look wrong")
	}
	return strings.TrimPrefix(string(raw), "\uFEFF")
}

func (d *document) parse(text string) (*node, error) {
	var table map[string]any
	meta, err := toml.Decode(text, &table)
	if err != nil {
		return nil, err
	}
	order := map[string]int{}
	for i, key := range slices.Backward(meta.Keys()) {
		for end := range key {
			order[key[:end+1].String()] = i
		}
	}
	root := d.build(nil, table, order)
	root.markDotted(meta)
	return root, nil
}

func (n *node) markDotted(meta toml.MetaData) {
	for _, c := range n.children {
		c.dotted = c.isTable() && meta.Type(c.key...) == ""
		c.markDotted(meta)
	}
}

func (d *document) build(key toml.Key, value any, order map[string]int) *node {
	table, ok := value.(map[string]any)
	if !ok {
		return &node{doc: d, key: key, value: value}
	}
	n := &node{doc: d, key: key}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		n.children = append(n.children, d.build(append(slices.Clip(key), name), table[name], order))
	}
	slices.SortStableFunc(n.children, func(a, b *node) int { return order[a.key.String()] - order[b.key.String()] })
	return n
}

var decimalKey = regexp.MustCompile(`(^|[{,.\s])\d+\.\d+\s*=`)

func (d *document) syntaxError(err error) error {
	parse, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return fault.At(d.path, 0, "is not valid TOML: %v", err)
	}
	line := ""
	if lines := strings.Split(d.text, "\n"); parse.Position.Line >= 1 && parse.Position.Line <= len(lines) {
		line, _, _ = strings.Cut(lines[parse.Position.Line-1], "#")
	}
	_, value, isKey := strings.Cut(line, "=")
	fix := `a plan has [table] lines and key = value lines, with text in "quotes"`
	switch {
	case strings.Contains(parse.Message, "already") && decimalKey.MatchString(line):
		fix = `give each key once, and put one with a decimal point in quotes, as in "1.1" = 6`
	case strings.Contains(parse.Message, "already"):
		fix = "give each key and table once"
	case d.codePage && utf8.RuneCountInString(line) != len(line):
		fix = "save the plan as UTF-8, with straight quotes"
	case strings.ContainsAny(line, "“”„‘’"):
		fix = `use straight quotes (")`
	case strings.Contains(line, `\`), strings.Contains(parse.Message, "escape"), strings.Contains(parse.Message, "hexadecimal digits after"):
		fix = backslashHint
	case isKey && strings.ContainsAny(value, ",%$") && !strings.ContainsAny(value, `[{"'`):
		fix = "write a number with a decimal point and no commas or signs: 0.88, 20e6 or 20_000_000"
	case !isKey && strings.ContainsAny(line, ",;\t"):
		fix = "if this is a block model, write its plan with: pitplan init " + d.path
	}
	return fault.At(d.path, parse.Position.Line, "%s", parse.Message).Fixf("%s", fix)
}

// lineProbe refuses any value, so that the TOML library says where it stands.
type lineProbe struct{}

func (*lineProbe) UnmarshalTOML(any) error { return errors.ErrUnsupported }

// line returns the line of the key, or else of the nearest table around it, or 0.
func (d *document) line(key toml.Key) int {
	var table map[string]toml.Primitive
	meta, err := toml.Decode(d.text, &table)
	line := 0
	for _, name := range key {
		value, found := table[name]
		if err != nil || !found {
			break
		}
		if at, ok := errors.AsType[toml.ParseError](meta.PrimitiveDecode(value, &lineProbe{})); ok && at.Position.Line > 0 {
			line = at.Position.Line
		}
		table = nil
		err = meta.PrimitiveDecode(value, &table)
	}
	return line
}

// locate gives a fault that names only a plan key its file and line.
func (d *document) locate(err error) error {
	f, ok := errors.AsType[*fault.Error](err)
	if !ok || f.File != "" || f.Key == "" {
		return err
	}
	located := *f // cached faults are shared
	located.File = d.path
	key, _ := parseKey(f.Key)
	n, overridden := d.root, false
	for _, name := range key {
		if n = n.child(name); n == nil {
			break
		}
		overridden = overridden || n.override != ""
	}
	if overridden || n != nil && n.implied {
		located.Overridden = true
		return &located
	}
	if located.Line = d.line(key); located.Line == 0 && n != nil && len(n.children) > 0 {
		located.Line = d.line(n.children[0].key) // a table that only its sub-tables declare
	}
	return &located
}

func (n *node) isTable() bool { return n.value == nil }

func (n *node) name() string { return n.key[len(n.key)-1] }

func (n *node) child(name string) *node {
	for _, c := range n.children {
		if c.name() == name {
			return c
		}
	}
	return nil
}

// items returns the elements of a list. They keep the list's key.
func (n *node) items() (items []*node, isList bool) {
	switch list := n.value.(type) {
	case []any:
		for _, item := range list {
			items = append(items, n.doc.build(n.key, item, nil))
		}
	case []map[string]any:
		for _, item := range list {
			items = append(items, n.doc.build(n.key, item, nil))
		}
	default:
		return nil, false
	}
	return items, true
}

// fault returns a fault in this key, for locate to place.
func (n *node) fault(format string, args ...any) *fault.Error {
	return keyFault(n.key.String(), format, args...)
}

func keyFault(key, format string, args ...any) *fault.Error {
	return fault.Key("", key, format, args...)
}
