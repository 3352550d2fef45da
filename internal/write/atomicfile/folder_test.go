package atomicfile

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

type files map[string]string

var (
	oldResult = files{"summary": "old", "table": "old", "surfaces/1": "old", "surfaces/2": "old"}
	newResult = files{"summary": "new", "table": "new", "surfaces/1": "new", "extra": "new"}
	usersOwn  = files{"notes": "mine", "surfaces/sketch": "mine", "more/deep/down": "mine"}
)

func (set files) write(dir string) error {
	for name, text := range set {
		if err := Guard(nil).WriteBytes(filepath.Join(dir, name), []byte(text)); err != nil {
			return err
		}
	}
	return nil
}

func (set files) with(other files) files {
	both := maps.Clone(set)
	maps.Copy(both, other)
	return both
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// read returns every file below the folder, hidden ones too.
func read(t *testing.T, dir string) files {
	t.Helper()
	names, err := filesIn(dir)
	must(t, err)
	found := files{}
	for _, name := range names {
		data, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		found[filepath.ToSlash(name)] = string(data)
	}
	return found
}

func expect(t *testing.T, f Folder, want files) {
	t.Helper()
	if got := read(t, f.Dir); !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(f.Dir)); len(entries) != 1 {
		t.Errorf("beside the folder are %v", entries)
	}
}

func usedFolder(t *testing.T, inPlace bool) Folder {
	f := Folder{Dir: filepath.Join(t.TempDir(), "out"), Summary: "summary", InPlace: inPlace}
	f.Earlier = func() []string { return []string{"summary", "table", "surfaces/1", "surfaces/2", "extra"} }
	must(t, oldResult.with(usersOwn).write(f.Dir))
	return f
}

func stub[T any](t *testing.T, variable *T, value T) (restore func()) {
	before := *variable
	*variable, restore = value, func() { *variable = before }
	t.Cleanup(restore)
	return restore
}

// killed runs a job that a stub ends with a panic, which skips all its clearing up.
func killed(job func()) (was bool) {
	defer func() { was = recover() != nil }()
	job()
	return false
}

func TestReplaceSparesOtherFilesAndClearsStaleOnes(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		f, stale := usedFolder(t, inPlace), ".ABCDEFGHIJKL.tmp"
		must(t, files{stale: "", ".pitplan-ABCDEFGHIJKL/new/table": "half"}.write(f.Dir))
		must(t, os.Chtimes(filepath.Join(f.Dir, stale), time.Unix(1, 0), time.Unix(1, 0)))
		must(t, f.Replace(newResult.write))
		expect(t, f, newResult.with(usersOwn))
	}
}

func TestAFailedDraftIsWrittenElsewhere(t *testing.T) {
	f := usedFolder(t, false)
	f.Costly = true
	t.Setenv("TMPDIR", t.TempDir())
	err := f.Replace(func(draft string) error {
		if err := newResult.write(draft); err != nil || !strings.HasPrefix(draft, f.Dir) {
			return err
		}
		return syscall.ENOSPC
	})
	if kept, ok := errors.AsType[*KeptError](err); !ok || !errors.Is(err, syscall.ENOSPC) || !maps.Equal(read(t, kept.Dir), newResult) {
		t.Errorf("got %v, want the new result kept", err)
	}
	expect(t, f, oldResult.with(usersOwn))
}

// renames is how many a journal makes from oldResult to newResult.
const renames = 4 + 1 + 4

func TestAFailureAtAnyRenameIsUndone(t *testing.T) {
	for step := range renames {
		f, count := usedFolder(t, true), 0
		stub(t, &rename, func(from, to string) error {
			if count++; count == step+1 {
				return syscall.EBUSY
			}
			return os.Rename(from, to)
		})
		kept, ok := errors.AsType[*KeptError](f.Replace(newResult.write))
		if !ok || !maps.Equal(read(t, kept.Dir), newResult) {
			t.Fatalf("step %d: got %v, want the new result kept", step, kept)
		}
		must(t, os.RemoveAll(kept.Dir))
		expect(t, f, oldResult.with(usersOwn))
	}
}

func TestAKillAtAnyRenameMixesNothingAndIsFinishedLater(t *testing.T) {
	for step := range renames {
		f, count := usedFolder(t, true), 0
		restore := stub(t, &rename, func(from, to string) error {
			if count++; count == step+1 {
				panic("killed")
			}
			return os.Rename(from, to)
		})
		if !killed(func() { _ = f.Replace(newResult.write) }) {
			t.Fatalf("step %d was never reached", step)
		}
		restore()
		seen, ages := read(t, f.Dir), map[string]bool{}
		for name := range oldResult.with(newResult) {
			ages[seen[name]] = true
		}
		if ages["old"] && ages["new"] || step > 0 && seen["summary"] != "" {
			t.Errorf("step %d leaves %v", step, seen)
		}
		must(t, f.Prepare())
		expect(t, f, newResult.with(usersOwn))
	}
}

func TestWritersNeverMix(t *testing.T) {
	for _, way := range []string{"exchange", "in place", "no locks"} {
		t.Run(way, func(t *testing.T) {
			if way == "no locks" {
				stub(t, &takeLock, func(*flock.Flock) error { return syscall.ENOLCK })
			}
			f := usedFolder(t, way == "in place")
			result := func(text string) files { return files{"summary": text, "table": text, "surfaces/1": text} }
			var writers sync.WaitGroup
			for i := range 12 {
				writers.Go(func() {
					if err := f.Replace(result(fmt.Sprint(i)).write); err != nil {
						t.Error(err)
					}
				})
			}
			writers.Wait()
			expect(t, f, result(read(t, f.Dir)["summary"]).with(usersOwn))
		})
	}
}

func TestADeadRunsLeaseLapses(t *testing.T) {
	stub(t, &takeLock, func(*flock.Flock) error { return syscall.ENOLCK })
	f := usedFolder(t, false)
	path := filepath.Join(f.Dir, leaseDir)
	must(t, errors.Join(os.Mkdir(path, 0o777), os.Chtimes(path, time.Unix(1, 0), time.Unix(1, 0))))
	must(t, f.Replace(newResult.write))
	expect(t, f, newResult.with(usersOwn))
}
