package table

import (
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
)

// Evidence is something in a file that corrects or refuses its plain reading.
// A plan can ignore each kind, since a certificate holds only for the reading
// that it was made from.
type Evidence string

// The values of model.ignore.
const (
	Header    Evidence = "header"     // the geometry and labels that the file states
	Marks     Evidence = "marks"      // GSLIB's own marks for a missing value
	Types     Evidence = "types"      // whether a cell is text or a number, and an integer's sign and width
	Formulas  Evidence = "formulas"   // that a formula was never calculated
	Checksum  Evidence = "checksum"   // of a workbook
	SubBlocks Evidence = "sub_blocks" // that rows are spaced like sub-blocks
)

// Restore tells how to get the reading without this evidence.
func (e Evidence) Restore() string { return RestoreWith(fmt.Sprintf("model.ignore = [%q]", string(e))) }

// RestoreWith tells of a setting that undoes a correction.
func RestoreWith(setting string) string {
	return setting + " restores the earlier reading, for a stored certificate"
}

// Heeds reports whether a kind of evidence counts.
func (o Options) Heeds(e Evidence) bool { return !slices.Contains(o.Ignore, string(e)) }

func (o Options) checkIgnore(path string) error {
	var known []string
	for _, e := range []Evidence{Header, Marks, Types, Formulas, Checksum, SubBlocks} {
		known = append(known, string(e))
	}
	for _, word := range o.Ignore {
		if !slices.Contains(known, word) {
			return fault.Key(path, "model.ignore", "%q is nothing that can be ignored", word).Fixf("%s", fault.Hint(word, known))
		}
	}
	return nil
}
