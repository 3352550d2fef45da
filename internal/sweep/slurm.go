package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pitplan/pitplan/internal/fault"
)

// Slurm says how to run a sweep as Slurm job arrays.
type Slurm struct {
	// Program is pitplan, at a path that the nodes can reach.
	Program string
	// Budget is for each task. Zeros leave the choice to the cluster.
	Budget Budget
	// Args go to sbatch, such as --partition=long.
	Args []string
	// Retries is how often a lost task is submitted again.
	Retries int
	// Wait is false to return once the tasks are submitted.
	Wait bool
	// LostAfter is how long a result may take to show once its task has left the queue. Zero is DefaultLostAfter.
	LostAfter time.Duration
}

// DefaultLostAfter is how long an NFS client may cache that a file does not exist (acdirmax).
const DefaultLostAfter = time.Minute

const (
	slurmDir = "slurm"
	// largestArray keeps sbatch's command line short on a cluster that allows huge arrays.
	largestArray = 10_000
	firstPoll    = time.Second
	slowestPoll  = 30 * time.Second
	// queueAttempts rides out a restart of the controller.
	queueAttempts = 6
)

// cluster is a sweep's dealings with Slurm. It keeps no list of jobs, which a
// kill could leave wrong: the sweep's tasks are those in the queue under its job
// name, and a task is lost if it has left the queue and there is no result.
type cluster struct {
	*Sweep
	Slurm
	request
	dir, jobName string
	attempts     map[*scenario]int
	// sent holds the scenarios that the tasks being awaited may be running.
	sent []*scenario
}

// RunSlurm submits the pending scenarios. If tasks of an earlier call are still
// queued, it submits nothing until they have ended.
func (s *Sweep) RunSlurm(ctx context.Context, slurm Slurm) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return fault.Key("", "--executor", "sbatch is not on the PATH").Fixf("run this on a Slurm login node, or use --executor local")
	}
	asked, err := parseRequest(slurm.Args)
	if err != nil {
		return err
	}
	slurm.LostAfter = cmp.Or(slurm.LostAfter, DefaultLostAfter)
	if pending, err := s.prepare(); len(pending) == 0 || err != nil {
		return err
	}
	dir, err := filepath.Abs(s.Dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return err
	}
	if strings.Contains(dir, `\`) {
		return fault.Key("", "--out", "Slurm cannot write logs under %s, which holds a backslash", dir).Fixf("choose another folder")
	}
	c := &cluster{Sweep: s, Slurm: slurm, request: asked, dir: dir, attempts: map[*scenario]int{}}
	c.jobName = fmt.Sprintf("pitplan-%.6x", sha256.Sum256([]byte(dir)))
	err = c.run(ctx)
	if ctx.Err() != nil {
		s.Log.Warn().Msg("submitted tasks go on; stop them with: scancel " + strings.Join(onClusters(c.clusters, "--name="+c.jobName), " "))
		return ctx.Err()
	}
	return err
}

// missing returns the pending scenarios that the user's --array leaves in.
func (c *cluster) missing() []*scenario {
	return slices.DeleteFunc(c.pending(), func(sc *scenario) bool { return !c.includes(sc.index) })
}

func (c *cluster) run(ctx context.Context) error {
	if left := len(c.pending()) - len(c.missing()); left > 0 {
		c.Log.Warn().Msgf("--array leaves out %d scenarios that have no result; --list shows their indices", left)
	}
	if len(c.missing()) == 0 {
		return nil
	}
	queued, err := c.queued(ctx)
	if err != nil {
		return err
	}
	if queued > 0 {
		c.sent = c.missing()
		c.Log.Info().Int("tasks", queued).Str("job_name", c.jobName).Msg("earlier tasks are still in the queue")
	} else if err := c.submit(ctx); err != nil {
		return err
	}
	for c.Wait {
		if err := c.await(ctx); err != nil || len(c.missing()) == 0 {
			return err
		}
		if err := c.submit(ctx); err != nil {
			return err
		}
	}
	return nil
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

// await gathers results until the sweep's tasks have left the queue, and their results have shown or are overdue.
func (c *cluster) await(ctx context.Context) error {
	failures := 0
	var overdue time.Time // zero while tasks are queued
	for pause := firstPoll; ; pause = min(pause+pause/8, slowestPoll) {
		if err := sleep(ctx, pause); err != nil {
			return err
		}
		queued, err := c.queued(ctx)
		if err != nil {
			if failures++; failures == queueAttempts || ctx.Err() != nil {
				return err
			}
			c.Log.Warn().Msg(err.Error())
			pause = min(2*pause, slowestPoll)
			continue
		}
		failures = 0
		looked := time.Now()
		c.report(queued-c.active, nil)
		for _, sc := range c.pending() {
			if outcome, ok := c.store.load(sc); ok {
				sc.outcome = outcome
				c.report(0, sc)
			}
		}
		c.sent = slices.DeleteFunc(c.sent, func(sc *scenario) bool { return sc.outcome.Status != Pending })
		switch {
		case queued > 0:
			overdue = time.Time{}
		case len(c.sent) == 0, !overdue.IsZero() && looked.After(overdue):
			return nil
		case overdue.IsZero():
			overdue, pause = time.Now().Add(c.LostAfter), firstPoll
			c.Log.Info().Int("scenarios", len(c.sent)).Msgf("the queue is empty; a shared disk may take %v to show the last results", c.LostAfter)
		}
	}
}

func (c *cluster) queued(ctx context.Context) (tasks int, err error) {
	out, err := callSlurm(ctx, "squeue", onClusters(c.clusters, "--all", "--array", "--noheader", "--format=%i", "--name="+c.jobName)...)
	for line := range strings.Lines(out) {
		// Each cluster's part is headed by its name, --noheader or not.
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "CLUSTER:") {
			tasks++
		}
	}
	return tasks, err
}

// due returns the missing scenarios that have attempts left.
func (c *cluster) due() (due []*scenario, err error) {
	for _, sc := range c.missing() {
		if err := c.checkUnchanged(sc); err != nil {
			return nil, err
		}
		if c.attempts[sc] <= c.Retries {
			due = append(due, sc)
		}
	}
	if len(due) == 0 {
		return nil, fmt.Errorf("the tasks of %d scenarios ended without a result; see their logs in %s", len(c.missing()), filepath.Join(c.Dir, slurmDir))
	}
	return due, nil
}

var (
	// tooMany matches sbatch's refusals that a smaller array may escape. A limit on submitted
	// jobs counts each task, and refuses the whole array. Older releases do not say which limit it was.
	tooMany = regexp.MustCompile(`(?i)(Max|Grp)SubmitJob|job submit limit|Invalid job array specification`)
	// queueFull matches those that end once the user's other jobs do.
	queueFull = regexp.MustCompile(`(?i)(Max|Grp)SubmitJob`)
)

// submit sends as many of the scenarios that are due as the cluster takes, halving an array that it refuses.
func (c *cluster) submit(ctx context.Context) error {
	due, err := c.due()
	if err != nil {
		return err
	}
	largest, err := c.arraySize(ctx)
	if err != nil {
		return err
	}
	script, err := c.writeScript()
	if err != nil {
		return err
	}
	c.sent = nil
	var previous string
	for size, pause := largest, firstPoll; len(due) > 0; {
		array := due[:min(size, len(due))]
		out, err := callSlurm(ctx, "sbatch", c.sbatchArgs(script, array, previous)...)
		switch {
		case err == nil:
			previous, due = strings.TrimSpace(out), due[len(array):]
			c.noteSubmitted(array, previous)
		case len(array) > 1 && tooMany.MatchString(err.Error()):
			size = len(array) / 2
		case c.sent != nil && c.Wait:
			c.Log.Warn().Msgf("%v; the other %d will be submitted when the queued tasks end", err, len(due))
			return nil
		case c.sent != nil && tooMany.MatchString(err.Error()):
			c.Log.Warn().Msgf("%v; %d scenarios are not submitted, so repeat this when the queued tasks have ended", err, len(due))
			return nil
		case c.Wait && queueFull.MatchString(err.Error()):
			if pause == firstPoll {
				c.Log.Warn().Msgf("%v; waiting for other jobs to make room", err)
			}
			if err := sleep(ctx, pause); err != nil {
				return err
			}
			size, pause = largest, min(2*pause, slowestPoll)
		default:
			return err
		}
	}
	return nil
}

func (c *cluster) noteSubmitted(array []*scenario, job string) {
	for _, sc := range array {
		if c.attempts[sc]++; c.attempts[sc] > 1 {
			c.Log.Warn().Int("index", sc.index).Msg("a task ended without a result, and is submitted again")
		}
	}
	c.sent = append(c.sent, array...)
	c.Log.Info().Str("job", job).Str("job_name", c.jobName).Int("tasks", len(array)).Msg("submitted")
}

// arraySize returns the least limit of the clusters. scontrol asks one at a time, and knows no "all".
func (c *cluster) arraySize(ctx context.Context) (int, error) {
	var settings strings.Builder
	for name := range strings.SplitSeq(c.clusters, ",") {
		if name == "all" {
			name = ""
		}
		out, err := callSlurm(ctx, "scontrol", onClusters(name, "show", "config")...)
		if err != nil {
			return 0, err
		}
		settings.WriteString(out + "\n")
	}
	return arrayLimit(settings.String())
}

// arrayLimit finds the most tasks that one array may have in what "scontrol show config" prints.
func arrayLimit(settings string) (int, error) {
	limit := largestArray
	for _, match := range regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks) *= *(\d+)`).FindAllStringSubmatch(settings, -1) {
		if size, err := strconv.Atoi(match[1]); err == nil {
			limit = min(limit, size)
		}
	}
	if limit == 0 {
		return 0, errors.New("this cluster allows no job arrays; run the sweep inside one job, with --executor local")
	}
	return limit, nil
}

// callSlurm runs one of Slurm's commands, without a shell.
func callSlurm(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	// A user's squeue filters would hide tasks, which would then count as lost.
	// The clusters come as an option, since scontrol refuses a list of them.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SLURM_CLUSTERS=")
	})
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(strings.Join(strings.Fields(string(exit.Stderr)), " "))
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return string(out), nil
}
