package schedulefile

import (
	"math"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/mine"
)

// PurchasesFile is the table of purchases that is looked for beside a schedule.
const PurchasesFile = "capital.csv"

// findPurchases leaves the schedule's Bought nil unless there is a choice, and a file that states it.
func (r *reader) findPurchases() error {
	if beside := Beside(r.path, PurchasesFile); beside != nil && choice.HasOptions(r.Problem) {
		r.assume("The purchases were read from %s.", beside[0])
		return r.readPurchases(beside[0])
	}
	return nil
}

// readPurchases reads a table with the columns of capital.csv. An optional item without a row or a period is not bought.
func (r *reader) readPurchases(path string) error {
	file, err := table.Open(path, table.Options{})
	if err != nil {
		return err
	}
	defer file.Close()
	r.Files = append(r.Files, path)
	wanted := []table.Want{{Index: file.Find("capital", "name"), Text: true}, {Index: file.Find("period", "year")}}
	if wanted[0].Index < 0 || wanted[1].Index < 0 {
		return fault.At(path, 0, "is no table of purchases").Fixf("give it the columns capital and period")
	}
	rows, err := file.Read(wanted)
	if err != nil {
		return err
	}
	var names []string
	for i, item := range r.Problem.Capital {
		names, r.Schedule.Bought = append(names, item.Name), append(r.Schedule.Bought, r.Problem.Paid(nil, i))
	}
	seen := make([]bool, len(names))
	for row, given := range rows.Columns[1].Numbers {
		label := rows.Columns[0].Labels[rows.Columns[0].Codes[row]]
		i, paid := matchName(label, names), mine.NoPeriod
		var wrong *fault.Error
		switch {
		case i < 0 && math.IsNaN(given):
			continue
		case i < 0:
			wrong = fault.New("the plan has no capital %q", label).Fixf("%s", fault.Hint(label, names))
		case seen[i]:
			wrong = fault.New("%s is listed twice", names[i]).Fixf("keep one row")
		case !math.IsNaN(given):
			paid, wrong = r.periodOf(given)
		}
		if wrong != nil {
			wrong.File, wrong.Line = path, rows.Line(row)
			return wrong
		}
		r.Schedule.Bought[i], seen[i] = paid, true
	}
	return nil
}
