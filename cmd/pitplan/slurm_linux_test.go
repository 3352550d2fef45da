package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func newSlurmFixture(t *testing.T) *sweepFixture {
	// Having sbatch is not enough: nobody expects go test to submit jobs to their site's cluster.
	if os.Getenv("PITPLAN_TEST_SLURM") == "" {
		t.Skip("there is no Slurm cluster for tests; run them with: bash .ci/with-slurm go test ./...")
	}
	return newSweepFixture(t)
}

func (f *sweepFixture) slurm(program string, args ...string) string {
	f.Helper()
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		f.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

func submittedJobs(printed string) (jobs []string) {
	for _, match := range regexp.MustCompile(`submitted job=(\d+)`).FindAllStringSubmatch(printed, -1) {
		jobs = append(jobs, match[1])
	}
	return jobs
}

func TestSlurmGivesTheLocalTable(t *testing.T) {
	f := newSlurmFixture(t)
	f.finishes("out", "--executor", "slurm", "--threads", "1", "--memory", "1GiB", "--set", `name="it's $(touch pwned)"`, "--retries", "0")
	if script := f.read("out", "slurm", "task.sh"); strings.Contains(script, "=1+1") || strings.Contains(script, "../") {
		t.Errorf("the script holds a scenario's name:\n%s", script)
	}
	if files, err := os.ReadDir(filepath.Join(f.dir, "out", "slurm")); len(files) != 1+sweepSize {
		t.Errorf("want the script and a log for each task, got %v (%v)", files, err)
	}
}

func TestSlurmRerunsACancelledTask(t *testing.T) {
	f := newSlurmFixture(t)
	held := []string{"--executor", "slurm", "--no-wait", "--sbatch-arg=--hold"}
	jobs := submittedJobs(f.run(0, "out", held...))
	if len(jobs) == 0 {
		t.Fatal("nothing was submitted")
	}
	if printed := f.run(0, "out", held...); submittedJobs(printed) != nil {
		t.Fatalf("queued tasks were submitted again:\n%s", printed)
	}
	f.slurm("scancel", jobs[0]+"_1")
	waiter, printed := f.start("out", "--executor", "slurm", "--lost-after", "1s")
	for _, job := range jobs {
		// Releasing an array complains of its cancelled task, and releases the others.
		_ = exec.Command("scontrol", "release", job).Run()
	}
	if err := waiter.Wait(); err != nil || len(submittedJobs(printed.String())) != 1 || !strings.Contains(printed.String(), "tasks=1\n") {
		t.Fatalf("just one task should be submitted (%v):\n%s", err, printed)
	}
	f.complete("out")
}

func TestSlurmGivesUpOnATaskThatAlwaysFails(t *testing.T) {
	f := newSlurmFixture(t)
	folders, err := os.ReadDir(filepath.Join(f.dir, "clean", "scenarios"))
	f.check(err)
	f.check(os.RemoveAll(filepath.Join(f.dir, "clean", "scenarios", folders[0].Name())))
	// A task whose log cannot be opened fails before it starts.
	printed := f.run(exitFailure, "clean", "--executor", "slurm", "--retries", "1", "--lost-after", "1s", "--sbatch-arg=--output=missing/log")
	if len(submittedJobs(printed)) != 2 || !strings.Contains(printed, "8 of 9 scenarios are done") {
		t.Errorf("want two attempts:\n%s", printed)
	}
	if printed := f.run(exitBadInput, `a\b`, "--executor", "slurm"); !strings.Contains(printed, "backslash") {
		t.Errorf("want the folder refused:\n%s", printed)
	}
	if printed := f.run(exitFailure, "clean", "--executor", "slurm", "--sbatch-arg=--partition=none"); !strings.Contains(printed, "invalid partition") {
		t.Errorf("want sbatch's own message:\n%s", printed)
	}
}

// mockSlurm stands in for a cluster whose tasks end at once, and stay in its
// queue until squeue has listed them. Each program logs its arguments.
var mockSlurm = map[string]string{
	"scontrol": `echo "MaxArraySize = ${MOCK_ARRAY_SIZE:-1001}"`,
	"squeue": `case $1 in --clusters=*) echo "CLUSTER: far";; esac
cat "$MOCK/queue"
: >"$MOCK/queue"
[ ! -d "$MOCK/hidden" ] || { echo >>"$MOCK/looks"; [ "$(wc -l <"$MOCK/looks")" -lt 4 ] || mv "$MOCK/hidden" out/scenarios; }`,
	"sbatch": `while case $1 in -*) true;; *) false;; esac; do
	case $1 in --array=0-*) last=${1#*=0-}; last=${last%\%*};; --clusters=*) cluster=";far";; esac
	shift
done
if [ -e "$MOCK/busy" ] || [ $(($(wc -l <"$MOCK/queue") + last + 1)) -gt "${MOCK_SUBMIT_LIMIT:-99}" ]; then
	[ "$last" != 0 ] || rm -f "$MOCK/busy"
	echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
	exit 1
fi
for task in $(seq 0 "$last"); do
	SLURM_ARRAY_TASK_ID=$task sh "$@" >/dev/null 2>&1
	echo "7_$task" >>"$MOCK/queue"
done
[ -z "$MOCK_HIDE" ] || mv out/scenarios "$MOCK/hidden"
echo "7$cluster"`,
}

// mockCluster puts the stand-ins first on the PATH, and returns their folder.
func (f *sweepFixture) mockCluster(t *testing.T, environment ...string) string {
	dir := t.TempDir()
	for name, script := range mockSlurm {
		f.check(os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\necho \"$*\" >>\"$0.log\"\n"+script+"\n"), 0o700))
	}
	f.check(os.WriteFile(filepath.Join(dir, "queue"), nil, 0o600))
	f.check(os.RemoveAll(filepath.Join(f.dir, "out")))
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	t.Setenv("MOCK", dir)
	for pair := range slices.Chunk(environment, 2) {
		t.Setenv(pair[0], pair[1])
	}
	return dir
}

func TestMockSlurm(t *testing.T) {
	fixture := newSweepFixture(t)
	run := func(name string, environment []string, test func(f *sweepFixture, mock string, calls func(program string) string)) {
		t.Run(name, func(t *testing.T) {
			f := *fixture
			f.T = t
			mock := f.mockCluster(t, environment...)
			test(&f, mock, func(program string) string {
				log, err := os.ReadFile(filepath.Join(mock, program+".log"))
				f.check(err)
				return string(log)
			})
		})
	}
	run("a limit on submitted jobs", []string{"MOCK_SUBMIT_LIMIT", "5"}, func(f *sweepFixture, mock string, _ func(string) string) {
		f.check(os.WriteFile(filepath.Join(mock, "busy"), nil, 0o600))
		if printed := f.run(0, "out", "--executor", "slurm", "--retries", "0"); !strings.Contains(printed, "waiting for other jobs") {
			f.Errorf("want a wait for room:\n%s", printed)
		}
		f.complete("out")
	})
	run("a limit without waiting", []string{"MOCK_SUBMIT_LIMIT", "3"}, func(f *sweepFixture, _ string, _ func(string) string) {
		if printed := f.run(0, "out", "--executor", "slurm", "--no-wait"); f.whole("out") != 3 || !strings.Contains(printed, "6 scenarios are not submitted") {
			f.Errorf("want the queue filled, and the rest named:\n%s", printed)
		}
	})
	run("a throttle on other clusters", []string{"MOCK_ARRAY_SIZE", "5"}, func(f *sweepFixture, _ string, calls func(string) string) {
		f.finishes("out", "--executor", "slurm", "--sbatch-arg=--array=%2", "--sbatch-arg=-M", "--sbatch-arg=far,near")
		for program, want := range map[string]string{
			"sbatch":   `^.* --clusters=far,near .*--array=0-4%2 .*\n.*--dependency=afterany:7 --clusters=far .*--array=0-3%2 .*\n$`,
			"squeue":   `^(--clusters=far,near .*\n)+$`,
			"scontrol": `^--clusters=far show config\n--clusters=near show config\n$`,
		} {
			if !regexp.MustCompile(want).MatchString(calls(program)) {
				f.Errorf("%s was called with\n%s", program, calls(program))
			}
		}
	})
	run("the user's array", nil, func(f *sweepFixture, _ string, calls func(string) string) {
		f.run(exitFailure, "out", "--executor", "slurm", "--sbatch-arg=-a1-5:2,8")
		if strings.Count(f.read("out", "scenarios.csv"), ",pending,") != 5 || !strings.HasSuffix(calls("sbatch"), "task.sh 1 3 5 8\n") {
			f.Errorf("sbatch was called with\n%s", calls("sbatch"))
		}
		f.run(exitBadInput, "out", "--executor", "slurm", "--sbatch-arg=--array=5-1")
	})
	run("results that show late", []string{"MOCK_HIDE", "1"}, func(f *sweepFixture, _ string, calls func(string) string) {
		if f.finishes("out", "--executor", "slurm"); strings.Count(calls("sbatch"), "\n") != 1 {
			f.Errorf("finished tasks were submitted again:\n%s", calls("sbatch"))
		}
	})
	run("a held schedule", nil, func(f *sweepFixture, _ string, _ func(string) string) {
		f.check(os.WriteFile(filepath.Join(f.dir, "it's held.csv"), []byte("x,y,z,period\n0,0,40,1\n10,0,40,2\n"), 0o600))
		f.run(0, "local", "--hold", "it's held.csv")
		f.run(0, "out", "--hold", "it's held.csv", "--executor", "slurm", "--retries", "0")
		for _, name := range []string{"scenarios.csv", "percentiles.csv"} {
			if got, want := f.read("out", name), f.read("local", name); got != want || strings.Count(f.read("out", "scenarios.csv"), ",broken,") != 3 {
				f.Errorf("the cluster's %s is\n%s\nand this machine's\n%s", name, got, want)
			}
		}
	})
	run("the CPUs of a task", nil, func(f *sweepFixture, mock string, _ func(string) string) {
		f.run(0, "out", "--executor", "slurm", "--no-wait", "--sbatch-arg=--array=0")
		script := filepath.Join(mock, "echo.sh")
		f.check(os.WriteFile(script, []byte(strings.Replace(f.read("out", "slurm", "task.sh"), "exec ", "echo ", 1)), 0o600))
		for perTask, want := range map[string]string{"": "--threads=6 ", "2": "--threads=2 "} {
			task := exec.Command("sh", script, "0")
			task.Env = []string{"SLURM_ARRAY_TASK_ID=0", "SLURM_CPUS_ON_NODE=6", "SLURM_CPUS_PER_TASK=" + perTask}
			if out, err := task.Output(); !strings.Contains(string(out), want) {
				f.Errorf("got %s (%v), want %s", out, err, want)
			}
		}
	})
}
