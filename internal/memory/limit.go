// Package memory estimates what a run needs, and refuses one that cannot fit before it takes any.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	machine "github.com/pbnjay/memory"

	"github.com/pitplan/pitplan/internal/fault"
)

// Override is the environment variable that replaces the limit with a size, or lifts it with "off".
const Override = "PITPLAN_MEMORY"

// Limit is how much memory this process can have.
type Limit struct {
	// Bytes is what it can hold without swapping, and Swap what it can have beyond that.
	Bytes, Swap int64
	// Source completes "... allows".
	Source string
}

// unlimited is larger than any memory, with room left for sums.
const unlimited = math.MaxInt64 / 4

// Available returns the tightest of the machine's, the container's and the process's own limits.
func Available() (Limit, error) {
	text := os.Getenv(Override)
	switch bytes, err := humanize.ParseBytes(text); {
	case text == "":
		return systemLimit(os.DirFS("/"), int64(machine.TotalMemory()), mappedByGo()), nil
	case text == "off":
		return Limit{Bytes: unlimited, Source: Override}, nil
	case err != nil || bytes < 1e6 || bytes > unlimited:
		return Limit{}, fault.Key("", Override, "%q is not a size of 1MB or more", text).Fixf("write it with a unit, such as 8GiB, or write off")
	default:
		return Limit{Bytes: int64(bytes), Source: Override}, nil
	}
}

// Known reports whether there is any limit to speak of.
func (l Limit) Known() bool { return l.Bytes < unlimited }

func mappedByGo() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// systemLimit reads Linux's limits from below the root. Other systems grow their swap as they need, so it counts as large.
func systemLimit(root fs.FS, physical, mapped int64) Limit {
	limit := Limit{Bytes: unlimited, Swap: 3 * physical, Source: "this machine"}
	if physical > 0 {
		limit.Bytes = physical
	}
	if swap, ok := numberAfter(root, "proc/meminfo", "SwapTotal:"); ok {
		limit.Swap = swap << 10
	}
	if bytes, ok := cgroupLimit(root, "memory.max", "memory.limit_in_bytes"); ok && bytes < limit.Bytes {
		limit.Bytes, limit.Source = bytes, "the container or batch job"
	}
	if swap, ok := cgroupLimit(root, "memory.swap.max", ""); ok {
		limit.Swap = min(limit.Swap, swap)
	}
	ceiling := limit.Bytes + limit.Swap
	if both, ok := cgroupLimit(root, "", "memory.memsw.limit_in_bytes"); ok {
		ceiling = min(ceiling, both)
	}
	for _, own := range []struct{ limit, use, source string }{
		{"Max address space", "VmSize:", "the address-space limit (ulimit -v)"}, {"Max data size", "VmData:", "the data limit (ulimit -d)"},
	} {
		bytes, ok := numberAfter(root, "proc/self/limits", own.limit)
		if !ok {
			continue
		}
		// The runtime and the C library reserve over a GiB of addresses that never hold data.
		used, _ := numberAfter(root, "proc/self/status", own.use)
		bytes = max(bytes-max(used<<10-mapped-heapArena, 0), 0)
		if ceiling = min(ceiling, bytes); bytes < limit.Bytes {
			limit.Bytes, limit.Source = bytes, own.source
		}
	}
	limit.Swap = max(ceiling-limit.Bytes, 0)
	return limit
}

// heapArena is how much address space Go reserves for its heap ahead of need.
const heapArena = 64 << 20

// cgroupLimit returns the least number in a file, named for versions 2 and 1, of the process's control groups and their parents.
func cgroupLimit(root fs.FS, v2, v1 string) (limit int64, found bool) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	limit = unlimited
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount, name := "sys/fs/cgroup", v2
		if strings.Contains(fields[1], "memory") {
			mount, name = "sys/fs/cgroup/memory", v1
		} else if fields[1] != "" {
			continue
		}
		for dir := path.Join("/", fields[2]); name != ""; dir = path.Dir(dir) {
			if bytes, ok := numberAfter(root, path.Join(mount, dir, name), ""); ok {
				limit = min(limit, bytes)
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit, limit < unlimited
}

// numberAfter returns the number that follows a label at the start of a line.
func numberAfter(root fs.FS, file, label string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		rest, labelled := strings.CutPrefix(line, label)
		if words := strings.Fields(rest); labelled && len(words) > 0 {
			number, err := strconv.ParseInt(words[0], 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}

// ShortError refuses work that cannot fit.
type ShortError struct {
	// Work says what is too large, and Smaller how to make it less so.
	Work, Smaller string
	Need          int64
	Limit         Limit
}

func (e *ShortError) Error() string {
	return fmt.Sprintf("not enough memory: %s needs at least %s, and %s leaves %s; %s, or allow more memory (%s=off tries anyway)",
		e.Work, Size(e.Need), e.Limit.Source, Size(e.Limit.Bytes+e.Limit.Swap), e.Smaller, Override)
}

// Size writes a number of bytes for a person.
func Size(bytes int64) string { return humanize.IBytes(uint64(bytes)) }

// Admit returns a *ShortError if the work is sure not to fit.
func (l Limit) Admit(need Need) error {
	if need.Least > l.Bytes+l.Swap {
		return &ShortError{Work: need.work, Smaller: need.smaller, Need: need.Least, Limit: l}
	}
	return nil
}

// Doubt returns a warning if the work may not fit, and else nothing.
func (l Limit) Doubt(need Need) string {
	if need.Likely <= l.Bytes {
		return ""
	}
	return fmt.Sprintf("memory may run out: %s needs %s to %s, and %s leaves %s", need.work, Size(need.Least), Size(need.Likely), l.Source, Size(l.Bytes))
}
