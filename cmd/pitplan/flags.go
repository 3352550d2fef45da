package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
)

// inputFlags say how to read INPUT.
type inputFlags struct {
	set  []string
	prec string
}

func (f *inputFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change a key of the plan, as `key=value` (repeatable)")
	cmd.Flags().StringVar(&f.prec, "prec", "", "MineLib precedence `FILE`, if it is not the one beside INPUT")
}

// outputFlags say where results go.
type outputFlags struct {
	// dir is empty when no files are wanted.
	dir  string
	json bool
	// formats is filled by addFormats.
	formats output.Formats
}

// add gives --out the default dir. With "", the command writes files only when asked.
func (f *outputFlags) add(cmd *cobra.Command, dir string) {
	cmd.Flags().StringVarP(&f.dir, "out", "o", dir, "write the output files to `DIR`")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the summary as JSON")
	_ = cmd.MarkFlagDirname("out")
}

// prepareFolder readies the output folder, if one is wanted, before the work begins.
func (a *app) prepareFolder(out outputFlags, layout output.Layout, inputs atomicfile.Guard) error {
	if out.dir == "" {
		return nil
	}
	if err := layout.With(out.formats).Prepare(out.dir, inputs); err != nil {
		return err
	}
	a.warnIfShared(out.dir, layout)
	return nil
}

// deliver is deliverAs for a result that is its own summary.
func (a *app) deliver(out outputFlags, summary any, write func() error, printText func()) error {
	return a.deliverAs(out, write, func(io.Writer) error { return a.printJSON(summary) }, func(io.Writer) { printText() })
}

// deliverAs writes a result's files, if they are wanted, and prints it even if that fails.
// The files come first, since a pipe that nobody reads can hold up the printing for good.
func (a *app) deliverAs(out outputFlags, write func() error, printJSON func(io.Writer) error, printText func(io.Writer)) (err error) {
	if out.dir != "" {
		err = a.write(write)
		a.saved = err == nil
	}
	if out.json {
		err = errors.Join(err, printJSON(a.stdout))
	} else {
		printText(a.stdout)
	}
	if a.saved {
		a.log.Info().Str("folder", out.dir).Msg("wrote the outputs")
	}
	return err
}

func (a *app) warnIfShared(dir string, layout output.Layout) {
	if warning := layout.SharingWarning(dir); warning != "" {
		a.log.Warn().Msg(warning)
	}
}

// needArgs demands exactly the named arguments. A last name that ends in "..." takes one or more.
func needArgs(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		open := len(names) > 0 && strings.HasSuffix(names[len(names)-1], "...")
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s is missing", strings.TrimSuffix(names[len(args)], "..."))
		case len(args) > len(names) && !open:
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// addChoice adds a flag that takes one of a few words, with a spelling hint and
// shell completion. Its default is what target holds.
func addChoice[T ~string](cmd *cobra.Command, target *T, name, usage string, words ...T) {
	cmd.Flags().Var(newChoice(target, words...), name, usage+": "+strings.Join(plainWords(words), ", "))
	completeChoices(cmd, name, words...)
}

func completeChoices[T ~string](cmd *cobra.Command, name string, words ...T) {
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(plainWords(words), cobra.ShellCompDirectiveNoFileComp))
}

func plainWords[T ~string](words []T) []string {
	plain := make([]string, len(words))
	for i, word := range words {
		plain[i] = string(word)
	}
	return plain
}

type choice[T ~string] struct {
	target *T
	words  []T
}

func newChoice[T ~string](target *T, words ...T) choice[T] { return choice[T]{target, words} }

func (c choice[T]) String() string { return string(*c.target) }
func (c choice[T]) Type() string   { return "NAME" }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.words, T(word)) {
		return errors.New(fault.Hint(word, plainWords(c.words)))
	}
	*c.target = T(word)
	return nil
}
