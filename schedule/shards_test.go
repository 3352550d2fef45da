package schedule_test

import (
	"reflect"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/deposit"
	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/schedule"
)

// A mine of one shard is priced by one goroutine, and would show the race detector nothing.
func TestSeveralShardsGiveOneResult(t *testing.T) {
	plan, err := deposit.Deposit{Blocks: 3 * parallel.Shard, Periods: 3}.Write(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	job, err := config.Load(plan, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if shards := parallel.Shards(presolve.New(job.Problem).Units()); shards < 3 {
		t.Fatalf("the mine has only %d shards", shards)
	}
	solve := func(threads int) *schedule.Result {
		settings := job.Settings
		settings.Threads, settings.Effort, settings.LPCheck = threads, schedule.Quick, schedule.CheckBuiltin
		result, err := schedule.Solve(t.Context(), job.Problem, settings)
		if err != nil || result.Status != schedule.Feasible {
			t.Fatalf("%d threads: %v, %+v", threads, err, result)
		}
		return result
	}
	if one, four := solve(1), solve(4); one.Relaxation.Bound != four.Relaxation.Bound || !reflect.DeepEqual(one.Schedule, four.Schedule) {
		t.Errorf("one thread gives %v under %v, and four %v under %v", one.Evaluation.NPV, one.Relaxation.Bound, four.Evaluation.NPV, four.Relaxation.Bound)
	}
}
