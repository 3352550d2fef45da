package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/output"
)

// addFormats adds --format, which asks for files beside the usual ones.
func (f *outputFlags) addFormats(cmd *cobra.Command, known ...output.FileFormat) {
	cmd.Flags().Var(formatList{&f.formats, known}, "format", "also write files in these formats: "+strings.Join(plainWords(known), ", "))
	completeChoices(cmd, "format", known...)
}

// checkFormats refuses, before any solving, the formats that cannot be written.
func (f *outputFlags) checkFormats(job *config.Job) error {
	if len(f.formats) > 0 && f.dir == "" {
		return fault.Key("", "--format", "there is no folder to write to").Fixf("add --out DIR")
	}
	return f.formats.Check(job)
}

// formatList takes words that are joined by commas, or given one flag at a time.
type formatList struct {
	target *output.Formats
	known  []output.FileFormat
}

func (l formatList) String() string { return strings.Join(plainWords(*l.target), ",") }
func (l formatList) Type() string   { return "LIST" }

func (l formatList) Set(list string) error {
	for word := range strings.SplitSeq(strings.ToLower(list), ",") {
		var format output.FileFormat
		if err := newChoice(&format, l.known...).Set(strings.TrimSpace(word)); err != nil {
			return err
		}
		if !slices.Contains(*l.target, format) {
			*l.target = append(*l.target, format)
		}
	}
	return nil
}
