package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
)

// checkReplaceable returns an error for the first of the files that something keeps in its place.
func (f Folder) checkReplaceable(names []string) error {
	for _, name := range names {
		if why := f.obstacle(name); why != "" {
			return fmt.Errorf("cannot replace %s: %s, or choose another folder with --out", filepath.Join(f.Dir, name), why)
		}
	}
	return nil
}

// obstacle says what keeps a file in its place and what to do about it, or nothing.
func (f Folder) obstacle(name string) string {
	for parent := filepath.Dir(name); parent != "."; parent = filepath.Dir(parent) {
		if info, err := os.Stat(filepath.Join(f.Dir, parent)); err == nil && !info.IsDir() {
			return parent + " is a file; move it"
		}
	}
	path := filepath.Join(f.Dir, name)
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		return ""
	case info.IsDir():
		return "it is a folder; move it"
	}
	// Over a network share or a synced folder, these are the only sign that a file is open.
	dir, base := filepath.Split(path)
	for _, sign := range [][2]string{{"Excel", "~$" + base}, {"LibreOffice", ".~lock." + base + "#"}} {
		if exists(filepath.Join(dir, sign[1])) {
			return fmt.Sprintf("it is open in %s; close it (if it is not open, delete %s)", sign[0], sign[1])
		}
	}
	if !info.Mode().IsRegular() {
		return ""
	}
	return heldBySystem(path)
}
