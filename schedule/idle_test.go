package schedule_test

import (
	"slices"
	"testing"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/upc"
)

func TestAPeriodIsIdleOnlyIfThatPays(t *testing.T) {
	graph, _ := upc.FromLists(make([][]int32, 2))
	for lastPrice, want := range map[float64][]int32{1: {0, 1}, 2: {0, 3}} {
		p := &mine.Problem{Precedence: graph, Periods: 4, Destinations: make([]mine.Destination, 1), Quantities: []mine.Quantity{
			{Amount: [][]float64{{1, 0}}, Price: []float64{2, 1, 1, 1}}, {Amount: [][]float64{{0, 1}}, Price: []float64{0, 1, 1, lastPrice}},
		}}
		result := solve(t.Context(), t, p, func(s *schedule.Settings) {
			s.Start = &mine.Schedule{Parcels: []mine.Parcel{{Block: 0, Fraction: 1}, {Block: 1, Period: 3, Fraction: 1}}}
		})
		if got := []int32{result.Schedule.Parcels[0].Period, result.Schedule.Parcels[1].Period}; !slices.Equal(got, want) {
			t.Errorf("with a last price of %v, the periods are %v, want %v", lastPrice, got, want)
		}
	}
}
