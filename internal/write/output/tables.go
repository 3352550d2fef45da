package output

import "golang.org/x/sync/errgroup"

// WriteTables adds the tables of the run's schedule alone. It may break rules, but must lie within the periods.
func (f Draft) WriteTables(r *Run) error {
	var files errgroup.Group
	files.SetLimit(max(r.Job.Settings.Threads, 1))
	writeSchedule(&files, f, r)
	return files.Wait()
}
