package config

import (
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/pitplan/pitplan/internal/fault"
)

// parseKey splits a dotted key, whose parts may be quoted.
func parseKey(text string) (toml.Key, bool) {
	if strings.ContainsAny(text, "\r\n") {
		return nil, false
	}
	var table map[string]any
	if meta, err := toml.Decode(text+" = 0", &table); err == nil && len(meta.Keys()) == 1 {
		return meta.Keys()[0], true
	}
	// A shell has often taken the quotes from a name with spaces or accents.
	key := strings.Split(strings.TrimSpace(text), ".")
	return key, !strings.ContainsAny(text, `"'`) && !slices.Contains(key, "")
}

func splitOverride(text string) (key toml.Key, value string, ok bool) {
	for i, c := range text {
		if c != '=' {
			continue
		}
		if key, ok = parseKey(text[:i]); ok {
			return key, strings.TrimSpace(text[i+1:]), true
		}
	}
	return nil, "", false
}

// set applies one "key=value".
func (d *document) set(override string) error {
	key, text, ok := splitOverride(override)
	if !ok || text == "" {
		return fault.New("--set %q is not a key and a value", override).Fixf("write it as in --set time.periods=12")
	}
	value := &node{doc: d, key: key, value: text}
	if parsed, err := d.parse("value = " + text); err == nil && len(parsed.children) == 1 {
		value = parsed.children[0]
		value.rekey(key)
	} else if text[0] == '"' && strings.Contains(text, `\`) {
		return fault.New("--set %s has a backslash that is not a TOML escape", override).Fixf(backslashHint)
	} else if strings.ContainsAny(text[:1], `[{"'`) {
		return fault.New("--set %q has a value that is not valid TOML", override).
			Fixf(`write a list as [1, 2], a table as {min = 1, max = 2} and text in "quotes"`)
	}
	value.override = text

	table := d.root
	for end := 1; end < len(key); end++ {
		next := table.child(key[end-1])
		if next == nil || !next.isTable() {
			if _, err := strconv.Atoi(key[end]); err == nil && next != nil {
				if _, isList := next.items(); isList {
					return fault.New("--set %q names one item of a list", override).Fixf("set the whole list")
				}
			}
			next = &node{doc: d, key: key[:end], implied: true, dotted: true, replaced: next}
			table.put(next)
		}
		table = next
	}
	value.hidden = table.child(value.name())
	table.put(value)
	return nil
}

func (n *node) put(child *node) {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.name() == child.name() }); i >= 0 {
		n.children[i] = child
		return
	}
	n.children = append(n.children, child)
}

func (n *node) rekey(key toml.Key) {
	n.key = key
	for _, c := range n.children {
		c.rekey(append(slices.Clip(key), c.name()))
	}
}
