package pitplan_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/pitplan/pitplan"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleLoad() {
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{Set: []string{"time.periods=3"}}))
	fmt.Println(plan.Job.Problem.Blocks(), "blocks,", plan.Job.Problem.Periods, "periods")
	// Output: 6 blocks, 3 periods
}

func ExamplePlan_Run() {
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	result := must(plan.Run(context.Background(), pitplan.RunOptions{}))
	check(result.Err())
	fmt.Printf("%s, NPV %.0f\n", result.Status, *result.NPV)
	// Output: feasible, NPV 151273
}

func ExamplePlan_Bound() {
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	result := must(plan.Bound(context.Background(), pitplan.RunOptions{}))
	check(result.Err())
	fmt.Printf("no schedule beats %.0f\n", *result.Bound)
	// Output: no schedule beats 156545
}

func ExamplePlan_Coordinates() {
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	fmt.Println(plan.Coordinates(1))
	// Output: [15 5 5] true
}

func ExampleResult_Write() {
	dir := must(os.MkdirTemp("", "pitplan"))
	defer os.RemoveAll(dir)
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	result := must(plan.Run(context.Background(), pitplan.RunOptions{}))
	check(result.Write(dir, pitplan.WriteOptions{Formats: []string{"xlsx"}}))
	fmt.Println(must(fs.Glob(os.DirFS(dir), "[a-z]*")))
	// Output: [cashflow.csv certificate.json periods.csv periods.xlsx report.html schedule.csv summary.json]
}

func ExamplePlan_ReadSchedule() {
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	theirs := must(plan.ReadSchedule(context.Background(), "testdata/example/theirs.csv", pitplan.ReadOptions{FirstPeriod: new(1)}))
	for _, parcel := range theirs.Schedule.Parcels {
		fmt.Println("block", parcel.Block, "goes to the", plan.Job.Problem.Destinations[parcel.Destination].Name)
	}
	// Output: block 1 goes to the mill
}

func ExamplePlan_Audit() {
	ctx := context.Background()
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	theirs := must(plan.ReadSchedule(ctx, "testdata/example/theirs.csv", pitplan.ReadOptions{}))
	ours := &pitplan.Schedule{Schedule: must(plan.Run(ctx, pitplan.RunOptions{})).Schedule}
	for _, finding := range must(plan.Audit(ctx, []*pitplan.Schedule{theirs, ours}, pitplan.AuditOptions{})).Findings {
		fmt.Println(finding.File, "is feasible:", finding.Feasible)
	}
	// Output:
	// schedule 2 is feasible: true
	// testdata/example/theirs.csv is feasible: false
}

func ExamplePlan_Verify() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "pitplan"))
	defer os.RemoveAll(dir)
	plan := must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	check(must(plan.Bound(ctx, pitplan.RunOptions{})).Write(dir, pitplan.WriteOptions{}))

	proof := must(pitplan.ReadCertificate(filepath.Join(dir, "certificate.json")))
	fmt.Printf("proved %.0f\n", must(plan.Verify(ctx, proof)))
	// Output: proved 156545
}

func ExampleSweep() {
	dir := must(os.MkdirTemp("", "pitplan"))
	defer os.RemoveAll(dir)
	for _, s := range must(pitplan.Sweep(context.Background(), "testdata/example/plan.toml", dir, pitplan.SweepOptions{})).Scenarios {
		fmt.Println(s.Name, s.Status)
	}
	// Output:
	// cu.price=6000 feasible
	// cu.price=8000 feasible
}

func ExampleIsBadInput() {
	_, err := pitplan.Load("missing.toml", pitplan.LoadOptions{})
	fmt.Println(pitplan.IsBadInput(err), err)
	// Output: true missing.toml: no such file; check the path
}
