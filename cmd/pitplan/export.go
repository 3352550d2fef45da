package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
)

func init() { register(exportCommand) }

var exportFormats = []string{"minelib", "mps", "dimacs"}

func exportCommand(a *app) *cobra.Command {
	var (
		in      inputFlags
		out     outputFlags
		formats []string
	)
	cmd := &cobra.Command{
		Use:   "export INPUT",
		Short: "Write the problem as MineLib, MPS or DIMACS files",
		Long: `Write the problem for another solver, in files named after INPUT.

  minelib  .upit, .cpit or .pcpsp, with .prec and .blocks. It cannot hold phases, lags,
           a width, a descent, stockpiles, soft limits or changing prices.
  mps      the whole integer program, every rule included
  dimacs   the ultimate pit alone, as a maximum-flow network

No rule is ever dropped. Without --format, a plan that MineLib cannot hold is written as MPS.`,
		Example: `  pitplan export plan.toml --out exported
  pitplan export kd.cpit --format mps,dimacs`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, format := range formats {
				if !slices.Contains(exportFormats, format) {
					return fault.Key("", "--format", "%q is not a format", format).Fixf("%s", fault.Hint(format, exportFormats))
				}
			}
			plan, err := a.load(cmd.Context(), args[0], in.options())
			if err != nil {
				return err
			}
			job := plan.Job
			a.warn(job.Warnings)
			if err := a.choosePhases(cmd.Context(), plan); err != nil {
				return err
			}
			if len(formats) == 0 {
				formats = a.defaultExport(job)
			}
			return a.export(cmd.Context(), job, formats, out)
		},
	}
	in.add(cmd)
	out.add(cmd, "out")
	cmd.Flags().StringSliceVar(&formats, "format", nil, "comma-separated `LIST` of: "+strings.Join(exportFormats, ", ")+" (default minelib, or else mps)")
	completeChoices(cmd, "format", exportFormats...)
	return cmd
}

func (a *app) defaultExport(job *config.Job) []string {
	what := minelib.Inexpressible(job.Problem)
	if what == "" {
		return []string{"minelib"}
	}
	a.log.Warn().Msgf("MineLib cannot express %s, so the problem is written as MPS, which holds everything", what)
	return []string{"mps"}
}

type exportFile struct {
	extension string
	write     func(io.Writer) error
}

// export writes nothing unless every file can be made.
func (a *app) export(ctx context.Context, job *config.Job, formats []string, out outputFlags) error {
	files, err := exportFiles(job, formats)
	if err != nil {
		return fmt.Errorf("%s: %w", job.Files[0], err)
	}
	stem := strings.TrimSuffix(filepath.Base(job.Files[0]), ".gz")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	names, paths := make([]string, len(files)), make([]string, len(files))
	for i, file := range files {
		names[i] = stem + file.extension
		paths[i] = filepath.Join(out.dir, names[i])
	}
	folder := atomicfile.Folder{Dir: cmp.Or(out.dir, "."), Guard: job.Files}
	if err := folder.Prepare(names...); err != nil {
		return err
	}
	err = folder.Replace(func(draft string) error {
		for i, file := range files {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := output.Draft(draft).Write(names[i], file.write); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if out.json {
		return a.printJSON(struct {
			Format int      `json:"format"`
			Status string   `json:"status"`
			Files  []string `json:"files"`
		}{output.Format, "exported", paths})
	}
	fmt.Fprintln(a.stdout, strings.Join(paths, "\n"))
	return nil
}

func exportFiles(job *config.Job, formats []string) (files []exportFile, err error) {
	p := job.Problem
	if slices.Contains(formats, "minelib") {
		e, err := minelib.NewExport(p, job.Timed)
		if err != nil {
			return nil, err
		}
		files = append(files, exportFile{"." + strings.ToLower(string(e.Kind)), e.WriteProblem}, exportFile{".prec", e.WritePrecedence})
		if job.Site.Grid != nil {
			files = append(files, exportFile{".blocks", func(w io.Writer) error { return minelib.WriteBlocks(w, p, job.Site) }})
		}
	}
	if slices.Contains(formats, "mps") {
		model, err := lpmodel.Build(p)
		if err != nil {
			return nil, err
		}
		files = append(files, exportFile{".mps", model.WriteMPS})
	}
	if slices.Contains(formats, "dimacs") {
		files = append(files, exportFile{".dimacs", func(w io.Writer) error { return pit.WriteDIMACS(w, p) }})
	}
	return files, nil
}
