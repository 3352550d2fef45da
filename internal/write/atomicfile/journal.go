package atomicfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// What a work folder holds. The old files gather in leavingDir, which becomes oldDir once all are there.
const (
	newDir      = "new"
	leavingDir  = "leaving"
	oldDir      = "old"
	journalFile = "journal.json"
)

// journal replaces files by renames: all the old ones out, and then all the new ones in. So the
// folder never mixes the two, and has a summary only while it is whole. The journal is on disk
// for as long as the folder is not, and any state on the way can be carried forward from it.
type journal struct {
	Summary  string   `json:"summary"`
	Outgoing []string `json:"outgoing"`
}

// rename is a variable so that tests can fail or stop at each step.
var rename = os.Rename

type move struct{ from, to string }

// run makes the change, or undoes what it has made of it.
func (j journal) run(dir, work string) error {
	path := filepath.Join(work, journalFile)
	if err := Guard(nil).WriteJSON(path, j); err != nil {
		return err
	}
	syncFolder(work)
	made, err := j.advance(dir, work)
	if err != nil {
		for _, m := range slices.Backward(made) {
			if rename(m.to, m.from) != nil {
				return err
			}
		}
	}
	syncFolder(dir)
	_ = os.Remove(path)
	return err
}

// advance makes the moves that remain, and returns those that it made.
func (j journal) advance(dir, work string) (made []move, err error) {
	draft, leaving, old := filepath.Join(work, newDir), filepath.Join(work, leavingDir), filepath.Join(work, oldDir)
	var moves []move
	if !exists(old) {
		if err := os.MkdirAll(leaving, 0o777); err != nil {
			return nil, err
		}
		for _, name := range slices.Backward(j.summaryLast(j.Outgoing)) {
			if info, err := os.Lstat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
				moves = append(moves, move{filepath.Join(dir, name), filepath.Join(leaving, name)})
			}
		}
		moves = append(moves, move{leaving, old})
	}
	incoming, err := filesIn(draft)
	if err != nil {
		return nil, err
	}
	for _, name := range j.summaryLast(incoming) {
		moves = append(moves, move{filepath.Join(draft, name), filepath.Join(dir, name)})
	}
	for i, m := range moves {
		if err = os.MkdirAll(filepath.Dir(m.to), 0o777); err == nil {
			err = rename(m.from, m.to)
		}
		if err != nil {
			return moves[:i], fmt.Errorf("cannot replace the files in %s: %w", dir, err)
		}
	}
	return moves, nil
}

func (j journal) summaryLast(names []string) []string {
	if at := slices.Index(names, j.Summary); at >= 0 {
		return slices.Concat(names[:at], names[at+1:], names[at:at+1])
	}
	return names
}

// resume finishes the change that a killed run began in the work folder, if it began one.
func (f Folder) resume(work string) error {
	path := filepath.Join(work, journalFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var j journal
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	j.Outgoing = slices.DeleteFunc(j.Outgoing, func(name string) bool { return !filepath.IsLocal(name) })
	if err := f.Guard.Check(f.paths(j.Outgoing)...); err != nil {
		return err
	}
	if _, err := j.advance(f.Dir, work); err != nil {
		return err
	}
	return os.Remove(path)
}
