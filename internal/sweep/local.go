package sweep

import (
	"context"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pitplan/pitplan/config"
)

// Budget is what a sweep may use of this machine.
type Budget struct {
	// Threads is 0 to follow the plan's [solver] table.
	Threads int
	// Memory is in bytes. A scenario that needs more than all of it runs alone.
	Memory int64
}

// RunLocal runs the pending scenarios on this machine. After an error or an
// interrupt, those that had finished are kept.
func (s *Sweep) RunLocal(ctx context.Context, budget Budget) error {
	pending, err := s.prepare()
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	d := &dispatcher{Sweep: s, budget: budget, group: group, total: len(pending), memory: semaphore.NewWeighted(budget.Memory)}
	group.Go(func() error {
		// A model stays in memory only while its own scenarios run.
		for _, batch := range byModel(pending) {
			cache := new(config.Cache)
			for _, sc := range batch {
				if err := d.start(ctx, sc, cache); err != nil {
					return err
				}
			}
		}
		return nil
	})
	return group.Wait()
}

// byModel groups scenarios by the first file that they read, keeping their order.
func byModel(scenarios []*scenario) [][]*scenario {
	var batches [][]*scenario
	batchOf := map[string]int{}
	for _, sc := range scenarios {
		model := slices.Concat(sc.files, []string{""})[0]
		if _, seen := batchOf[model]; !seen {
			batchOf[model], batches = len(batches), append(batches, nil)
		}
		batches[batchOf[model]] = append(batches[batchOf[model]], sc)
	}
	return batches
}

// dispatcher loads scenarios one at a time, and starts each once there are threads and memory for it.
type dispatcher struct {
	*Sweep
	budget          Budget
	group           *errgroup.Group
	threads, memory *semaphore.Weighted
	started, total  int
}

func (d *dispatcher) start(ctx context.Context, sc *scenario, cache *config.Cache) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	position := d.started
	d.started++
	job, bytes, loadErr := d.admit(ctx, sc, cache)
	if err := d.checkUnchanged(sc); err != nil {
		return err
	}
	if loadErr != nil {
		d.report(+1, nil)
		return d.refuse(sc, loadErr)
	}
	if d.threads == nil {
		if d.budget.Threads == 0 {
			d.budget.Threads = job.Settings.Threads
		}
		d.threads = semaphore.NewWeighted(int64(d.budget.Threads))
	}

	if bytes > d.budget.Memory {
		d.warn(sc, []string{"a scenario may need " + humanize.IBytes(uint64(bytes)) + ", which is more than the memory budget, so it runs alone"})
		bytes = d.budget.Memory
	}
	d.warn(sc, job.Warnings)
	// Sharing cores would cost a timed scenario some of its work, and would pass a budget below the machine's size.
	mayShare := job.TimeLimit == 0 && d.budget.Threads >= runtime.GOMAXPROCS(0)
	threads, reserved := allot(position, d.total, d.budget.Threads, int(min(d.budget.Memory/bytes, maxScenarios)), mayShare)
	job.Settings.Threads = threads
	if err := d.threads.Acquire(ctx, int64(reserved)); err != nil {
		return err
	}
	if err := d.memory.Acquire(ctx, bytes); err != nil {
		return err
	}
	d.report(+1, nil)
	d.group.Go(func() error {
		defer d.threads.Release(int64(reserved))
		defer d.memory.Release(bytes)
		return d.solve(ctx, sc, job)
	})
	return nil
}

// allot returns the threads for the scenario at a position among total, and how
// many of the cores it waits for. Memory holds fit scenarios at once.
//
// Scenarios scale better side by side than a solver does over threads, so they
// run in waves that are as wide as may be. A last, narrower wave shares out all
// the cores. With mayShare it does not wait for the wave before: its serial
// stages then overlap with other work, and no core idles.
func allot(position, total, cores, fit int, mayShare bool) (threads, reserved int) {
	width := min(cores, fit, total)
	rest := total % width
	if position < total-rest {
		threads = share(cores, width, position%width)
		return threads, threads
	}
	threads = share(cores, rest, position-(total-rest))
	if mayShare {
		return threads, 0
	}
	return threads, threads
}

// share returns part i of a whole that is split into n nearly equal parts.
func share(whole, n, i int) int { return (whole + n - 1 - i) / n }
