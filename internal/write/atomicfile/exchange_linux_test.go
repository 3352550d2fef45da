package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestWhatIsSavedDuringAnExchangeSurvivesEvenAKill(t *testing.T) {
	saved, realExchange := files{"notes": "edited", "fresh/file": "added"}, exchange
	for _, kill := range []string{"never", "before", "after"} {
		f := usedFolder(t, false)
		stub(t, &exchange, func(a, b string) error {
			must(t, saved.write(f.Dir))
			if kill == "before" {
				panic("killed")
			}
			if must(t, realExchange(a, b)); kill == "after" {
				panic("killed")
			}
			return nil
		})
		if killed(func() { must(t, f.Replace(newResult.write)) }) != (kill != "never") {
			t.Fatalf("kill %s: there was no exchange", kill)
		}
		must(t, f.Prepare())
		result := newResult
		if kill == "before" {
			result = oldResult
		}
		expect(t, f, result.with(usersOwn).with(saved))
	}
}

func TestAnExchangeKeepsModesAndLinks(t *testing.T) {
	f, mode := usedFolder(t, false), fs.ModeDir|fs.ModeSetgid|0o750
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Chmod(f.Dir, mode))
	must(t, os.Symlink(f.Dir, link))
	must(t, os.Symlink("notes", filepath.Join(f.Dir, "alias")))
	before, _ := os.Stat(f.Dir)
	linked := f
	linked.Dir = link
	must(t, linked.Replace(newResult.write))
	expect(t, f, newResult.with(usersOwn).with(files{"alias": "mine"}))
	after, _ := os.Stat(link)
	if target, _ := os.Readlink(filepath.Join(link, "alias")); os.SameFile(before, after) || after.Mode() != mode || target != "notes" {
		t.Errorf("the folder has mode %v, and its link leads to %q", after.Mode(), target)
	}
}

func TestAWorkingDirectoryIsNotLeftBehind(t *testing.T) {
	f := usedFolder(t, false)
	t.Chdir(filepath.Join(f.Dir, "surfaces"))
	must(t, f.Replace(newResult.write))
	if data, err := os.ReadFile("1"); string(data) != "new" {
		t.Errorf("from within, the file holds %q (%v)", data, err)
	}
}

func TestAnImmutableFileIsFoundBeforehand(t *testing.T) {
	const immutable = 0x10 // FS_IMMUTABLE_FL
	f := usedFolder(t, false)
	file, err := os.Open(filepath.Join(f.Dir, "table"))
	must(t, err)
	defer file.Close()
	flags, _ := unix.IoctlGetUint32(int(file.Fd()), unix.FS_IOC_GETFLAGS)
	set := func(flags uint32) error {
		return unix.IoctlSetPointerInt(int(file.Fd()), unix.FS_IOC_SETFLAGS, int(flags))
	}
	// Only root can lock a file, and only on some file systems. Any other can still be replaced.
	locked := set(flags|immutable) == nil
	defer func() { _ = set(flags) }()
	if err := f.Prepare("table"); locked != (err != nil) || locked && !strings.Contains(err.Error(), "locked against change") {
		t.Errorf("locked is %v, and the error %v", locked, err)
	}
}
