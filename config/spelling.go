package config

// Two things that TOML reads otherwise than a planner means them: the key 1.1,
// which is a table 1 with a key 1, and the path "data\new", which holds a line break.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const backslashHint = "write paths with / or put them in 'single quotes'"

// respell runs once the overrides are applied.
func (d *document) respell() error {
	join := true
	if model := d.root.child("model"); model != nil && model.child("decimal_keys") != nil {
		join = model.child("decimal_keys").value != false
	}
	for _, table := range d.root.children {
		if table.name() == "sweep" || table.name() == "scenarios" {
			continue // their keys come back as overrides
		}
		if join {
			table.joinDecimalKeys()
		}
		if err := table.checkPaths(); err != nil {
			return err
		}
	}
	return nil
}

func isDigits(name string) bool { return name != "" && strings.Trim(name, "0123456789") == "" }

func (n *node) joinDecimalKeys() {
	for _, whole := range slices.Clone(n.children) {
		if hidden := whole.hidden; hidden != nil && hidden.isSplitNumber() { // setting 1 leaves 1.1 alone
			hidden.replaced, whole.hidden = whole, nil
			whole = hidden
			n.put(whole)
		}
		if !whole.isSplitNumber() {
			whole.joinDecimalKeys()
			continue
		}
		n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c == whole })
		fractions := slices.DeleteFunc(slices.Clone(whole.children), func(c *node) bool { return !isDigits(c.name()) })
		if whole.replaced != nil {
			n.put(whole.replaced)
		}
		for _, part := range fractions {
			name := whole.name() + "." + part.name()
			if strings.Trim(part.name(), "0") == "" { // as a model's labels are tidied
				name = whole.name()
			}
			n.doc.warnings = append(n.doc.warnings, fmt.Sprintf(`%s was read as the one key %q; put it in quotes to confirm that. `+
				"Earlier releases read it as a table %s with a key %s, which model.decimal_keys = false restores", part.key, name, whole.name(), part.name()))
			part.rekey(append(slices.Clip(n.key), name))
			if quoted := n.child(name); quoted == nil || part.override != "" || quoted.override == "" && !quoted.implied {
				n.put(part)
			}
		}
		n.joinDecimalKeys() // 1.1.2 takes two rounds
		return
	}
}

// isSplitNumber reports a table that only a dot within a number can have made.
func (n *node) isSplitNumber() bool {
	numbered := n.isTable() && len(n.children) > 0 && !slices.ContainsFunc(n.children, func(c *node) bool { return !isDigits(c.name()) })
	if !numbered || !isDigits(strings.ReplaceAll(strings.TrimPrefix(n.name(), "-"), ".", "")) {
		return false
	}
	switch parent := n.key[len(n.key)-2]; {
	case n.key[0] == "destinations" && parent == "recovery":
		return false // an element, then rock types
	case n.key[0] == "slopes": // an azimuth with a point is refused where it is decoded
		return len(n.key) == 3 && parent != "angle" && n.isSplitWall()
	}
	return true
}

// isSplitWall tells zone 1.1 from azimuth 1 of zone 1. Azimuths are declared
// as a table, or are points of the compass, or span a quarter of it.
func (n *node) isSplitWall() bool {
	if slices.ContainsFunc(n.children, (*node).isTable) {
		return true
	}
	var azimuths []int
	for _, c := range n.children {
		azimuth, _ := strconv.Atoi(c.name())
		azimuths = append(azimuths, azimuth)
	}
	low, high := slices.Min(azimuths), slices.Max(azimuths)
	return n.dotted && high-low < 90 && high%45 != 0
}

// checkPaths refuses a path in which an escape has become a control character.
func (n *node) checkPaths() error {
	for _, c := range n.children {
		if err := c.checkPaths(); err != nil {
			return err
		}
	}
	path, _ := n.value.(string)
	if !slices.Contains([]string{"file", "prec", "surface", "start"}, n.name()) || !strings.ContainsFunc(path, unicode.IsControl) {
		return nil
	}
	for _, place := range []string{path, filepath.Join(filepath.Dir(n.doc.path), path)} {
		if _, err := os.Stat(place); err == nil {
			return nil
		}
	}
	return n.fault(`in %q, a backslash and the letter after it were read as a control character`, path).Fixf(backslashHint)
}
