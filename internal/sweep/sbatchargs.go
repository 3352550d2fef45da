package sweep

// The user's options for sbatch that the sweep itself must know of.

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

// request is what the user asked of sbatch.
type request struct {
	others   []string // every option but --array and --clusters
	clusters string
	ranges   []indexRange // the scenarios to run; nil is all
	throttle int          // the most tasks at once; 0 is no limit
}

type indexRange struct{ first, last, step int }

var arrayRange = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?$`)

func parseRequest(args []string) (request, error) {
	var r request
	var array string
	args, array = takeOption(args, "-a", "--ar", "--array")
	r.others, r.clusters = takeOption(args, "-M", "--cluster", "--clusters")
	r.clusters = cmp.Or(r.clusters, os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	array = cmp.Or(array, os.Getenv("SBATCH_ARRAY_INX"))
	bad := fault.Key("", "--sbatch-arg", "--array=%s is not a list of scenarios or a throttle", array).
		Fixf("write --array=%%8 to run eight at a time, or --array=0-99,120%%8 to run only those indices")
	indices, throttle, throttled := strings.Cut(array, "%")
	if throttled {
		var err error
		if r.throttle, err = strconv.Atoi(throttle); err != nil || r.throttle < 0 {
			return r, bad
		}
	}
	for part := range strings.FieldsFuncSeq(strings.Trim(indices, "[]"), func(c rune) bool { return c == ',' }) {
		match := arrayRange.FindStringSubmatch(part)
		if match == nil {
			return r, bad
		}
		first, _ := strconv.Atoi(match[1])
		last, _ := strconv.Atoi(cmp.Or(match[2], match[1]))
		step, _ := strconv.Atoi(cmp.Or(match[3], "1"))
		if last < first {
			return r, bad
		}
		r.ranges = append(r.ranges, indexRange{first, last, step})
	}
	return r, nil
}

// takeOption removes an option in any form that getopt accepts, down to its shortest abbreviation, and returns its last value.
func takeOption(args []string, short, shortest, long string) (rest []string, value string) {
	for i := 0; i < len(args); i++ {
		name, given, joined := strings.Cut(args[i], "=")
		if strings.HasPrefix(args[i], short) {
			given = strings.TrimSpace(args[i][len(short):])
			joined = given != ""
		} else if !strings.HasPrefix(name, shortest) || !strings.HasPrefix(long, name) {
			rest = append(rest, args[i])
			continue
		}
		if value = given; !joined && i+1 < len(args) {
			i++
			value = args[i]
		}
	}
	return rest, value
}

func (r request) includes(index int) bool {
	return r.ranges == nil || slices.ContainsFunc(r.ranges, func(x indexRange) bool {
		return index >= x.first && index <= x.last && (index-x.first)%x.step == 0
	})
}

// onClusters puts before a command's arguments the option that sends it to the clusters, if any are named.
func onClusters(clusters string, args ...string) []string {
	if clusters == "" {
		return args
	}
	return append([]string{"--clusters=" + clusters}, args...)
}
