// Package parallel shares independent jobs between goroutines. The jobs never
// depend on the number of threads, so neither do results.
package parallel

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Each runs job(0) to job(count-1) on at most the given number of threads, and waits for them.
func Each(threads, count int, job func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			job(i)
		}
	}
	var group sync.WaitGroup
	for range min(threads, count) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// Do runs the jobs on at most the given number of threads, and waits for them.
func Do(threads int, jobs ...func()) { Each(threads, len(jobs), func(i int) { jobs[i]() }) }

// Shard is the number of items that Ranges gives to one job.
const Shard = 2048

// Shards returns the number of jobs that Ranges makes of the items.
func Shards(items int) int { return (items + Shard - 1) / Shard }

// Ranges runs job on consecutive ranges that cover the items.
func Ranges(threads, items int, job func(from, to int)) {
	Each(threads, Shards(items), func(i int) { job(i*Shard, min(items, (i+1)*Shard)) })
}

// LargestFirst runs job on each item, starting with the largest so that the threads finish together.
func LargestFirst[Item any](threads int, items []Item, size func(Item) int, job func(Item)) {
	sorted := slices.SortedStableFunc(slices.Values(items), func(a, b Item) int { return size(b) - size(a) })
	Each(threads, len(sorted), func(i int) { job(sorted[i]) })
}
