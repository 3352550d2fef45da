// Package fault holds the one error type for bad input, which the command
// reports with exit code 2.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Error is a fault in what the user gave. It prints as
// "file:line: key: cause; fix", without the parts that are empty.
type Error struct {
	File string
	// Line counts from 1. It is 0 when no single line is at fault.
	Line int
	// Key is a plan key, a column or a flag.
	Key string
	// Overridden says that the key's value came from --set, and not from the file.
	Overridden bool
	Cause      string
	// Fix tells the user what to do.
	Fix string
}

// New returns a fault that belongs to no file, such as a misused flag.
func New(format string, args ...any) *Error { return At("", 0, format, args...) }

// At returns a fault in a line of a file, or in the whole file if line is 0.
func At(file string, line int, format string, args ...any) *Error {
	return &Error{File: file, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Key returns a fault in a key of a file, or in a flag if file is empty.
func Key(file, key, format string, args ...any) *Error {
	return &Error{File: file, Key: key, Cause: fmt.Sprintf(format, args...)}
}

// Unreadable returns the fault for an input file that cannot be opened or read.
func Unreadable(file string, err error) *Error {
	if errors.Is(err, fs.ErrNotExist) {
		return At(file, 0, "no such file").Fixf("check the path")
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return At(file, 0, "cannot be read: %v", err)
}

// Fixf sets the fix and returns the same error.
func (e *Error) Fixf(format string, args ...any) *Error {
	e.Fix = fmt.Sprintf(format, args...)
	return e
}

// Error implements error.
func (e *Error) Error() string {
	text := e.Cause
	if e.Fix != "" {
		text += "; " + e.Fix
	}
	if e.Key != "" {
		text = e.Key + ": " + text
	}
	if e.Overridden {
		text = "--set " + text
	}
	switch {
	case e.File != "" && e.Line > 0:
		return e.File + ":" + strconv.Itoa(e.Line) + ": " + text
	case e.File != "":
		return e.File + ": " + text
	}
	return text
}

// Is reports whether err is, or wraps, a fault.
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

// Nearest returns the known word that word is most likely a misspelling of, or "" if none is near.
func Nearest(word string, known []string) string {
	nearest, least := "", min(len(word)/3+1, 3)+1
	for _, candidate := range known {
		if d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate)); d < least {
			nearest, least = candidate, d
		}
	}
	return nearest
}

// Hint returns a fix for an unknown word: the nearest known one, or else all of them.
func Hint(word string, known []string) string {
	if nearest := Nearest(word, known); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "use one of: " + strings.Join(known, ", ")
}
