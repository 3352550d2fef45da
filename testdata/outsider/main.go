// Command outsider does the whole job with the root package alone. A test builds it as another module.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/pitplan/pitplan"
)

func main() {
	ctx, path, dir := context.Background(), os.Args[1], os.Args[2]
	plan := must(pitplan.Load(path, pitplan.LoadOptions{}))
	result := must(plan.Run(ctx, pitplan.RunOptions{}))
	check(result.Err())
	check(result.Write(dir, pitplan.WriteOptions{}))

	// An auditor has only the files.
	plan = must(pitplan.Load(path, pitplan.LoadOptions{}))
	written := must(plan.ReadSchedule(ctx, filepath.Join(dir, "schedule.csv"), pitplan.ReadOptions{}))
	checked := must(plan.Audit(ctx, []*pitplan.Schedule{written}, pitplan.AuditOptions{}))
	check(checked.Write(filepath.Join(dir, "audit")))
	bound := must(plan.Verify(ctx, must(pitplan.ReadCertificate(filepath.Join(dir, "certificate.json")))))
	fmt.Printf("scheduled %.0f, audited %.0f (feasible: %v), proved %.0f\n", *result.NPV, checked.Findings[0].NPV, checked.Feasible, bound)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
