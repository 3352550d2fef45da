// Package atomicfile writes files, and sets of files, that appear whole or not
// at all, and never in place of an input.
package atomicfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pitplan/pitplan/internal/fault"
)

// Guard lists the input files of a run. Its methods refuse to replace or remove
// them, by whatever name or link they are reached. The nil Guard guards nothing.
type Guard []string

// Check returns a fault if any of the paths is an input.
func (g Guard) Check(paths ...string) error {
	for _, path := range paths {
		target, err := os.Stat(path)
		if err != nil {
			continue
		}
		for _, input := range g {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fault.At(path, 0, "is an input of this run, and would be overwritten").Fixf("choose another place with --out")
			}
		}
	}
	return nil
}

// Write creates the file, and its folder if need be, with what fill writes. The
// writer is buffered and keeps its first error, so fill may ignore write errors.
// After a failure, whatever was at the path before is still there.
func (g Guard) Write(path string, fill func(io.Writer) error) error {
	if err := g.Check(path); err != nil {
		return err
	}
	err := replace(path, fill)
	if err != nil && !fault.Is(err) {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return err
}

// WriteBytes is Write for contents that are already in memory.
func (g Guard) WriteBytes(path string, data []byte) error {
	return g.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteJSON is Write for a value in the form that EncodeJSON gives.
func (g Guard) WriteJSON(path string, value any) error {
	return g.Write(path, func(w io.Writer) error { return EncodeJSON(w, value) })
}

// EncodeJSON writes the value as indented JSON with a final newline.
func EncodeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// Remove deletes the file if it exists.
func (g Guard) Remove(path string) error {
	if err := g.Check(path); err != nil {
		return err
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func replace(path string, fill func(io.Writer) error) (err error) {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// os.CreateTemp would make the file private, whatever the umask.
	draft := filepath.Join(dir, "."+uniqueName()+".tmp")
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = file.Close()
			_ = os.Remove(draft)
		}
	}()
	buffer := bufio.NewWriterSize(&eagerFile{file: file}, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	for _, step := range []func() error{buffer.Flush, file.Sync, file.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	return os.Rename(draft, path)
}
