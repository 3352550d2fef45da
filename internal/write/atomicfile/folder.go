package atomicfile

// Problem: replace a result of several files in a folder that also holds other
// people's, so that a failure, a kill or a second writer at any moment leaves
// one result, whole.
//
// The new files are first completed in a hidden draft, under the folder's lock.
// They then take their place in one step (exchange_linux.go), or else by a
// series of renames that a later run can finish (journal.go).
//
// Invariants: nothing of the old result moves until the new one is complete; a
// file that belongs to neither is never removed; a draft that the holder of the
// lock finds is a dead run's.

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/pitplan/pitplan/internal/fault"
)

// Folder is a folder in which a set of files is replaced as one. Names are relative to it.
type Folder struct {
	Dir   string
	Guard Guard
	// Summary names the file that vouches for the others, if there is one. It is the first to go and the last to come.
	Summary string
	// Earlier, if not nil, lists the files of the old result. They go, inputs excepted, even if no new file takes their place.
	Earlier func() []string
	// InPlace forbids exchanging the folder, as other processes may start to write below it without its lock.
	InPlace bool
	// Costly asks for files that cannot be written at all to be tried in the system's temporary folder.
	Costly bool
}

// KeptError says that a result could not take its place, and where it is instead.
type KeptError struct {
	Cause error
	Dir   string
}

func (e *KeptError) Error() string {
	return fmt.Sprintf("%v; this run's files are kept in %s", e.Cause, e.Dir)
}

func (e *KeptError) Unwrap() error { return e.Cause }

// UnlockedWork names a subfolder for drafts that are written without the lock. A folder that has one is never exchanged.
const UnlockedWork = ".work"

const workPrefix = ".pitplan-"

var (
	workName  = regexp.MustCompile(`^\.pitplan-[A-Z2-7]{12}$`)
	draftName = regexp.MustCompile(`^\.[A-Z2-7]{12}\.tmp$`)
)

// abandonedAfter is how long a lone file's draft may lie untouched. Its writer holds no lock that would show it alive.
const abandonedAfter = 10 * time.Second

func uniqueName() string { return rand.Text()[:12] }

// Prepare makes the folder, clears up after killed runs, and fails now if the named files could not go there later.
func (f Folder) Prepare(names ...string) error {
	if err := f.Guard.Check(f.paths(names)...); err != nil {
		return err
	}
	return f.locked(func(work string, _ bool) error {
		_ = os.RemoveAll(work)
		return f.checkReplaceable(f.outgoing(names))
	})
}

// Replace has fill write the new files into an empty draft folder, and then puts them in place of the
// old ones. After a failure the old ones are still there, and a *KeptError tells where the new ones are.
func (f Folder) Replace(fill func(draft string) error) error {
	complete := false
	err := f.locked(func(work string, mayExchange bool) error {
		draft := filepath.Join(work, newDir)
		if err := fill(draft); err != nil {
			_ = os.RemoveAll(work)
			return err
		}
		complete = true
		if err := f.commit(work, mayExchange); err != nil {
			return f.keep(work, err)
		}
		_ = os.RemoveAll(work)
		return nil
	})
	if err == nil || complete || !f.Costly || fault.Is(err) || errors.Is(err, context.Canceled) {
		return err
	}
	if spare, failed := os.MkdirTemp("", "pitplan-unsaved-"); failed == nil {
		if fill(spare) == nil {
			return &KeptError{err, spare}
		}
		_ = os.RemoveAll(spare)
	}
	return err
}

// locked runs the job under the folder's lock, with a new work folder that holds an empty draft.
func (f Folder) locked(job func(work string, mayExchange bool) error) error {
	if info, err := os.Stat(f.Dir); err == nil && !info.IsDir() {
		return fault.Key("", "--out", "%s is a file", f.Dir).Fixf("name a folder")
	}
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the output folder: %w", err)
	}
	unlock, native, err := lock(f.Dir)
	if err != nil {
		return fmt.Errorf("cannot write in the output folder: %w", err)
	}
	defer unlock()
	if err := f.tidy(); err != nil {
		return err
	}
	work := filepath.Join(f.Dir, workPrefix+uniqueName())
	if err := os.MkdirAll(filepath.Join(work, newDir), 0o777); err != nil {
		_ = os.Remove(work)
		return fmt.Errorf("cannot write in the output folder: %w", err)
	}
	return job(work, native && !f.InPlace)
}

func (f Folder) commit(work string, mayExchange bool) error {
	incoming, err := filesIn(filepath.Join(work, newDir))
	if err != nil {
		return err
	}
	if err := f.Guard.Check(f.paths(incoming)...); err != nil {
		return err
	}
	j := journal{Summary: f.Summary, Outgoing: f.outgoing(incoming)}
	if err := f.checkReplaceable(j.Outgoing); err != nil {
		return err
	}
	if mayExchange && exchangeFolder(f.Dir, work, j.Outgoing) {
		return nil
	}
	return j.run(f.Dir, work)
}

// keep gives a complete draft that could not take its place a name that the user can find.
func (f Folder) keep(work string, cause error) error {
	if exists(filepath.Join(work, journalFile)) {
		return fmt.Errorf("%w; both results are kept in %s, and the next run into this folder finishes the change", cause, work)
	}
	draft := filepath.Join(work, newDir)
	kept := filepath.Join(f.Dir, "unsaved-"+time.Now().Format("20060102-150405-")+uniqueName()[:4])
	if os.Rename(draft, kept) != nil {
		return &KeptError{cause, draft + " until the next run"}
	}
	_ = os.RemoveAll(work)
	return &KeptError{cause, kept}
}

// outgoing lists the names that the new files clear: their own, and the old result's.
func (f Folder) outgoing(incoming []string) []string {
	names := slices.Clone(incoming)
	if f.Earlier != nil {
		for _, name := range f.Earlier() {
			path := filepath.Join(f.Dir, name)
			if info, err := os.Lstat(path); err == nil && !info.IsDir() && filepath.IsLocal(name) && f.Guard.Check(path) == nil {
				names = append(names, filepath.FromSlash(name))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// tidy finishes or removes what killed runs left.
func (f Folder) tidy() error {
	clearExchanges(f.Dir)
	entries, _ := os.ReadDir(f.Dir)
	for _, entry := range entries {
		path := filepath.Join(f.Dir, entry.Name())
		switch {
		case workName.MatchString(entry.Name()):
			if err := f.resume(path); err != nil {
				return fmt.Errorf("cannot finish the write that a killed run left in %s: %w", path, err)
			}
			_ = os.RemoveAll(path)
		case draftName.MatchString(entry.Name()) && untouchedFor(path, abandonedAfter):
			_ = f.Guard.Remove(path)
		}
	}
	return nil
}

func (f Folder) paths(names []string) []string {
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = filepath.Join(f.Dir, name)
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func untouchedFor(path string, age time.Duration) bool {
	info, err := os.Lstat(path)
	return err == nil && time.Since(info.ModTime()) > age
}

// filesIn names everything below the folder but folders.
func filesIn(dir string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, filepath.FromSlash(name))
		}
		return err
	})
	return names, err
}

// syncFolder makes a folder's entries outlast a power cut, on the systems that can.
func syncFolder(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = file.Sync()
		_ = file.Close()
	}
}
