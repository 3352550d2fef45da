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

// findBalances sets Carries and each row's Balance, and returns the rows' own terms.
func (m *Model) findBalances() [][]mine.Term {
	rows := m.Problem.Rows
	own := make([][]mine.Term, len(rows))
	m.Rows, m.Carries = make([]Row, len(rows)), make([]bool, len(rows))
	for r := range rows {
		own[r], m.Carries[r] = ownTerms(rows, r)
	}
	for r, row := range rows {
		lasting := slices.ContainsFunc(row.Terms, func(t mine.Term) bool { return t.Period != row.Terms[0].Period })
		m.Rows[r].Balance = len(m.Problem.Flows) > 0 && row.Min <= 0 && row.Max >= 0 && (lasting || r+1 < len(rows) && m.Carries[r+1])
	}
	return own
}
