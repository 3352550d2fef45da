package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
)

func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestFailedWriteLeavesTheOldFileAlone(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	path := filepath.Join(dir, "a.txt")
	var guard atomicfile.Guard
	if err := guard.WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("disk full")
	err := guard.Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v, want the failure", err)
	}
	holds(t, path, "old")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %v, want only a.txt", entries)
	}
}

func TestGuardKnowsAnInputByAnyName(t *testing.T) {
	dir := t.TempDir()
	input := filepath.Join(dir, "model.csv")
	if err := os.WriteFile(input, []byte("model"), 0o600); err != nil {
		t.Fatal(err)
	}
	names := []string{input, dir + "/./model.csv"}
	if link := filepath.Join(t.TempDir(), "link"); os.Symlink(dir, link) == nil {
		names = append(names, filepath.Join(link, "model.csv"))
	}
	guard := atomicfile.Guard{input}
	for _, name := range names {
		if !fault.Is(guard.WriteBytes(name, nil)) || !fault.Is(guard.Remove(name)) {
			t.Errorf("%s is not guarded", name)
		}
	}
	holds(t, input, "model")
	if err := guard.Remove(filepath.Join(dir, "absent")); err != nil {
		t.Errorf("removing an absent file: %v", err)
	}
}
