package sweep

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
)

// The layout of a sweep's folder. A scenario is written under workDir and then
// moved into scenariosDir, so its folder is whole or absent. Processes that
// run different scenarios touch different files, and need not wait for each other.
const (
	folderFormat = 1
	markerFile   = "sweep.json"
	scenariosDir = "scenarios"
	recordFile   = "scenario.json"
	workDir      = atomicfile.UnlockedWork
)

// store is a sweep's folder.
type store struct {
	dir   string
	guard atomicfile.Guard
	// version is the only one whose results count, or empty if any does.
	version string
}

type marker struct {
	Format int `json:"format"`
}

// record is a scenario's scenario.json.
type record struct {
	Fingerprint string `json:"fingerprint"`
	// Version is that of the pitplan that solved the scenario.
	Version string `json:"version"`
	// Files gives the size of every other file in the folder.
	Files    map[string]int64 `json:"files"`
	Name     string           `json:"name"`
	Settings map[string]Value `json:"settings"`
	Outcome
	ByPeriod []Series `json:"by_period,omitempty"`
}

// check refuses a folder that this version cannot safely write to. It reports
// whether the folder is already marked as a sweep's.
func (st store) check() (marked bool, err error) {
	if info, err := os.Stat(st.dir); err == nil && !info.IsDir() {
		return false, fault.Key("", "--out", "%s is a file", st.dir).Fixf("name a folder")
	}
	path := filepath.Join(st.dir, markerFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	var m marker
	if json.Unmarshal(data, &m) != nil || m.Format < 1 {
		return false, fault.At(path, 0, "was not written by a sweep").Fixf("choose another folder with --out")
	}
	if m.Format > folderFormat {
		return false, fault.At(path, 0, "the folder has format %d, and this pitplan knows only %d", m.Format, folderFormat).
			Fixf("use a newer pitplan, or another folder")
	}
	return true, nil
}

func (st store) create() error {
	if marked, err := st.check(); marked || err != nil {
		return err
	}
	return st.guard.WriteJSON(filepath.Join(st.dir, markerFile), marker{folderFormat})
}

func (st store) folder(sc *scenario) string { return filepath.Join(st.dir, scenariosDir, sc.folder()) }

// load returns the scenario's outcome, if it is there in full and its inputs are the same.
func (st store) load(sc *scenario) (Outcome, bool) {
	var r record
	data, err := os.ReadFile(filepath.Join(st.folder(sc), recordFile))
	if err != nil || json.Unmarshal(data, &r) != nil || r.Format != resultFormat || r.Fingerprint != sc.fingerprint {
		return Outcome{}, false
	}
	if st.version != "" && r.Version != st.version {
		return Outcome{}, false
	}
	for name, size := range r.Files {
		if info, err := os.Stat(filepath.Join(st.folder(sc), filepath.FromSlash(name))); err != nil || info.Size() != size {
			return Outcome{}, false
		}
	}
	r.Series = r.ByPeriod
	return r.Outcome, true
}

// save replaces the scenario's folder with what fill writes.
func (st store) save(sc *scenario, fill func(dir string) (Outcome, error)) (Outcome, error) {
	if err := st.checkNoInputIn(st.folder(sc)); err != nil {
		return Outcome{}, err
	}
	// Drafts of a killed run only take up room.
	work := filepath.Join(st.dir, workDir, sc.folder())
	st.discard(work)
	defer os.RemoveAll(work)

	// The claim goes if another process discards this draft, which fill would quietly start again.
	claim := filepath.Join(work, rand.Text())
	draft := claim + "-draft"
	if err := errors.Join(os.MkdirAll(claim, 0o777), os.MkdirAll(filepath.Join(st.dir, scenariosDir), 0o777)); err != nil {
		return Outcome{}, err
	}
	outcome, err := fill(draft)
	if err != nil {
		return Outcome{}, err
	}
	r := record{Fingerprint: sc.fingerprint, Version: st.version, Name: sc.name, Settings: sc.row().Settings, Outcome: outcome, ByPeriod: outcome.Series}
	if r.Files, err = fileSizes(draft); err != nil {
		return Outcome{}, err
	}
	if err := st.guard.WriteJSON(filepath.Join(draft, recordFile), r); err != nil {
		return Outcome{}, err
	}
	if _, err := os.Stat(claim); err != nil {
		return Outcome{}, fmt.Errorf("another process is running the same scenario in %s", st.dir)
	}
	if _, err := os.Stat(st.folder(sc)); err != nil {
		return outcome, os.Rename(draft, st.folder(sc))
	}
	return outcome, st.replacing(sc).Replace(func(empty string) error {
		return errors.Join(os.Remove(empty), os.Rename(draft, empty))
	})
}

// replacing returns the folder of a scenario that has run before, where its user may have added files.
func (st store) replacing(sc *scenario) atomicfile.Folder {
	dir := st.folder(sc)
	earlier := func() []string {
		names := append(output.ScheduleLayout.Earlier(dir), recordFile)
		if _, err := os.Stat(filepath.Join(dir, output.ViolationsFile)); err == nil { // it held a schedule
			names = append(names, output.AuditLayout.Earlier(dir)...)
		}
		return slices.Compact(slices.Sorted(slices.Values(names)))
	}
	return atomicfile.Folder{Dir: dir, Guard: st.guard, Summary: recordFile, Earlier: earlier}
}

// forget removes a scenario's record, and its folder if that holds nothing else.
func (st store) forget(sc *scenario) {
	_ = os.Remove(filepath.Join(st.folder(sc), recordFile))
	_ = os.Remove(st.folder(sc))
}

// discard removes a folder under workDir all at once, as its writer sees it.
func (st store) discard(dir string) {
	if trash := filepath.Join(st.dir, workDir, rand.Text()); os.Rename(dir, trash) == nil {
		_ = os.RemoveAll(trash)
	}
}

// tidy removes what killed runs left. Call it only when no scenario is left to run.
func (st store) tidy() error {
	drafts, _ := fs.Glob(os.DirFS(st.dir), atomicDrafts)
	for _, name := range drafts {
		_ = os.Remove(filepath.Join(st.dir, name))
	}
	return os.RemoveAll(filepath.Join(st.dir, workDir))
}

// atomicDrafts matches the unfinished files of package atomicfile.
const atomicDrafts = ".????????????.tmp"

func (st store) checkNoInputIn(dir string) error {
	return filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error { return st.guard.Check(path) })
}

func fileSizes(dir string) (map[string]int64, error) {
	sizes := map[string]int64{}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return sizes, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			sizes[name] = info.Size()
		}
		return err
	})
}
