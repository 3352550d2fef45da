package memory

import (
	"testing"
	"testing/fstest"
)

func TestSystemLimit(t *testing.T) {
	const gib = 1 << 30
	for name, c := range map[string]struct {
		files       map[string]string
		bytes, swap int64
	}{
		"machine": {nil, 16 * gib, 2 * gib},
		"version 2, in a parent": {map[string]string{
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max": "500\n", "sys/fs/cgroup/job/memory.swap.max": "0\n",
		}, 500, 0},
		"version 1": {map[string]string{
			"proc/self/cgroup": "5:cpu:/other\n4:memory:/old\n", "sys/fs/cgroup/memory/other/memory.limit_in_bytes": "1\n",
			"sys/fs/cgroup/memory/old/memory.limit_in_bytes": "700\n", "sys/fs/cgroup/memory/old/memory.memsw.limit_in_bytes": "900\n",
		}, 700, 200},
		"address space": {map[string]string{
			"proc/self/limits": "Max data size  unlimited  unlimited  bytes\nMax address space  4294967296  unlimited  bytes\n",
			"proc/self/status": "VmSize:\t 2097152 kB\n",
		}, 3*gib + heapArena, 0},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("SwapTotal:  2097152 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := systemLimit(root, 16*gib, gib); got.Bytes != c.bytes || got.Swap != c.swap {
			t.Errorf("%s: got %+v, want %d and %d of swap", name, got, c.bytes, c.swap)
		}
	}
}
