package presolve

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// ownTerms returns what a row counts beyond the row before it. If it does not count
// all of that one, as a stockpile's balance counts the last period's, it returns all its terms.
func ownTerms(rows []mine.Row, r int) (terms []mine.Term, carries bool) {
	terms = rows[r].Terms
	if r == 0 || len(rows[r-1].Terms) == 0 || len(rows[r-1].Terms) > len(terms) || len(rows[r-1].Entries) > 0 || rows[r-1].Name != rows[r].Name {
		return terms, false
	}
	// The earlier row's terms are sought in their own order, which is how such rows are written.
	earlier := rows[r-1].Terms
	own := slices.DeleteFunc(slices.Clone(terms), func(term mine.Term) bool {
		if len(earlier) == 0 || term != earlier[0] {
			return false
		}
		earlier = earlier[1:]
		return true
	})
	if len(earlier) > 0 {
		return terms, false
	}
	return own, true
}
