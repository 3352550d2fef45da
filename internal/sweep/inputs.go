package sweep

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/BurntSushi/toml"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/read/table"
)

// input is a file as it was when the sweep opened.
type input struct {
	hash []byte
	info os.FileInfo
}

// readPlan keeps the part of the plan that decides a scenario's result, so that
// a new comment or a new scenario makes no other scenario run again.
func (s *Sweep) readPlan() {
	text, _ := table.ReadText(s.Plan)
	meta, err := toml.Decode(string(text), &s.tree)
	if err != nil || len(text) == 0 {
		// Whatever else config accepts counts byte by byte.
		s.tree = map[string]any{"bytes": fmt.Sprintf("%x", s.inputs[s.Plan].hash)}
		return
	}
	// The order of destinations, elements and the like decides how they are numbered.
	var order []any
	for _, key := range meta.Keys() {
		if len(key) > 2 && key[0] != "sweep" && key[0] != "scenarios" || len(key) == 2 && key[0] == "destinations" {
			order = append(order, key[:2].String())
		}
	}
	s.tree["order of tables"] = slices.Compact(order)
	for _, path := range [][]string{{"sweep"}, {"scenarios"}, {"solver", "threads"}} {
		s.tree = without(s.tree, path)
	}
}

// identify checks the scenario's keys, and fingerprints the inputs that its result
// depends on. The fingerprint is stored, so how it is made is part of the folder's format.
func (s *Sweep) identify(sc *scenario) error {
	files, err := config.Files(s.Plan, s.loadOptions(sc, nil))
	if err != nil {
		return fmt.Errorf("scenario %q: %w", sc.name, sc.own(err))
	}
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q\n", s.Set, s.Formats)
	tree := s.tree
	for _, own := range sc.settings {
		fmt.Fprintf(hash, "%s=%s\n", own.key, own.value.literal())
		if _, isTable := own.value.decoded.(map[string]any); !isTable {
			tree = without(tree, own.path)
		}
	}
	fmt.Fprintln(hash, Value{tree}.literal())
	if sc.files = files[1:]; s.Hold != "" {
		for _, file := range pipeline.HeldFiles(s.Hold) {
			sc.files = append(sc.files, file)
			fmt.Fprintf(hash, "hold %q\n", filepath.Base(file))
		}
	}
	for _, file := range sc.files {
		if err := s.hashInput(file); err != nil {
			return fmt.Errorf("scenario %q: %w", sc.name, err)
		}
		hash.Write(s.inputs[file].hash)
	}
	sc.fingerprint = fmt.Sprintf("%x", hash.Sum(nil))
	return nil
}

// without returns the tree less one key.
// The given tree is not changed.
func without(tree map[string]any, path []string) map[string]any {
	rest := maps.Clone(tree)
	if len(path) == 1 {
		delete(rest, path[0])
	} else if inner, ok := tree[path[0]].(map[string]any); ok {
		rest[path[0]] = without(inner, path[1:])
	}
	return rest
}

func (s *Sweep) hashInput(path string) error {
	if _, known := s.inputs[path]; known {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return fault.Unreadable(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	hash := sha256.New()
	if err == nil {
		_, err = io.Copy(hash, file)
	}
	if err != nil {
		return fault.Unreadable(path, err)
	}
	s.inputs[path] = input{hash.Sum(nil), info}
	return nil
}

// checkUnchanged keeps a sweep from mixing the results of old and new inputs.
func (s *Sweep) checkUnchanged(sc *scenario) error {
	for _, path := range append([]string{s.Plan}, sc.files...) {
		then := s.inputs[path].info
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return fmt.Errorf("%s changed while the sweep ran; run the sweep again", path)
		}
	}
	return nil
}
