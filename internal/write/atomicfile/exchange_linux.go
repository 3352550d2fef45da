package atomicfile

// A folder changes in one step when a twin is built beside it, of hard links to
// the new files and to all that stays, and the two are exchanged.
//
// Invariant: only a file that the inventory knows is ever deleted. Any other was
// saved into the old folder while the twin was being built, and is moved across.
//
// Reference: rename(2), RENAME_EXCHANGE.

import (
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	twinDir       = "twin"
	inventoryFile = "inventory"

	// mostEntries keeps the linking to some tens of milliseconds, and leaves large trees undisturbed.
	mostEntries = 2000
)

var errUnsuited = errors.New("the folder cannot be exchanged")

// exchange is a variable so that tests can act just before and after it.
var exchange = func(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}

// inventory gives the inodes that each name had in the folder and in its twin.
type inventory map[string][]uint64

func statOf(info fs.FileInfo) *syscall.Stat_t { return info.Sys().(*syscall.Stat_t) }

func (known inventory) add(name string, info fs.FileInfo) {
	known[name] = append(known[name], statOf(info).Ino)
}

func (known inventory) has(name string, info fs.FileInfo) bool {
	return slices.Contains(known[name], statOf(info).Ino)
}

// beside returns the folder's true path, and that of the hidden folder which holds its twin.
func beside(dir string) (resolved, side string, err error) {
	if resolved, err = filepath.EvalSymlinks(dir); err != nil {
		return "", "", err
	}
	if !filepath.IsAbs(resolved) {
		here, err := unix.Getwd() // unlike os.Getwd, it names no link for ".." to go wrong on
		if err != nil {
			return "", "", err
		}
		resolved = filepath.Join(here, resolved)
	}
	sum := sha256.Sum256([]byte(filepath.Base(resolved)))
	return resolved, filepath.Join(filepath.Dir(resolved), fmt.Sprintf("%stwin-%x", workPrefix, sum[:8])), nil
}

// exchangeFolder puts the work folder's draft in place of the outgoing files, or changes nothing.
func exchangeFolder(dir, work string, outgoing []string) (done bool) {
	dir, side, err := beside(dir)
	if err != nil || isWorkedIn(dir) || os.Mkdir(side, 0o700) != nil {
		return false
	}
	twin := filepath.Join(side, twinDir)
	known, err := buildTwin(dir, filepath.Base(work), twin, outgoing)
	if err == nil {
		err = replace(filepath.Join(side, inventoryFile), func(w io.Writer) error { return gob.NewEncoder(w).Encode(known) })
	}
	if err == nil {
		syncFolder(twin)
		err = exchange(twin, dir)
	}
	if err != nil {
		_ = os.RemoveAll(side)
		return false
	}
	syncFolder(filepath.Dir(dir))
	known.dismantle(side, dir)
	return true
}

// isWorkedIn reports whether a process has its working directory in or below the folder, and would be left in the old one.
func isWorkedIn(dir string) bool {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	return len(processes) == 0 || slices.ContainsFunc(processes, func(process string) bool {
		cwd, err := os.Readlink(process + "/cwd")
		return err == nil && strings.HasPrefix(cwd+"/", strings.TrimSuffix(dir, "/")+"/")
	})
}

func buildTwin(dir, work, twin string, outgoing []string) (inventory, error) {
	home, err := os.Stat(filepath.Dir(twin))
	if err != nil {
		return nil, err
	}
	known, entries := inventory{}, 0
	err = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(dir, path)
		info, err := entry.Info()
		switch entries++; {
		case err != nil:
			return err
		case entries > mostEntries:
			return errUnsuited
		case name != lockFile && entry.Name() == lockFile, entry.IsDir() && entry.Name() == UnlockedWork: // another run may be writing below
			return errUnsuited
		case entry.IsDir() && statOf(info).Dev != statOf(home).Dev:
			return errUnsuited
		case name == work:
			known.add(name, info)
			return filepath.SkipDir
		case entry.IsDir():
			return copyFolder(path, filepath.Join(twin, name), info)
		}
		if known.add(name, info); slices.Contains(outgoing, name) {
			return nil
		}
		return os.Link(path, filepath.Join(twin, name))
	})
	if err != nil {
		return nil, err
	}
	draft := filepath.Join(dir, work, newDir)
	incoming, err := filesIn(draft)
	for _, name := range incoming {
		from, to := filepath.Join(draft, name), filepath.Join(twin, name)
		info, err := os.Lstat(from)
		if err := errors.Join(err, os.MkdirAll(filepath.Dir(to), 0o777), os.Link(from, to)); err != nil {
			return nil, err
		}
		known.add(name, info)
	}
	return known, err
}

// copyFolder makes an empty folder with the owner, mode and extended attributes, access lists among them, of another.
func copyFolder(from, to string, info fs.FileInfo) error {
	owner := statOf(info)
	if owner.Mode&0o700 != 0o700 {
		return errUnsuited
	}
	if err := errors.Join(os.Mkdir(to, 0o700), os.Chown(to, int(owner.Uid), int(owner.Gid))); err != nil {
		return err
	}
	for _, inherited := range []string{"system.posix_acl_access", "system.posix_acl_default"} {
		_ = unix.Removexattr(to, inherited)
	}
	const mostBytes = 64 << 10 // the kernel's limit for a list of attributes, and for each
	buffer := make([]byte, mostBytes)
	size, err := unix.Listxattr(from, buffer)
	if err != nil && !errors.Is(err, unix.ENOTSUP) {
		return err
	}
	for name := range strings.FieldsFuncSeq(string(buffer[:max(size, 0)]), func(r rune) bool { return r == 0 }) {
		size, err := unix.Getxattr(from, name, buffer)
		if err == nil {
			err = unix.Setxattr(to, name, buffer[:size], 0)
		}
		if err != nil {
			return err
		}
	}
	return os.Chmod(to, info.Mode())
}

// clearExchanges removes the twin that a killed run left beside the folder.
func clearExchanges(dir string) {
	dir, side, err := beside(dir)
	if err != nil {
		return
	}
	// In a shared parent, what another user left is not for this one to move.
	if info, err := os.Lstat(side); err != nil || !info.IsDir() || int(statOf(info).Uid) != os.Geteuid() {
		return
	}
	file, err := os.Open(filepath.Join(side, inventoryFile))
	if errors.Is(err, fs.ErrNotExist) { // it was never exchanged, and holds only links
		_ = os.RemoveAll(side)
	}
	if err != nil {
		return
	}
	defer file.Close()
	var known inventory
	if gob.NewDecoder(file).Decode(&known) == nil {
		known.dismantle(side, dir)
	}
}

// dismantle empties and removes the side folder. Whatever it cannot move stays there, with the inventory.
func (known inventory) dismantle(side, dir string) {
	twin := filepath.Join(side, twinDir)
	var folders []string
	_ = filepath.WalkDir(twin, func(path string, _ fs.DirEntry, _ error) error {
		info, err := os.Lstat(path)
		name, _ := filepath.Rel(twin, path)
		switch {
		case err != nil:
		case known.has(name, info):
			if _ = os.RemoveAll(path); info.IsDir() {
				return filepath.SkipDir
			}
		case info.IsDir():
			_ = os.Mkdir(filepath.Join(dir, name), info.Mode().Perm())
			folders = append(folders, path)
		default:
			to := filepath.Join(dir, name)
			// A later save takes the place of the link to its earlier self, and of nothing else.
			if there, err := os.Lstat(to); err == nil && (len(known[name]) != 1 || !known.has(name, there) || there.ModTime().After(info.ModTime())) {
				to += ".recovered-" + uniqueName()
			}
			_ = os.Rename(path, to)
		}
		return nil //nolint:nilerr // an entry that cannot be read stays, and the rest still go
	})
	for _, folder := range slices.Backward(folders) {
		_ = os.Remove(folder)
	}
	if !exists(twin) {
		_ = os.RemoveAll(side)
	}
}
