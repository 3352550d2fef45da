package sweep

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// batchScript takes scenario indices as its arguments, so that array indices
// start at 0 and stay under the cluster's limit, however large the sweep.
// No scenario's name or settings appear in it. Slurm sets SLURM_CPUS_PER_TASK
// only with --cpus-per-task; without it the task has the CPUs of its allocation.
const batchScript = `#!/bin/sh
# Written by pitplan sweep. Task N runs the scenario whose index is argument N.
shift "$SLURM_ARRAY_TASK_ID"
exec %s --threads="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" --index="$1"
`

func (c *cluster) writeScript() (string, error) {
	words, err := c.taskCommand()
	if err != nil {
		return "", err
	}
	for i, word := range words {
		words[i] = shellQuote(word)
	}
	path := filepath.Join(c.dir, slurmDir, "task.sh")
	return path, c.store.guard.WriteBytes(path, fmt.Appendf(nil, batchScript, strings.Join(words, " ")))
}

// taskCommand opens this same sweep from any working directory.
func (c *cluster) taskCommand() ([]string, error) {
	plan, err := filepath.Abs(c.Plan)
	if err != nil {
		return nil, err
	}
	words := []string{c.Program, "sweep", plan, "--out=" + c.dir}
	for _, flag := range [][2]string{{"--prec=", c.Prec}, {"--hold=", c.Hold}} {
		if flag[1] == "" {
			continue
		}
		path, err := filepath.Abs(flag[1])
		if err != nil {
			return nil, err
		}
		words = append(words, flag[0]+path)
	}
	for _, set := range c.Set {
		words = append(words, "--set="+set)
	}
	for _, format := range c.Formats {
		words = append(words, "--format="+string(format))
	}
	return words, nil
}

// shellQuote returns the text as one word in which a POSIX shell expands nothing.
func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// sbatchArgs puts the user's options after the defaults, and before those that the sweep relies on.
// previous is what sbatch printed for the array before, if any: its job, and after ";" its cluster.
func (c *cluster) sbatchArgs(script string, array []*scenario, previous string) []string {
	args := []string{"--output=" + strings.ReplaceAll(filepath.Dir(script), "%", "%%") + "/%A_%a.log"}
	if c.Budget.Threads > 0 {
		args = append(args, fmt.Sprintf("--cpus-per-task=%d", c.Budget.Threads))
	}
	if c.Budget.Memory > 0 {
		args = append(args, fmt.Sprintf("--mem=%dM", (c.Budget.Memory-1)>>20+1))
	}
	indices, clusters := fmt.Sprintf("--array=0-%d", len(array)-1), c.clusters
	if c.throttle > 0 {
		indices += fmt.Sprintf("%%%d", c.throttle)
		// Slurm throttles each array by itself, so they run one after another.
		if job, name, _ := strings.Cut(previous, ";"); job != "" {
			if args = append(args, "--dependency=afterany:"+job); clusters != "" {
				clusters = cmp.Or(name, clusters)
			}
		}
	}
	args = append(args, onClusters(clusters, c.others...)...)
	args = append(args, "--parsable", "--job-name="+c.jobName, indices, script)
	for _, sc := range array {
		args = append(args, strconv.Itoa(sc.index))
	}
	return args
}
