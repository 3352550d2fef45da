package deposit

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/mine"
)

const (
	modelFile = "model.csv"
	planFile  = "plan.toml"
	// stamp is the plan's first line, from which both files can be made again.
	stamp = "# Made by: pitplan demo --blocks %d --periods %d --seed %d"
)

// Check returns a fault if the deposit cannot be generated.
func (d Deposit) Check() error {
	switch {
	case d.Blocks < minBlocks || d.Blocks > maxBlocks:
		return fault.Key("", "--blocks", "%d is out of range", d.Blocks).Fixf("give %d to %d", minBlocks, maxBlocks)
	case d.Periods < 1 || d.Periods > mine.MaxPeriods:
		return fault.Key("", "--periods", "%d is out of range", d.Periods).Fixf("give 1 to %d", mine.MaxPeriods)
	}
	return nil
}

// Write puts the model and its plan in a folder, and returns the plan's path.
// It replaces only files that it wrote itself and that nobody has changed since.
func (d Deposit) Write(dir string) (plan string, err error) {
	if err := d.Check(); err != nil {
		return "", err
	}
	plan, model := filepath.Join(dir, planFile), filepath.Join(dir, modelFile)
	earlier := d
	if text, err := os.ReadFile(plan); err == nil {
		var stamped Deposit
		if _, err := fmt.Sscanf(string(text), stamp, &stamped.Blocks, &stamped.Periods, &stamped.Seed); err == nil && stamped.Check() == nil {
			stamped.Diggable = bytes.Contains(text, []byte("\nmin_width"))
			earlier = stamped
		}
	}
	if err := replaceable(plan, earlier.writePlan); err != nil {
		return "", err
	}
	if err := replaceable(model, earlier.writeModel); err != nil {
		return "", err
	}
	// The plan comes last, so a run that is cut short never leaves a model that its plan's stamp disowns.
	return plan, atomicfile.Folder{Dir: dir, Summary: planFile}.Replace(func(draft string) error {
		var unguarded atomicfile.Guard
		return errors.Join(unguarded.Write(filepath.Join(draft, planFile), d.writePlan), unguarded.Write(filepath.Join(draft, modelFile), d.writeModel))
	})
}

// replaceable returns a fault if the file exists and is not what write makes.
func replaceable(path string, write func(io.Writer) error) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	found, made := sha256.New(), sha256.New()
	if _, err := io.Copy(found, file); err != nil {
		return err
	}
	if err := write(made); err != nil {
		return err
	}
	if !bytes.Equal(found.Sum(nil), made.Sum(nil)) {
		return fault.At(path, 0, "is not the demo's own, or has been edited, and the demo would overwrite it").
			Fixf("choose another folder with --out, or remove the file")
	}
	return nil
}
