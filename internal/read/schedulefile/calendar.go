package schedulefile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/model/rules"
)

// unmined is the period of a row whose block stays in the ground.
const unmined = math.MinInt32

// firstYear is the least number that is taken for a calendar year.
const firstYear = 1900

// calendar is one reading of the period column.
type calendar struct {
	first    int
	codes    []int32
	periodOf []int32 // by label
	notes    []string
}

func (c calendar) period(row int) int32 { return c.periodOf[c.codes[row]] }

// calendars returns the readings that the period column allows, the likeliest
// first. No later one mines a row that the first leaves.
func (r *reader) calendars() ([]calendar, error) {
	numbers, err := r.periodNumbers()
	if err != nil {
		return nil, err
	}
	from := func(first int, format string, args ...any) calendar {
		c := calendar{first: first, codes: r.columns[rolePeriod].Codes}
		for _, number := range numbers {
			if number < 0 || number == 0 && first > 0 {
				c.periodOf = append(c.periodOf, unmined)
			} else {
				c.periodOf = append(c.periodOf, int32(number-first))
			}
		}
		if format != "" {
			c.notes = []string{fmt.Sprintf(format, args...)}
		}
		return c
	}
	counted := slices.DeleteFunc(slices.Clone(numbers), func(number int) bool { return number <= 0 })
	switch {
	case r.FirstPeriod != nil:
		return []calendar{from(*r.FirstPeriod, "")}, nil
	case len(counted) > 0 && slices.Min(counted) >= firstYear:
		first := slices.Min(counted)
		if calendar := &r.Site.Calendar; calendar.Yearly() && calendar.FirstYear >= firstYear {
			first = calendar.FirstYear
		}
		return []calendar{from(first, "Periods were taken as calendar years, with %d as the first%s.", first, r.OrElse("--first-period names another"))}, nil
	case !slices.Contains(numbers, 0):
		return []calendar{from(1, "Periods were taken to count from 1%s.", r.OrElse("give --first-period 0 if they count from 0"))}, nil
	}
	return []calendar{
		from(0, "Periods were taken to count from 0%s.", r.OrElse("give --first-period 1 if 0 means unmined")),
		from(1, "Periods were taken to count from 1, with 0 for unmined, which fits the slopes and periods better%s.", r.OrElse("give --first-period 0 if they count from 0")),
	}, nil
}

// periodNumbers returns the number in each label of the period column, such as
// 3, Y03 or FY2027, and -1 for a mark of unmined.
func (r *reader) periodNumbers() ([]int, error) {
	column := r.columns[rolePeriod]
	marks := append([]string{"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", "unmined", "not mined", "never"}, r.Unmined...)
	whole := regexp.MustCompile(`^(?:(?i:p|per|period|t|y|yr|year|fy|cy)[ _.]*)?(\d{1,9})(?:[.,]0+)?$`)
	numbers := make([]int, len(column.Labels))
	for i, label := range column.Labels {
		numbers[i] = -1
		x, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "\u2212", "-").Replace(label), 64)
		if slices.ContainsFunc(marks, func(mark string) bool { return rules.SameLabel(mark, label) }) || err == nil && (x < 0 || x >= 1e30) {
			continue
		}
		if err != nil || x != math.Trunc(x) || x > 1e9 {
			match := whole.FindStringSubmatch(label)
			if match == nil {
				return nil, r.faultIn(slices.Index(column.Codes, int32(i)), "%q in column %s is no period", label, column.Name).
					Fixf("give a whole number or a year, or add --unmined %q if it marks a block left in the ground%s", label, r.flagRemark())
			}
			x, _ = strconv.ParseFloat(match[1], 64)
		}
		if numbers[i] = int(x); numbers[i] > r.Problem.Periods && slices.Contains([]int{99, 999, 9999, 99999}, numbers[i]) {
			r.assume("Period %d was taken to mean unmined.", numbers[i])
			numbers[i] = -1
		}
	}
	return numbers, nil
}

func labelNumber(label string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(label, ",", ".", 1), 64)
	return x, err == nil && !math.IsNaN(x)
}
