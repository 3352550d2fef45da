// Package minelib reads and writes the files of MineLib (Espinoza, Goycoolea,
// Moreno and Newman, Annals of Operations Research, 2013), plain or gzipped.
//
// A problem's first quantity is "value", and the rest are "resource 0" onward.
// Its rows are each resource's periods in turn, and then "general 0" onward.
// Destinations are named by their numbers.
package minelib

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Kind is a type of problem.
type Kind string

// The types of problem.
const (
	// UPIT is an ultimate pit. It is read as one period without rows.
	UPIT Kind = "UPIT"
	// CPIT is a schedule with one destination.
	CPIT Kind = "CPIT"
	// PCPSP is a schedule with any number of destinations.
	PCPSP Kind = "PCPSP"
)

// Files names the files of one problem.
type Files struct {
	Problem, Prec string
	// Blocks is empty if there is no such file.
	Blocks string
}

// List returns the names that are not empty, the problem first.
func (f Files) List() []string {
	if f.Blocks == "" {
		return []string{f.Problem, f.Prec}
	}
	return []string{f.Problem, f.Prec, f.Blocks}
}

// Instance is a problem that was read.
type Instance struct {
	// Problem is valid.
	Problem  *mine.Problem
	Kind     Kind
	Files    Files
	Warnings []string

	// points reads the .blocks file, once.
	points func() ([3][]float64, error)
}

// IsProblem reports whether the path is named like a MineLib problem.
func IsProblem(path string) bool { return kindOf(path) != "" }

func withoutGz(path string) string {
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		return path[:len(path)-len(".gz")]
	}
	return path
}

func kindOf(path string) Kind {
	switch kind := Kind(strings.ToUpper(strings.TrimPrefix(filepath.Ext(withoutGz(path)), "."))); kind {
	case UPIT, CPIT, PCPSP:
		return kind
	}
	return ""
}

func stem(path string) string {
	name := filepath.Base(withoutGz(path))
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Find locates the files that go with a problem, and reads none. A prec that is
// not empty names the precedence file.
func Find(path, prec string) (Files, error) {
	if _, err := os.Stat(path); err != nil {
		return Files{}, fault.Unreadable(path, err)
	}
	if prec = cmp.Or(prec, beside(path, ".prec")); prec == "" {
		return Files{}, fault.At(path, 0, "there is no %s.prec beside it", stem(path)).Fixf("name the precedence file with --prec")
	}
	return Files{Problem: path, Prec: prec, Blocks: cmp.Or(beside(path, ".blocks"), beside(prec, ".blocks"))}, nil
}

// beside finds a companion file. Variants of a mine share its files, so
// marvin_blend.pcpsp takes marvin_blend.prec or, failing that, marvin.prec.
func beside(path, extension string) string {
	for name := stem(path); name != ""; name = name[:max(strings.LastIndexAny(name, "_-. "), 0)] {
		for _, ending := range []string{extension, extension + ".gz", strings.ToUpper(extension)} {
			candidate := filepath.Join(filepath.Dir(path), name+ending)
			if _, err := os.Stat(candidate); err == nil {
				return candidate
			}
		}
	}
	return ""
}

// Read reads a problem and its precedence, found as by Find. It leaves the
// blocks' positions to Locate, since solving has no use for them.
func Read(path, prec string) (*Instance, error) { return ReadAhead(path, prec, false) }

// ReadAhead is Read that, if positions will be wanted, reads them along with the rest.
func ReadAhead(path, prec string, positions bool) (*Instance, error) {
	s, err := open(path)
	if err != nil {
		return nil, err
	}
	defer s.close()
	h, section := readHeader(s)
	if s.err != nil {
		return nil, s.err
	}
	in := &Instance{Kind: h.kind}
	var (
		reading sync.WaitGroup
		graph   *upc.Graph
	)
	in.points = sync.OnceValues(func() ([3][]float64, error) { return readPoints(in.Files.Blocks, h.blocks) })
	if in.Files, err = Find(path, prec); err == nil {
		reading.Go(func() { graph, in.Warnings, err = readPrecedence(in.Files.Prec, h.blocks) })
	}
	problem := readSections(s, h, section)
	if positions && s.err == nil && in.Files.Blocks != "" {
		_, _ = in.points() // Locate reports any error
	}
	reading.Wait()
	if err := cmp.Or(s.err, err); err != nil {
		return nil, err
	}
	problem.Precedence, in.Problem = graph, problem
	if h.rate >= 1 {
		in.Warnings = append(in.Warnings, fmt.Sprintf("%s:%d: the discount rate is %g%% a period; write %g for %g%%",
			path, h.lineOf[keyRate], 100*h.rate, h.rate/100, h.rate))
	}
	return in, nil
}
