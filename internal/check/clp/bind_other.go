//go:build !((linux || darwin || windows) && (amd64 || arm64)) || noclp

package clp

import "errors"

func libraryNames() []string { return nil }

func bind(string, map[string]any) error { return errors.ErrUnsupported }
